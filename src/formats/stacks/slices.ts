import { IDENTITY } from '../../base/affine.ts';
import type { InputFile, SeriesFinder } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { volumeOf } from '../voxels.ts';
import { stacksAmong } from './file-names.ts';
import { readStack, type Picture } from './stack.ts';

/** Scans often come with BMP or JPEG copies of their slices, which must not be opened in their place. */
export const belowOtherStacks = (count: number): number => 1 + (count - 1) / LIMITS.files;

/** For a format that holds one picture in a file, and no placement. */
export const sliceFinder =
  (format: string, openPicture: (file: InputFile) => Promise<Picture>, rank = (count: number) => count): SeriesFinder =>
  async (given) =>
    stacksAmong(given).map(({ name, files, ...axes }) => ({
      name,
      slices: rank(files.length),
      async read(options) {
        const stack = { ...axes, names: files.map((file) => file.name), open: (i: number) => openPicture(files[i]) };
        const contents = await readStack(stack, { indexToWorld: IDENTITY }, options);
        return volumeOf(format, contents.grids, contents);
      },
    }));
