// Resamples values on a mesh onto a grid. Interpolation is barycentric in tetrahedra, so a linear field stays exact.
import { axisAligned, determinant, invert, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { boxSize, eachAxis, product, subtract, type Box, type Vec3 } from '../base/vector.ts';
import type { Lattice, VoxelArray } from './grid.ts';

export interface SolidMesh {
  /** Three coordinates a point. */
  readonly points: VoxelArray;
  readonly cellCount: number;
  /** Point numbers; none for a cell that is left out. */
  cornersOf(cell: number): readonly number[];
  /** Gives `add` the four point numbers of each tetrahedron in the cell. */
  split(cell: number, corners: readonly number[], add: (tetrahedron: readonly number[]) => void): void;
}

export interface MeshField {
  readonly per: 'point' | 'cell';
  readonly values: VoxelArray;
}

/** A voxel on a shared face belongs to both sides, whichever way rounding falls. */
const ON_FACE = 1e-6;
/** Cells that tile space visit each voxel about once. */
const MAX_VISITS_PER_VOXEL = 16;
const MAX_VISITS_PER_CELL = 2 ** 14;

function boundsOf(meshes: readonly SolidMesh[]): Box {
  const [min, max] = [eachAxis(() => Infinity), eachAxis(() => -Infinity)];
  for (const { points, cellCount, cornersOf } of meshes)
    for (let cell = 0; cell < cellCount; cell++)
      for (const point of cornersOf(cell))
        for (let i = 0; i < 3; i++) {
          min[i] = Math.min(min[i], points[3 * point + i]);
          max[i] = Math.max(max[i], points[3 * point + i]);
        }
  return { min, max };
}

/** Nearly cubic voxels whose outermost centres lie on the mesh's bounding box. */
export function latticeAround(meshes: readonly SolidMesh[], resolution: number): Lattice {
  const bounds = boundsOf(meshes);
  const extent = boxSize(bounds);
  if (!extent.every((side) => side > 0 && side < Infinity))
    throw new InputError('its cells are flat or all hidden, or their points are not finite');
  const size = eachAxis((i) => 1 + Math.max(1, Math.round(((resolution - 1) * extent[i]) / Math.max(...extent))));
  return {
    size,
    indexToWorld: axisAligned(
      eachAxis((i) => extent[i] / (size[i] - 1)),
      bounds.min,
    ),
  };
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

/** Most cells of a fine mesh lie between the voxels' centres, and need not be split. */
function missesVoxels(points: VoxelArray, corners: readonly number[], { origin, axes }: Affine): boolean {
  for (let i = 0; i < 3; i++) {
    let low = Infinity;
    let high = -Infinity;
    for (const point of corners) {
      const index = (points[3 * point + i] - origin[i]) / axes[i][i];
      low = Math.min(low, index);
      high = Math.max(high, index);
    }
    if (Math.ceil(low - ON_FACE) > high + ON_FACE) return true;
  }
  return false;
}

const exceedsFloats = (values: VoxelArray): boolean =>
  values instanceof Float64Array && values.some((value) => Math.abs(value) > 1e38 && Number.isFinite(value));

export interface MeshPart {
  readonly mesh: SolidMesh;
  readonly fields: readonly MeshField[];
  /** Not 0 for the cells that hold no data. */
  readonly hidden?: VoxelArray;
}

/** The voxels of each field, which all the parts have in the same order. Those in no cell get the field's `outside`. */
export function resampleMeshes(
  parts: readonly MeshPart[],
  { size, indexToWorld }: Lattice,
  outside: readonly number[],
): VoxelArray[] {
  const { origin, axes } = indexToWorld;
  const outputs = parts[0].fields.map((_, f) => {
    const needsDoubles = parts.some(({ fields }) => exceedsFloats(fields[f].values));
    return new (needsDoubles ? Float64Array : Float32Array)(product(size)).fill(NaN);
  });
  const inside = new Uint8Array(product(size));
  let budget = MAX_VISITS_PER_VOXEL * product(size);
  for (const { mesh, fields, hidden } of parts) {
    const indexOf = (point: number): Vec3 => eachAxis((i) => (mesh.points[3 * point + i] - origin[i]) / axes[i][i]);
    let cell = 0;
    const fill = (tetrahedron: readonly number[]): void => {
      budget -= scanTetrahedron(tetrahedron.map(indexOf), size, (start, count, weights, slopes) => {
        inside.fill(1, start, start + count);
        if (hidden?.[cell]) return;
        for (const [f, { per, values }] of fields.entries()) {
          let [value, slope] = [per === 'cell' ? values[cell] : 0, 0];
          for (let k = 0; per === 'point' && k < 4; k++) {
            value += weights[k] * values[tetrahedron[k]];
            slope += slopes[k] * values[tetrahedron[k]];
          }
          if (Number.isNaN(value)) continue;
          for (let x = 0, output = outputs[f]; x < count; x++) output[start + x] = value + slope * x;
        }
      });
      if (budget < 0) throw new InputError('its cells overlap each other many times over');
    };
    for (budget += MAX_VISITS_PER_CELL * mesh.cellCount; cell < mesh.cellCount; cell++) {
      const corners = mesh.cornersOf(cell);
      if (!missesVoxels(mesh.points, corners, indexToWorld)) mesh.split(cell, corners, fill);
    }
  }
  for (const [f, output] of outputs.entries())
    for (let i = 0; i < inside.length; i++) if (!inside[i]) output[i] = outside[f];
  return outputs;
}
