// Which of a dataset's arrays become grids, and in what order.
import { InputError, quote } from '../../base/errors.ts';
import type { DenseGrid, Volume } from '../../volume/grid.ts';
import { channelNotes, volumeOf } from '../voxels.ts';
import { VALID_MASK } from './blanking.ts';
import type { DataArray } from './piece.ts';

const INTERNAL_ARRAYS = /^vtk(GhostType|GhostLevels|Original\w+Ids)$/;

/** For each piece, the scalars in file order and then the other arrays, in the same order as in the first piece. */
export function shownArrays(pieces: readonly { readonly arrays: readonly DataArray[] }[]): DataArray[][] {
  const shown = pieces[0].arrays
    .filter(({ name }) => !INTERNAL_ARRAYS.test(name))
    .toSorted((a, b) => Number(a.channels.count > 1) - Number(b.channels.count > 1));
  const keyOf = ({ per, name }: DataArray): string => `${per} ${name}`;
  return pieces.map(({ arrays }, piece) => {
    const own = new Map(arrays.map((array) => [keyOf(array), array]));
    return shown.map((array) => {
      const same = piece ? own.get(keyOf(array)) : array;
      if (!same) throw new InputError(`piece ${piece + 1} lacks the array ${quote(array.name, 60)}`);
      return same;
    });
  });
}

/** `grids` has one for each of `arrays`. */
export function datasetVolume(
  format: string,
  arrays: readonly DataArray[],
  grids: readonly DenseGrid[],
  notes: readonly string[],
): Volume {
  const merged = arrays.flatMap(({ name, channels }) =>
    channelNotes(channels).map((note) => `In ${quote(name, 60)}, ${note[0].toLowerCase()}${note.slice(1)}`),
  );
  const active = arrays.findIndex(({ active, name }) => active && name !== VALID_MASK);
  // The mask is a grid like the others, but never the one to open with.
  const preferred = active < 0 && arrays.length > 1 && arrays[0].name === VALID_MASK ? 1 : active;
  return volumeOf(format, grids, { notes: [...merged, ...notes], ...(preferred >= 0 && { preferredGrid: preferred }) });
}
