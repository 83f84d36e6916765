// Resamples values on a mesh of tetrahedra onto a grid. Interpolation is barycentric, so a linear field stays exact.
import { axisAligned, determinant, invert, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { boxSize, eachAxis, product, subtract, type Box, type Vec3 } from '../base/vector.ts';
import type { DenseGrid, Lattice, VoxelArray } from './grid.ts';

export interface TetrahedralMesh {
  /** Three coordinates a point. */
  readonly points: VoxelArray;
  /** Four point numbers a tetrahedron. */
  readonly corners: Uint32Array;
  /** The cell that each tetrahedron is part of. */
  readonly cells: Uint32Array;
}

export interface MeshField {
  readonly name: string;
  readonly per: 'point' | 'cell';
  readonly values: VoxelArray;
}

/** A voxel on a shared face belongs to both sides, whichever way rounding falls. */
const ON_FACE = 1e-6;
/** Cells that tile space visit each voxel about once. */
const MOST_VISITS_PER_VOXEL = 16;
const MOST_VISITS_PER_CELL = 4096;

function boundsOf({ points, corners }: TetrahedralMesh): Box {
  const [min, max] = [eachAxis(() => Infinity), eachAxis(() => -Infinity)];
  for (const point of corners)
    for (let i = 0; i < 3; i++) {
      min[i] = Math.min(min[i], points[3 * point + i]);
      max[i] = Math.max(max[i], points[3 * point + i]);
    }
  return { min, max };
}

/** Nearly cubic voxels whose outermost centres lie on the mesh's bounding box. */
export function latticeAround(mesh: TetrahedralMesh, resolution: number): Lattice {
  const bounds = boundsOf(mesh);
  const extent = boxSize(bounds);
  if (!extent.every((side) => side > 0 && side < Infinity))
    throw new InputError('its cells are flat, or their points are not finite');
  const size = eachAxis((i) => 1 + Math.max(1, Math.round(((resolution - 1) * extent[i]) / Math.max(...extent))));
  return {
    size,
    indexToWorld: axisAligned(
      eachAxis((i) => extent[i] / (size[i] - 1)),
      bounds.min,
    ),
  };
}

/** What stands for empty space: the field's least value, which keeps its range, unless the mesh would then vanish. */
function outsideValue(values: VoxelArray): number {
  let [least, most] = [Infinity, -Infinity];
  for (const value of values) {
    if (!Number.isFinite(value)) continue;
    least = Math.min(least, value);
    most = Math.max(most, value);
  }
  return least < most ? least : 0;
}

type RowVisitor = (start: number, count: number, weights: readonly number[], slopes: readonly number[]) => void;

/**
 * Visits each run of voxels along x inside a tetrahedron given in voxel indices, with the four barycentric weights at
 * its first voxel and their change per voxel. Returns the count of rows and voxels visited.
 */
function scanTetrahedron(corners: readonly Vec3[], size: Vec3, visit: RowVisitor): number {
  const [a, b, c, d] = corners;
  const low = eachAxis((i) => Math.max(0, Math.ceil(Math.min(a[i], b[i], c[i], d[i]) - ON_FACE)));
  const high = eachAxis((i) => Math.min(size[i] - 1, Math.floor(Math.max(a[i], b[i], c[i], d[i]) + ON_FACE)));
  if (low.some((index, i) => index > high[i])) return 0;
  const edges: Affine = { origin: a, axes: [subtract(b, a), subtract(c, a), subtract(d, a)] };
  if (!(Math.abs(determinant(edges)) > 1e-14)) return 0;

  const perAxis = invert(edges).axes.map(([u, v, w]) => [-u - v - w, u, v, w]);
  const [perX, perY, perZ] = perAxis;
  const weights = [0, 0, 0, 0];
  let visits = 0;
  for (let z = low[2]; z <= high[2]; z++)
    for (let y = low[1]; y <= high[1]; y++, visits++) {
      let [first, last] = [low[0], high[0]];
      for (let k = 0; k < 4; k++) {
        weights[k] = Number(k === 0) + perY[k] * (y - a[1]) + perZ[k] * (z - a[2]);
        const crossing = a[0] - (weights[k] + ON_FACE) / perX[k];
        if (perX[k] > 0) first = Math.max(first, Math.ceil(crossing));
        else if (perX[k] < 0) last = Math.min(last, Math.floor(crossing));
        else if (weights[k] < -ON_FACE) last = -1;
      }
      if (first > last) continue;
      for (let k = 0; k < 4; k++) weights[k] += perX[k] * (first - a[0]);
      visit((z * size[1] + y) * size[0] + first, last - first + 1, weights, perX);
      visits += last - first + 1;
    }
  return visits;
}

export function resampleMesh(mesh: TetrahedralMesh, fields: readonly MeshField[], lattice: Lattice): DenseGrid[] {
  const { points, corners, cells } = mesh;
  const { origin, axes } = lattice.indexToWorld;
  const voxels = product(lattice.size);
  const outputs = fields.map(({ values }) => new Float32Array(voxels).fill(outsideValue(values)));
  const indexOf = (point: number): Vec3 => eachAxis((i) => (points[3 * point + i] - origin[i]) / axes[i][i]);

  let tetrahedron = 0;
  const writeRow: RowVisitor = (start, count, weights, slopes) => {
    for (const [f, { per, values }] of fields.entries()) {
      let [value, slope] = [per === 'cell' ? values[cells[tetrahedron]] : 0, 0];
      for (let k = 0; per === 'point' && k < 4; k++) {
        value += weights[k] * values[corners[4 * tetrahedron + k]];
        slope += slopes[k] * values[corners[4 * tetrahedron + k]];
      }
      for (let x = 0, output = outputs[f]; x < count; x++) output[start + x] = value + slope * x;
    }
  };
  let budget = MOST_VISITS_PER_VOXEL * voxels + MOST_VISITS_PER_CELL * cells.length;
  for (; tetrahedron < cells.length; tetrahedron++) {
    const at = 4 * tetrahedron;
    budget -= scanTetrahedron(
      [0, 1, 2, 3].map((k) => indexOf(corners[at + k])),
      lattice.size,
      writeRow,
    );
    if (budget < 0) throw new InputError('its cells overlap each other many times over');
  }
  return fields.map(({ name }, f) => ({
    layout: 'dense',
    name,
    kind: 'field',
    ...lattice,
    values: outputs[f],
    slope: 1,
    intercept: 0,
  }));
}
