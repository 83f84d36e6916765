/** Keys and values of the scene that do not read well when merely spelt out. */
const NAMES: Partial<Record<string, string>> = {
  g: 'g',
  k: 'k',
  fov: 'Field of view',
  ior: 'Refraction',
  from: 'Taken from',
  color: 'Colour',
  center: 'Centre',
  path: 'File',
  phase: 'Phase',
  millimetresPerUnit: 'mm per unit',
  maxBounces: 'Bounce limit',
  noise: 'Stop at noise',
  splitting: 'Path splitting',
  reference: 'Reference (plain)',
  transmittance: 'Shadow rays',
  ambientOcclusion: 'Occlusion',
  occlusionRadius: 'Its radius',
  shadowSoftness: 'Softness',
  surfaceScattering: 'Surface look',
  temperatureGrid: 'Temperature',
  kelvin: 'Maps to',
  srgb: 'sRGB',
  mip: 'Maximum intensity',
  xray: 'X-ray',
  emission: 'Emission',
  mie: 'Mie (droplets)',
  lights: 'Lights',
  'henyey-greenstein': 'Henyey-Greenstein',
  'blinn-phong': 'Blinn-Phong',
  'cook-torrance': 'Cook-Torrance',
  'marschner-lobb': 'Marschner-Lobb',
  'b-spline': 'B-spline',
  'built-in': 'Built-in',
  ratio: 'Ratio tracking',
  delta: 'Delta tracking',
  environment: 'Environment map',
  rectangle: 'Area light',
  point: 'Point light',
  spot: 'Spotlight',
};

export function wordsFor(key: PropertyKey): string {
  const name = String(key);
  const spelt = name.replace(/(?<!^pre|^post)-|(?=[A-Z])/g, ' ').toLowerCase();
  return NAMES[name] ?? spelt.charAt(0).toUpperCase() + spelt.slice(1);
}
