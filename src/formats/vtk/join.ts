// Puts the pieces of a structured dataset together.
import { InputError } from '../../base/errors.ts';
import { product, subtract, type Vec3 } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import { checkLimit } from '../limits.ts';
import { newValuesLike } from '../voxels.ts';
import { shownArrays } from './arrays.ts';
import { blanked, structuredMasks } from './blanking.ts';
import { sizePer, type Extent, type Per, type StructuredPiece } from './piece.ts';

export interface StructuredGrid extends StructuredPiece {
  readonly hiddenCells?: VoxelArray;
}

interface Block {
  readonly offset: Vec3;
  readonly size: Vec3;
}

/** Visits each row of a block: where it starts in the block and in the whole, and its length. */
function forEachRow({ offset, size }: Block, whole: Vec3, visit: (from: number, to: number, run: number) => void) {
  // A piece that is one layer of points at the far side has no cells.
  if (offset.some((at, i) => at + size[i] > whole[i])) return;
  for (let z = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++)
      visit((z * size[1] + y) * size[0], ((offset[2] + z) * whole[1] + offset[1] + y) * whole[0] + offset[0], size[0]);
}

function covers(blocks: readonly Block[], whole: Vec3): boolean {
  const covered = new Uint8Array(product(whole));
  for (const block of blocks) forEachRow(block, whole, (_, to, run) => covered.fill(1, to, to + run));
  return !covered.includes(0);
}

/** Where pieces overlap, any value stands before a missing one. What no piece has is missing. */
function assemble(parts: readonly VoxelArray[], blocks: readonly Block[], whole: Vec3, components = 1): VoxelArray {
  const [first] = parts;
  const length = product(whole) * components;
  const alike = parts.every(({ constructor }) => constructor === first.constructor);
  const keepsType = alike && (first instanceof Float32Array || covers(blocks, whole));
  checkLimit('bytes', length * (keepsType ? first.BYTES_PER_ELEMENT : 8));
  const values = (keepsType ? newValuesLike(first, length) : new Float64Array(length)).fill(NaN);
  for (const [i, part] of parts.entries())
    forEachRow(blocks[i], whole, (from, to, run) => {
      for (let n = from * components, at = to * components; n < (from + run) * components; n++, at++)
        if (!Number.isNaN(part[n])) values[at] = part[n];
    });
  return values;
}

function checkPieces(whole: Extent, pieces: readonly Extent[]): void {
  const fits = ({ start, size }: Extent): boolean =>
    subtract(start, whole.start).every((at, i) => Number.isInteger(at) && at >= 0 && at + size[i] <= whole.size[i]);
  if (!pieces.every(fits)) throw new InputError('one of its pieces lies outside its WholeExtent');
  if (pieces.reduce((sum, { size }) => sum + product(size), 0) < product(whole.size))
    throw new InputError('its pieces do not fill its WholeExtent');
}

/** The arrays of the result are those to show, with NaN where there is no data. */
export function joinPieces(whole: Extent, pieces: readonly StructuredPiece[]): StructuredGrid {
  const masks = pieces.map(({ arrays, size }) => structuredMasks(arrays, size));
  const shown = shownArrays(pieces).map((arrays, i) =>
    arrays.map((array) => ({ ...array, values: blanked(array, masks[i]) })),
  );
  if (pieces.length === 1) return { ...pieces[0], arrays: shown[0], hiddenCells: masks[0].cell };

  checkPieces(whole, pieces);
  const offsets = pieces.map(({ start }) => subtract(start, whole.start));
  const join = (parts: readonly VoxelArray[], per: Per, components?: number): VoxelArray => {
    const blocks = pieces.map(({ size }, i) => ({ offset: offsets[i], size: sizePer(per, size) }));
    return assemble(parts, blocks, sizePer(per, whole.size), components);
  };
  const arrays = shown[0].map((array, a) => {
    const parts = shown.map((own) => own[a].values);
    return { ...array, values: join(parts, array.per) };
  });
  const coordinates = pieces[0].coordinates?.map((first, axis) => {
    const along = newValuesLike(first, whole.size[axis]).fill(NaN);
    for (const [i, piece] of pieces.entries()) along.set(piece.coordinates?.[axis] ?? [], offsets[i][axis]);
    return along;
  });
  const points = pieces.flatMap((piece) => (piece.points ? [piece.points] : []));
  if (points.length === 0) return { ...whole, arrays, coordinates };

  const kept = pieces.map(({ size }, i) =>
    new Float32Array(product(sizePer('cell', size))).map((_, cell) => (masks[i].cell?.[cell] ? NaN : 0)),
  );
  const hiddenCells = join(kept, 'cell').map((zero) => Number(zero !== 0));
  return { ...whole, arrays, points: join(points, 'point', 3), hiddenCells };
}
