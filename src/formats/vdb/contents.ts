import { determinant, type Affine } from '../../base/affine.ts';
import { quote } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { GridKind, SparseGrid, VectorGrid, Volume } from '../../volume/grid.ts';
import { damaged, FileCursor } from '../byte-reader.ts';
import { fileFromBytes, type InputFile, type ReadOptions, type VolumeReader } from '../format.ts';
import { InflatedFile } from '../inflate.ts';
import { kindByName } from '../vectors.ts';
import { Budget, type Tree } from './nodes.ts';
import { magnitudeOf, withTrees, type VectorLayout } from './vector-grids.ts';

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

function checkTransform(name: string, indexToWorld: Affine): void {
  const volume = Math.abs(determinant(indexToWorld));
  if (!(volume > 0 && volume < Infinity && indexToWorld.origin.every(Number.isFinite)))
    throw damaged(`the transform of grid ${quote(name, 60)} is singular or not finite`);
}

/** The grids of an OpenVDB or NanoVDB file, and notes on those that were skipped, as they are found. */
export class Contents {
  readonly budget = new Budget();
  readonly grids: SparseGrid[] = [];
  readonly vectors: VectorGrid[] = [];
  private readonly decoded: { vector: VectorGrid; trees: readonly Tree[]; layout: VectorLayout }[] = [];
  private readonly notes: string[] = [];

  add(name: string, statedKind: GridKind | undefined, indexToWorld: Affine, tree: Tree): void {
    checkTransform(name, indexToWorld);
    const kind = statedKind ?? (isNarrowBand(tree) ? 'level-set' : 'fog');
    if (!statedKind && kind === 'level-set')
      this.notes.push(`Grid ${quote(name, 60)} has no class, and is taken as a level set by its values.`);
    this.grids.push({ layout: 'sparse', name, kind, indexToWorld, ...tree });
  }

  /** Lists a vector grid, with its components if their trees were read. */
  addVector(
    given: Pick<VectorGrid, 'name'> & Partial<VectorGrid>,
    stored?: { readonly trees: readonly Tree[]; readonly layout: VectorLayout },
  ): void {
    const vector = { kind: kindByName(given.name), ...given };
    if (!stored) return void this.vectors.push(vector);
    checkTransform(vector.name, stored.layout.indexToWorld);
    this.decoded.push({ vector, ...stored });
    this.vectors.push(withTrees(vector, stored.trees, stored.layout));
  }

  /** For a file that has no scalar grid to show. */
  private addMagnitudes(): void {
    for (const { vector, trees, layout } of this.decoded) {
      this.budget.addLeaves(trees[0].leafOrigins.length / 3);
      this.add(vector.name, vector.kind === 'colour' ? 'fog' : 'field', layout.indexToWorld, magnitudeOf(trees));
      this.notes.push(`Grid ${quote(vector.name, 60)} has three components; their magnitude is shown.`);
    }
  }

  skip(name: string, reason: string): void {
    this.notes.push(`Grid ${quote(name, 60)} was skipped: ${reason}.`);
  }

  toVolume(format: string, up?: Vec3): Volume {
    const { grids, vectors, notes } = this;
    if (grids.length === 0) this.addMagnitudes();
    return {
      format,
      grids,
      ...(vectors.length > 0 && { vectors }),
      notes,
      timePoints: 1,
      anatomical: false,
      ...(up && { up }),
    };
  }
}

/** A file that turns out to have only vector grids is read again with all of them. */
export const showingVectors =
  (read: VolumeReader): VolumeReader =>
  async (file, options) => {
    const volume = await read(file, options);
    const [names, all] = [volume.grids, volume.vectors ?? []].map((list) => list.map(({ name }) => name));
    const lacksSome = names.length < all.length && names.every((name) => all.includes(name));
    return lacksSome ? read(file, { ...options, vectors: all }) : volume;
  };
