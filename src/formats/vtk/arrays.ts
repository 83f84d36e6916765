// Which of a dataset's arrays become grids, and in what order.
import { InputError, quote } from '../../base/errors.ts';
import type { DenseGrid, VectorGrid, Volume } from '../../volume/grid.ts';
import type { ReadOptions } from '../format.ts';
import { componentName, isWanted, splitComponents, threeOf, vectorKindOf } from '../vectors.ts';
import { channelNotes, volumeOf } from '../voxels.ts';
import { VALID_MASK } from './blanking.ts';
import type { DataArray } from './piece.ts';

const INTERNAL_ARRAYS = /^vtk(GhostType|GhostLevels|Original\w+Ids)$/;

/** Adds an array for each component of the colours and vectors that are asked for. */
export function withComponents<Piece extends { readonly arrays: readonly DataArray[] }>(
  piece: Piece,
  options: ReadOptions,
): Piece {
  const components = piece.arrays.flatMap(({ name, per, channels, stored }) => {
    const kind = vectorKindOf(name, channels);
    if (!stored || !kind || !isWanted(name, options)) return [];
    return splitComponents(stored, channels.count, kind).map((values, i): DataArray => ({
      name: componentName({ name, kind }, i),
      per,
      channels,
      values,
      active: false,
      componentOf: name,
    }));
  });
  return { ...piece, arrays: [...piece.arrays, ...components] };
}

/** For each piece, the scalars in file order and then the other arrays, in the same order as in the first piece. */
export function shownArrays(pieces: readonly { readonly arrays: readonly DataArray[] }[]): DataArray[][] {
  const shown = pieces[0].arrays
    .filter(({ name }) => !INTERNAL_ARRAYS.test(name))
    .toSorted((a, b) => Number(a.channels.count > 1) - Number(b.channels.count > 1));
  const keyOf = ({ per, name, componentOf }: DataArray): string => JSON.stringify([per, name, componentOf]);
  return pieces.map(({ arrays }, piece) => {
    const own = new Map(arrays.map((array) => [keyOf(array), array]));
    return shown.map((array) => {
      const same = piece ? own.get(keyOf(array)) : array;
      if (!same) throw new InputError(`piece ${piece + 1} lacks the array ${quote(array.name, 60)}`);
      return same;
    });
  });
}

function vectorsAmong(arrays: readonly DataArray[], grids: readonly DenseGrid[]): VectorGrid[] {
  return arrays.flatMap(({ name, per, channels, componentOf }) => {
    const kind = componentOf === undefined && vectorKindOf(name, channels);
    if (!kind) return [];
    const own = grids.filter((_, i) => arrays[i].componentOf === name && arrays[i].per === per);
    return { name, kind, ...(own.length > 0 && { components: threeOf((i) => own[i]) }) };
  });
}

/** `placed` has a grid for each of `all`, whose components come last. */
export function datasetVolume(
  format: string,
  all: readonly DataArray[],
  placed: readonly DenseGrid[],
  notes: readonly string[],
): Volume {
  const arrays = all.filter(({ componentOf }) => componentOf === undefined);
  const grids = placed.filter((_, i) => all.at(i)?.componentOf === undefined);
  const vectors = vectorsAmong(all, placed);
  const inColour = vectors.flatMap(({ name, kind, components }) => (kind === 'colour' && components ? name : []));
  const merged = arrays
    .filter(({ name }) => !inColour.includes(name))
    .flatMap(({ name, channels }) =>
      channelNotes(channels).map((note) => `In ${quote(name, 60)}, ${note[0].toLowerCase()}${note.slice(1)}`),
    );
  const active = arrays.findIndex(({ active, name }) => active && name !== VALID_MASK);
  // The mask is a grid like the others, but never the one to open with.
  const preferred = active < 0 && arrays.length > 1 && arrays[0].name === VALID_MASK ? 1 : active;
  return volumeOf(format, grids, {
    ...(vectors.length > 0 && { vectors }),
    notes: [...merged, ...notes],
    ...(preferred >= 0 && { preferredGrid: preferred }),
  });
}
