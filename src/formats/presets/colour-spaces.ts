// The ways in which VTK, and so ParaView and Slicer, go from one sRGB colour to the next.
import { dot, eachAxis, length, type Vec3 } from '../../base/vector.ts';
import { linearToSrgb, srgbToLinear } from '../../optics/srgb.ts';

/** Blends two numbers as the segment's midpoint and sharpness ask, at one place along it. */
export type Mix = (from: number, to: number) => number;

export type ColourBlend = (from: Vec3, to: Vec3, mix: Mix) => Vec3;

const mixed = (from: Vec3, to: Vec3, mix: Mix): Vec3 => eachAxis((i) => mix(from[i], to[i]));

const WHITE: Vec3 = [0.9505, 1, 1.089];
const TO_XYZ: Vec3[] = [
  [0.4124, 0.3576, 0.1805],
  [0.2126, 0.7152, 0.0722],
  [0.0193, 0.1192, 0.9505],
];
const FROM_XYZ: Vec3[] = [
  [3.2406, -1.5372, -0.4986],
  [-0.9689, 1.8758, 0.0415],
  [0.0557, -0.204, 1.057],
];
const KNEE = 6 / 29;

function toLab(srgb: Vec3): Vec3 {
  const linear = eachAxis((i) => srgbToLinear(srgb[i]));
  const compress = (t: number): number => (t > KNEE ** 3 ? Math.cbrt(t) : t / (3 * KNEE ** 2) + 4 / 29);
  const [x, y, z] = eachAxis((i) => compress(dot(TO_XYZ[i], linear) / WHITE[i]));
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

function fromLab([lightness, a, b]: Vec3): Vec3 {
  const y = (lightness + 16) / 116;
  const expand = (t: number): number => (t > KNEE ? t ** 3 : 3 * KNEE ** 2 * (t - 4 / 29));
  const xyz = eachAxis((i) => WHITE[i] * expand([y + a / 500, y, y - b / 200][i]));
  const srgb = eachAxis((i) => linearToSrgb(dot(FROM_XYZ[i], xyz)));
  return eachAxis((i) => Math.max(0, srgb[i] / Math.max(1, ...srgb)));
}

function toHsv([r, g, b]: Vec3): Vec3 {
  const value = Math.max(r, g, b);
  const chroma = value - Math.min(r, g, b);
  if (chroma === 0) return [0, 0, value];
  const sector = value === r ? (g - b) / chroma : value === g ? 2 + (b - r) / chroma : 4 + (r - g) / chroma;
  return [(sector / 6 + 1) % 1, chroma / value, value];
}

function fromHsv([hue, saturation, value]: Vec3): Vec3 {
  return eachAxis((i) => {
    const k = (11 - 2 * i + 6 * hue) % 6;
    return value * (1 - saturation * Math.max(0, Math.min(k, 4 - k, 1)));
  });
}

const throughHsv =
  (wraps: boolean): ColourBlend =>
  (from, to, mix) => {
    const [a, b] = [toHsv(from), toHsv(to)];
    const turn = wraps && Math.abs(b[0] - a[0]) > 0.5 ? Math.sign(a[0] - b[0]) : 0;
    return fromHsv(mixed(a, [b[0] + turn, b[1], b[2]], mix));
  };

// Diverging maps, from Moreland, "Diverging Color Maps for Scientific Visualization" (2009). Msh is Lab in polar form.
const GREYISH = 0.05;

function toMsh(srgb: Vec3): Vec3 {
  const lab = toLab(srgb);
  const saturation = length(lab) > 1e-3 ? Math.acos(lab[0] / length(lab)) : 0;
  return [length(lab), saturation, saturation > 1e-3 ? Math.atan2(lab[2], lab[1]) : 0];
}

/** Gives a grey the hue that makes the way from `other` to it look even. */
function withHueFrom(own: Vec3, [magnitude, saturation, hue]: Vec3): Vec3 {
  if (own[1] >= GREYISH || saturation <= GREYISH) return own;
  const room = magnitude >= own[0] - 0.1 ? 0 : Math.sqrt(own[0] ** 2 - magnitude ** 2);
  const spin = (saturation * room) / (magnitude * Math.sin(saturation));
  return [own[0], own[1], hue > -0.3 * Math.PI ? hue + spin : hue - spin];
}

const diverging: ColourBlend = (from, to, mix) => {
  let [a, b, t] = [toMsh(from), toMsh(to), mix(0, 1)];
  if (Math.min(a[1], b[1]) > GREYISH && Math.acos(Math.cos(a[2] - b[2])) > 0.33 * Math.PI) {
    const white: Vec3 = [Math.max(a[0], b[0], 88), 0, 0];
    [a, b, t] = t < 0.5 ? [a, white, 2 * t] : [white, b, 2 * t - 1];
  }
  const [m, s, h] = mixed(withHueFrom(a, b), withHueFrom(b, a), (x, y) => x + t * (y - x));
  return fromLab([m * Math.cos(s), m * Math.sin(s) * Math.cos(h), m * Math.sin(s) * Math.sin(h)]);
};

export const throughRgb: ColourBlend = mixed;

const throughLab: ColourBlend = (from, to, mix) => fromLab(mixed(toLab(from), toLab(to), mix));

/** By ParaView's names, in lower case. */
export const COLOUR_SPACES = new Map<string, ColourBlend>([
  ['rgb', throughRgb],
  ['hsv', throughHsv(false)],
  ['wrapped', throughHsv(true)],
  ['lab', throughLab],
  ['cielab', throughLab],
  ['lab/ciede2000', throughLab],
  ['diverging', diverging],
  ['step', (_, to) => to],
]);
