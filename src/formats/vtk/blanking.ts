// The points and cells that VTK marks as holding no data, or as copies of another piece's. Each mask is 1 there.
import { product, type Vec3 } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { toFloats } from '../voxels.ts';
import { sizePer, type DataArray, type Per } from './piece.ts';

export const VALID_MASK = 'vtkValidPointMask';

/** Bits of vtkGhostType. A duplicate point may be a corner of the piece's own cells, so it is kept. */
export const HIDDEN_POINT = 2;
const [DUPLICATE_CELL, REFINED_CELL, HIDDEN_CELL] = [1, 8, 32];

export type Masks = Partial<Record<Per, Uint8Array>>;

function maskOf(arrays: readonly DataArray[], per: Per, ghostBits: number): Uint8Array | undefined {
  let mask: Uint8Array | undefined;
  const mark = (values: VoxelArray, isBlank: (value: number) => boolean): void => {
    for (let i = 0; i < values.length; i++) if (isBlank(values[i])) (mask ??= new Uint8Array(values.length))[i] = 1;
  };
  for (const { name, values } of arrays.filter((array) => array.per === per)) {
    if (name === VALID_MASK) mark(values, (valid) => valid === 0);
    else if (name === 'vtkGhostType') mark(values, (type) => (type & ghostBits) !== 0);
    else if (name === 'vtkGhostLevels' && per === 'cell') mark(values, (level) => level > 0);
  }
  return mask;
}

/** As the file marks them. */
export const markedMasks = (arrays: readonly DataArray[]): Masks => ({
  point: maskOf(arrays, 'point', HIDDEN_POINT),
  cell: maskOf(arrays, 'cell', DUPLICATE_CELL | REFINED_CELL | HIDDEN_CELL),
});

function forEachCorner(size: Vec3, visit: (cell: number, point: number) => void): void {
  const [width, height, depth] = sizePer('cell', size);
  const [dx, dy, dz] = [1, size[0], size[0] * size[1]].map((stride, axis) => (size[axis] > 1 ? stride : 0));
  const corners = [0, dx, dy, dx + dy, dz, dx + dz, dy + dz, dx + dy + dz];
  for (let z = 0, cell = 0; z < depth; z++)
    for (let y = 0; y < height; y++)
      for (let x = 0; x < width; x++, cell++) for (const corner of corners) visit(cell, x + y * dy + z * dz + corner);
}

/** A cell with a hidden corner is hidden too, and so is a point that only hidden cells or copies have as a corner. */
export function structuredMasks(arrays: readonly DataArray[], size: Vec3): Masks {
  const { point, cell } = markedMasks(arrays);
  if (!point && !cell) return {};
  const cells = cell?.slice() ?? new Uint8Array(product(sizePer('cell', size)));
  if (point) forEachCorner(size, (c, p) => (cells[c] |= point[p]));
  // Where points are marked, the hidden cells follow from them, and must not take valid points with them.
  const lost = point ? maskOf(arrays, 'cell', DUPLICATE_CELL) : cell;
  if (!lost) return { point, cell: cells };
  const points = new Uint8Array(product(size)).fill(1);
  forEachCorner(size, (c, p) => (points[p] &= lost[c] | (point?.[p] ?? 0)));
  return { point: points, cell: cells };
}

/** The array's values, with NaN under the mask. */
export function blanked({ name, per, values }: DataArray, masks: Masks): VoxelArray {
  const mask = masks[per];
  if (!mask || name === VALID_MASK) return values;
  const floats = toFloats(values);
  for (let i = 0; i < mask.length; i++) if (mask[i]) floats[i] = NaN;
  return floats;
}
