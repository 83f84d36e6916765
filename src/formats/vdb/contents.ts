import { determinant, type Affine } from '../../base/affine.ts';
import { quote } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { GridKind, SparseGrid, Volume } from '../../volume/grid.ts';
import { damaged, FileCursor } from '../byte-reader.ts';
import { fileFromBytes, type InputFile, type ReadOptions } from '../format.ts';
import { InflatedFile } from '../inflate.ts';
import { Budget, type Tree } from './nodes.ts';

/** A cursor that reports progress and honours cancellation each time that it moves on in the file. */
export async function openCursor(given: InputFile, { signal, onProgress }: ReadOptions): Promise<FileCursor> {
  // Every read of a gzipped file starts from its beginning, so that is read only once.
  const file = given instanceof InflatedFile ? fileFromBytes(given.name, await given.read()) : given;
  return new FileCursor(file, (position) => {
    signal?.throwIfAborted();
    onProgress?.(position / file.size);
  });
}

/** A narrow band of signed distances: negative somewhere, and nowhere above a positive background. */
function isNarrowBand({ background, leafValues }: Tree): boolean {
  // A grid that is saved as half keeps its background at full precision.
  return (
    background > 0 && leafValues.some((value) => value < 0) && !leafValues.some((value) => value > 1.01 * background)
  );
}

/** The grids of an OpenVDB or NanoVDB file, and notes on those that were skipped, as they are found. */
export class Contents {
  readonly budget = new Budget();
  private readonly grids: SparseGrid[] = [];
  private readonly notes: string[] = [];

  add(name: string, statedKind: GridKind | undefined, indexToWorld: Affine, tree: Tree): void {
    const volume = Math.abs(determinant(indexToWorld));
    if (!(volume > 0 && volume < Infinity && indexToWorld.origin.every(Number.isFinite)))
      throw damaged(`the transform of grid ${quote(name, 60)} is singular or not finite`);
    const kind = statedKind ?? (isNarrowBand(tree) ? 'level-set' : 'fog');
    if (!statedKind && kind === 'level-set')
      this.notes.push(`Grid ${quote(name, 60)} has no class, and is taken as a level set by its values.`);
    this.grids.push({ layout: 'sparse', name, kind, indexToWorld, ...tree });
  }

  skip(name: string, reason: string): void {
    this.notes.push(`Grid ${quote(name, 60)} was skipped: ${reason}.`);
  }

  toVolume(format: string, up?: Vec3): Volume {
    const { grids, notes } = this;
    return { format, grids, notes, timePoints: 1, anatomical: false, ...(up && { up }) };
  }
}
