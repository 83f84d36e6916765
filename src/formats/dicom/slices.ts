// Reads the pixels of frames into the slices of a grid.
import { groupBy } from '../../base/group-by.ts';
import type { DenseGrid, VoxelArray } from '../../volume/grid.ts';
import type { ReadOptions } from '../format.ts';
import { naming } from '../naming.ts';
import { checkedBytes, newValues } from '../voxels.ts';
import type { Frame } from './frame.ts';
import { openFrames, storedTypeOf } from './pixels.ts';

/** The fraction of the progress bar that reading headers takes. */
export const HEADER_PROGRESS = 0.2;

/** Gives `visit` each frame's place in `frames` and the stored frame that it is cut from, a file at a time. */
export async function visitPixels(
  frames: readonly Frame[],
  { signal, onProgress }: ReadOptions,
  visit: (index: number, pixels: VoxelArray) => void,
): Promise<void> {
  let done = 0;
  for (const [name, inFile] of groupBy([...frames.entries()], ([, frame]) => frame.source.name))
    await naming(name, async () => {
      const readFrame = await openFrames(inFile[0][1].source);
      for (const sharing of groupBy(inFile, ([, frame]) => String(frame.index)).values()) {
        signal?.throwIfAborted();
        const pixels = await readFrame(sharing[0][1].index);
        for (const [index] of sharing) visit(index, pixels);
        onProgress?.(HEADER_PROGRESS + ((1 - HEADER_PROGRESS) * (done += sharing.length)) / frames.length);
      }
    });
}

function copySlice(pixels: VoxelArray, frame: Frame, target: VoxelArray, convert: boolean): void {
  const { crop, slope, intercept, table, padding } = frame;
  const { min = Infinity, max = -Infinity } = padding ?? {};
  for (let row = 0; row < crop.height; row++) {
    const from = (crop.top + row) * frame.source.width + crop.left;
    if (!convert) target.set(pixels.subarray(from, from + crop.width), row * crop.width);
    else
      for (let x = 0, to = row * crop.width; x < crop.width; x++, to++) {
        const stored = pixels[from + x];
        if (stored >= min && stored <= max) target[to] = NaN;
        else if (table)
          target[to] = table.entries[Math.max(0, Math.min(table.entries.length - 1, stored - table.first))];
        else target[to] = stored * slope + intercept;
      }
  }
}

/** Values stay as stored if one slope, intercept and padding serve all slices. Otherwise padding becomes NaN. */
export async function readSlices(
  frames: readonly Frame[],
  options: ReadOptions,
): Promise<Pick<DenseGrid, 'values' | 'slope' | 'intercept' | 'fill'>> {
  const [{ crop, source, slope, intercept, padding }] = frames;
  const kindOf = (frame: Frame): string =>
    [frame.slope, frame.intercept, storedTypeOf(frame.source), frame.padding?.min, frame.padding?.max].join();
  const convert = frames.some((frame) => frame.table ?? kindOf(frame) !== kindOf(frames[0]));
  const wide = storedTypeOf(source) === 'float64' ? 'float64' : 'float32';
  const type = !convert
    ? storedTypeOf(source)
    : frames.every((frame) => frame.table && !frame.padding)
      ? 'uint16'
      : wide;
  checkedBytes({ size: [crop.width, crop.height, frames.length], type });
  const area = crop.width * crop.height;
  let values = newValues(type, 0);
  await visitPixels(frames, options, (z, pixels) => {
    // Memory is taken only once a frame has proved to be as large as declared.
    if (values.length === 0) values = newValues(type, area * frames.length);
    copySlice(pixels, frames[z], values.subarray(z * area, (z + 1) * area), convert);
  });
  return convert ? { values, slope: 1, intercept: 0 } : { values, slope, intercept, ...(padding && { fill: padding }) };
}
