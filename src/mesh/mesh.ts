import type { Box, Vec3 } from '../base/vector.ts';

export interface Texture {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and a spare byte, in sRGB, with the top row first. */
  readonly texels: Uint8Array;
}

/** In the order of the constants in wgsl/meshes/texture.wgsl. */
export const WRAPS = ['repeat', 'clamp', 'mirror'] as const;

export interface TextureUse {
  /** Among the mesh's textures. */
  readonly texture: number;
  /** Along u and v. */
  readonly wrap: readonly (typeof WRAPS)[number][];
  readonly isNearest: boolean;
}

export interface Material {
  readonly albedo: Vec3;
  readonly emission: Vec3;
  /** They multiply those two. */
  readonly albedoTexture?: TextureUse;
  readonly emissionTexture?: TextureUse;
}

/** The arrays of a mesh are lists of records of four 32-bit words, as wgsl/meshes/records.wgsl reads them. */
export const RECORD_WORDS = 4;

export const NODE_WORDS = 16;

export interface Bvh {
  /** As wgsl/meshes/bvh.wgsl reads them. The root comes first. */
  readonly nodes: Uint32Array;
  readonly depth: number;
  /** The mean number of nodes and triangles whose boxes a random line through the root's box meets. */
  readonly meanSteps: number;
}

export interface Mesh {
  /** Positions are measured from here, so that those far from the file's origin keep their precision. */
  readonly origin: Vec3;
  /** Of the positions, and so from `origin` too. */
  readonly bounds: Box;
  /** For each: the floats x, y and z, and its normal from `packNormal`. */
  readonly vertices: Uint32Array;
  /** For each vertex, if any has them: the floats u and v, and red, green and blue as 16-bit fractions. */
  readonly attributes?: Uint32Array;
  /** For each, in the order of the BVH's leaves: three vertices and a material. */
  readonly triangles: Uint32Array;
  readonly bvh: Bvh;
  readonly materials: readonly Material[];
  /** Of any material's channel. */
  readonly greatestEmission: number;
  readonly textures: readonly Texture[];
  /** What the user should know of how it was read, a line each. */
  readonly notes: readonly string[];
}

/** Meshes by their path in the scene. */
export type Meshes = ReadonlyMap<string, Mesh>;

export const positionsOf = ({ buffer, byteOffset, length }: Uint32Array): Float32Array =>
  new Float32Array(buffer, byteOffset, length);

/** Three signed numbers of 10 bits. A vector with no direction gives 0, which stands for the triangle's own normal. */
export function packNormal(x: number, y: number, z: number): number {
  const gain = 511 / Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  return (Math.round(gain * x) & 1023) | ((Math.round(gain * y) & 1023) << 10) | ((Math.round(gain * z) & 1023) << 20);
}

/** Of the triangle whose vertices' indices start at `triangles[at]`. */
export function areaOf(positions: Float32Array, triangles: Uint32Array, at: number): number {
  const [a, b, c] = [RECORD_WORDS * triangles[at], RECORD_WORDS * triangles[at + 1], RECORD_WORDS * triangles[at + 2]];
  const [ux, uy, uz] = [
    positions[b] - positions[a],
    positions[b + 1] - positions[a + 1],
    positions[b + 2] - positions[a + 2],
  ];
  const [vx, vy, vz] = [
    positions[c] - positions[a],
    positions[c + 1] - positions[a + 1],
    positions[c + 2] - positions[a + 2],
  ];
  return Math.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2) / 2;
}

/** Turns that triangle's indices round. The normal of a sliver is then found from its short edge, and so is precise. */
export function startOppositeLongestEdge(positions: Float32Array, triangles: Uint32Array, at: number): void {
  const [a, b, c] = [triangles[at], triangles[at + 1], triangles[at + 2]];
  const [bc, ca, ab] = [
    squaredDistance(positions, b, c),
    squaredDistance(positions, c, a),
    squaredDistance(positions, a, b),
  ];
  if (bc >= ca && bc >= ab) return;
  triangles[at] = ca >= ab ? b : c;
  triangles[at + 1] = ca >= ab ? c : a;
  triangles[at + 2] = ca >= ab ? a : b;
}

function squaredDistance(positions: Float32Array, a: number, b: number): number {
  let sum = 0;
  for (let axis = 0; axis < 3; axis++)
    sum += (positions[RECORD_WORDS * a + axis] - positions[RECORD_WORDS * b + axis]) ** 2;
  return sum;
}
