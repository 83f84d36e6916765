// Pictures, one a slice, as a volume. Row 0 is y = 0.
import { InputError } from '../../base/errors.ts';
import { groupBy } from '../../base/group-by.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import type { InputFile, ReadOptions } from '../format.ts';
import { naming } from '../naming.ts';
import { baseName, commonFolder, folderOf } from '../paths.ts';
import { checkedBytes, mergeChannels, newValuesLike, type Channels, type StoredType } from '../voxels.ts';

export interface Picture {
  /** Of the file that holds it. */
  readonly name: string;
  readonly width: number;
  readonly height: number;
  readonly type: StoredType;
  readonly channels?: Channels;
  /** A pixel's channels lie together. */
  decode(): Promise<VoxelArray>;
}

/** Files are one stack if only the numbers in their names differ; a folder with no such files is one stack too. */
export function stacksAmong<T extends Pick<InputFile, 'name'>>(files: readonly T[]): [name: string, files: T[]][] {
  const root = commonFolder(files.map(({ name }) => name));
  return [...groupBy(files, ({ name }) => folderOf(name).slice(root.length))].flatMap(([folder, members]) => {
    const numbered = groupBy(members, ({ name }) => folder + baseName(name).toLowerCase().replace(/\d+/g, '#'));
    return numbered.size < members.length ? [...numbered] : [[folder || 'slices', members]];
  });
}

export async function stackPictures(
  pictures: readonly Picture[],
  { signal, onProgress }: ReadOptions,
): Promise<{ size: Vec3; values: VoxelArray }> {
  const [first] = pictures;
  const describe = ({ width, height, type }: Picture): string => `${width} × ${height} of ${type}`;
  const size: Vec3 = [first.width, first.height, pictures.length];
  for (const picture of pictures)
    await naming(picture.name, async () => {
      checkedBytes({ ...picture, size });
      if (describe(picture) !== describe(first))
        throw new InputError(`this slice is ${describe(picture)}, but the first is ${describe(first)}`);
    });

  const decode = async (picture: Picture): Promise<VoxelArray> =>
    mergeChannels(await naming(picture.name, () => picture.decode()), picture.channels);
  const bottom = await decode(first);
  const values = newValuesLike(bottom, bottom.length * pictures.length);
  for (const [z, picture] of pictures.entries()) {
    signal?.throwIfAborted();
    values.set(z ? await decode(picture) : bottom, z * bottom.length);
    onProgress?.(z / pictures.length);
  }
  return { size, values };
}
