// Light scatters many times in a thick medium, so the medium looks far darker and more saturated than its albedo. Van
// de Hulst's similarity relation (1980) gives the fraction of even light that a half-space reflects, and is inverted here.

const [A, B] = [0.139, 1.17];

export function apparentColour(albedo: number, g: number): number {
  const s = Math.sqrt((1 - albedo) / (1 - albedo * g));
  return ((1 - s) * (1 - A * s)) / (1 + B * s);
}

export function albedoFor(colour: number, g: number): number {
  const middle = 1 + A + B * colour;
  const s = (2 * (1 - colour)) / (middle + Math.sqrt(middle * middle - 4 * A * (1 - colour)));
  return Math.max(0, (1 - s * s) / (1 - g * s * s));
}
