// What the colour and vector grids of all formats have in common.
import type { Affine } from '../base/affine.ts';
import { srgbToLinear } from '../optics/srgb.ts';
import type { DenseGrid, VectorGrid, VoxelArray } from '../volume/grid.ts';
import { valueDecoder } from '../volume/missing.ts';
import type { ReadOptions } from './format.ts';
import { checkLimit } from './limits.ts';
import type { Channels } from './voxels.ts';

/** The world direction that each stored component stands for. */
export type Basis = Affine['axes'];

export const threeOf = <T>(make: (component: number) => T): [T, T, T] => [make(0), make(1), make(2)];

const COLOUR_NAME = /(^|[^a-z])(cd|ce|colou?rs?|rgba?|albedo|emission|glow|tint)($|[^a-z])/i;

/** Most formats store a colour as they do any other three numbers, and only its name tells. */
export const kindByName = (name: string): VectorGrid['kind'] => (COLOUR_NAME.test(name) ? 'colour' : 'vector');

/** Undefined unless a voxel's numbers are a vector in space, or a colour with or without alpha. */
export function vectorKindOf(name: string, { count, meaning }: Channels): VectorGrid['kind'] | undefined {
  const kind = meaning === 'colour' ? meaning : kindByName(name);
  return count === 3 || (count === 4 && kind === 'colour') ? kind : undefined;
}

/** Of pixels of `count` numbers each. Many programs save grey slices as red, green and blue. */
export function areGrey(values: VoxelArray, count: number): boolean {
  if (count < 3) return true;
  for (let at = 0; at < values.length; at += count)
    if (values[at] !== values[at + 1] || values[at] !== values[at + 2]) return false;
  return true;
}

export const isWanted = (name: string, { vectors }: Pick<ReadOptions, 'vectors'>): boolean =>
  vectors?.includes(name) ?? false;

export const componentName = ({ name, kind }: VectorGrid, component: number): string =>
  `${name}.${(kind === 'colour' ? 'rgb' : 'xyz')[component]}`;

export const mapComponents = (vector: VectorGrid, map: (grid: DenseGrid) => DenseGrid): VectorGrid => {
  const { components } = vector;
  if (!components) return vector;
  return {
    ...vector,
    components: threeOf((i) => (components[i].layout === 'dense' ? map(components[i]) : components[i])),
  };
};

/** Turns components along `basis` into those along the world's axes, in place. */
export function toWorldAxes([x, y, z]: readonly Float32Array[], [a, b, c]: Basis): void {
  for (let i = 0; i < x.length; i++) {
    const [u, v, w] = [x[i], y[i], z[i]];
    x[i] = u * a[0] + v * b[0] + w * c[0];
    y[i] = u * a[1] + v * b[1] + w * c[1];
    z[i] = u * a[2] + v * b[2] + w * c[2];
  }
}

/** The linear value of each level of an sRGB channel. */
const srgbLevels = (white: number): Float32Array =>
  new Float32Array(white + 1).map((_, level) => srgbToLinear(level / white));

export type Encoding = Partial<Pick<DenseGrid, 'slope' | 'intercept' | 'fill'>> & { readonly basis?: Basis };

/** Unscaled colours of 8 or 16 bits are sRGB, as pictures are. Any others are linear. */
function decoderOf(values: VoxelArray, kind: VectorGrid['kind'], { slope = 1, intercept = 0, fill }: Encoding) {
  const isPicture = kind === 'colour' && slope === 1 && (values instanceof Uint8Array || values instanceof Uint16Array);
  if (!isPicture) return valueDecoder({ slope, intercept, fill });
  const levels = srgbLevels(256 ** values.BYTES_PER_ELEMENT - 1);
  return (level: number): number => levels[level];
}

/** The first three of the `count` numbers that lie together for each voxel, as linear colour or along the world's axes. */
export function splitComponents(
  values: VoxelArray,
  count: number,
  kind: VectorGrid['kind'],
  encoding: Encoding = {},
): Float32Array[] {
  const length = Math.floor(values.length / count);
  checkLimit('bytes', 3 * Float32Array.BYTES_PER_ELEMENT * length);
  const decode = decoderOf(values, kind, encoding);
  const planes = threeOf((component) => {
    const plane = new Float32Array(length);
    for (let i = 0; i < length; i++) plane[i] = decode(values[i * count + component]);
    return plane;
  });
  if (encoding.basis && kind === 'vector') toWorldAxes(planes, encoding.basis);
  return planes;
}

/** `planes` lie where the voxels of `grid` do. */
export function withPlanes(vector: VectorGrid, grid: DenseGrid, planes: readonly VoxelArray[]): VectorGrid {
  const { size, indexToWorld } = grid;
  const components = threeOf((i): DenseGrid => {
    const [name, values] = [componentName(vector, i), planes[i]];
    return { layout: 'dense', name, kind: 'field', size, indexToWorld, values, slope: 1, intercept: 0 };
  });
  return { ...vector, components };
}
