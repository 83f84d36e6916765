// Meshes become grids by resampling.
import { InputError } from '../../base/errors.ts';
import { product } from '../../base/vector.ts';
import type { Volume } from '../../volume/grid.ts';
import { latticeAround, resampleMeshes, type MeshPart, type SolidMesh } from '../../volume/tetrahedra.ts';
import type { ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { fieldGrid } from '../voxels.ts';
import { datasetVolume, shownArrays, withComponents } from './arrays.ts';
import { blanked, markedMasks } from './blanking.ts';
import { cellNotes, unstructuredMesh } from './cells.ts';
import { checkCounts, type DataArray, type UnstructuredPiece } from './piece.ts';

export const DEFAULT_RESOLUTION = 128;

type Part = Omit<MeshPart, 'fields'> & { readonly arrays: readonly DataArray[] };

/** It keeps the array's range, unless the mesh would then vanish. */
function leastValue(parts: readonly Part[], array: number): number {
  let [least, most] = [Infinity, -Infinity];
  for (const { arrays } of parts)
    for (const value of arrays[array].values) {
      if (!Number.isFinite(value)) continue;
      least = Math.min(least, value);
      most = Math.max(most, value);
    }
  return least < most ? least : 0;
}

export function meshVolume(
  format: string,
  parts: readonly Part[],
  outside: 'missing' | 'least',
  notes: readonly string[],
  resolution = DEFAULT_RESOLUTION,
): Volume {
  if (!Number.isInteger(resolution) || resolution < 2)
    throw new InputError(`a resolution of ${resolution} is not a whole number of at least 2`);
  const [{ arrays }] = parts;
  const lattice = latticeAround(
    parts.map(({ mesh }) => mesh),
    resolution,
  );
  checkLimit('voxels', product(lattice.size));
  checkLimit('bytes', 4 * product(lattice.size) * arrays.length);
  const solid = ({ cellCount }: SolidMesh) => [{ per: 'cell', values: new Uint8Array(cellCount).fill(1) } as const];
  const meshes = parts.map((part) => ({ ...part, fields: arrays.length > 0 ? part.arrays : solid(part.mesh) }));
  const around = arrays.map(({ componentOf }, i) =>
    componentOf !== undefined ? 0 : outside === 'least' ? leastValue(parts, i) : NaN,
  );
  const grids = resampleMeshes(meshes, lattice, arrays.length > 0 ? around : [0]).map((values, i) =>
    fieldGrid({ name: arrays.at(i)?.name ?? 'inside', ...lattice, values }),
  );
  const resampled = `The mesh was resampled onto ${lattice.size.join(' × ')} voxels.`;
  return datasetVolume(format, arrays, grids, [...notes, resampled]);
}

export function unstructuredVolume(format: string, pieces: readonly UnstructuredPiece[], options: ReadOptions): Volume {
  for (const { arrays, points, types } of pieces)
    checkCounts(arrays, (per) => (per === 'point' ? points.length / 3 : types.length));
  const notes = cellNotes(pieces);
  const parts = shownArrays(pieces.map((piece) => withComponents(piece, options))).map((shown, i) => {
    const { point, cell } = markedMasks(pieces[i].arrays);
    const arrays = shown.map((array) => ({ ...array, values: blanked(array, { point }) }));
    return { mesh: unstructuredMesh(pieces[i]), arrays, hidden: cell };
  });
  // Saved scenes of unstructured grids were made with the least value around them, and would change at the rim.
  return meshVolume(format, parts, 'least', notes, options.resolution);
}
