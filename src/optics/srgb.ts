// Scenes hold linear colour; screens and colour pickers speak sRGB.
import { eachAxis, type Vec3 } from '../base/vector.ts';

export const srgbToLinear = (x: number): number => (x <= 0.04045 ? x / 12.92 : ((x + 0.055) / 1.055) ** 2.4);

export const linearToSrgb = (x: number): number => (x <= 0.0031308 ? 12.92 * x : 1.055 * x ** (1 / 2.4) - 0.055);

/** From `#rrggbb` to linear colour, in few enough digits to read well in a scene file. */
export const fromHex = (hex: string): [number, number, number] =>
  eachAxis((i) => Number(srgbToLinear(parseInt(hex.slice(1 + 2 * i, 3 + 2 * i), 16) / 255).toPrecision(4)));

export function toHex(linear: Vec3): string {
  const bytes = linear.map((x) => Math.round(255 * linearToSrgb(Math.min(Math.max(x, 0), 1))));
  return `#${bytes.map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}
