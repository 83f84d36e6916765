// DICOM series, from a file a slice or from files of many frames.
import { InputError } from '../../base/errors.ts';
import { groupBy } from '../../base/group-by.ts';
import { length, subtract } from '../../base/vector.ts';
import type { DenseGrid, Volume, VoxelArray } from '../../volume/grid.ts';
import type { ReadOptions, SeriesFinder } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import {
  channelNotes,
  checkedBytes,
  chosenTimePoint,
  fieldGrid,
  LPS_TO_RAS,
  newValues,
  scaleWorld,
  volumeOf,
} from '../voxels.ts';
import { parseDicom } from './elements.ts';
import { framesOf, type Frame } from './frames.ts';
import { placePlanes, planesOf, resampleSlices } from './geometry.ts';
import { openFrames, storedTypeOf } from './pixels.ts';

/** The share of the progress bar that reading headers takes. */
const HEADER_SHARE = 0.2;

/** Splits a series whose frames cannot all lie in one grid, such as one that includes its localizer. */
function stacksOf(frames: readonly Frame[]): Frame[][] {
  const alike = (a: Frame, b: Frame): boolean =>
    a.steps.every((step, i) => length(subtract(step, b.steps[i])) <= 2e-3 * length(step));
  const stacks: Frame[][] = [];
  for (const frame of frames) {
    const stack = stacks.find(([first]) => alike(first, frame));
    if (stack) stack.push(frame);
    else checkLimit('grids', stacks.push([frame]));
  }
  return stacks;
}

function copySlice(pixels: VoxelArray, frame: Frame, target: VoxelArray, rescale: boolean): void {
  const { crop, slope, intercept } = frame;
  for (let row = 0; row < crop.height; row++) {
    const from = (crop.top + row) * frame.source.width + crop.left;
    if (!rescale) target.set(pixels.subarray(from, from + crop.width), row * crop.width);
    else for (let x = 0; x < crop.width; x++) target[row * crop.width + x] = pixels[from + x] * slope + intercept;
  }
}

/** Values stay as stored if one slope and intercept serve all slices. */
async function readSlices(
  frames: readonly Frame[],
  { signal, onProgress }: ReadOptions,
): Promise<Pick<DenseGrid, 'values' | 'slope' | 'intercept'>> {
  const [{ crop, source, slope, intercept }] = frames;
  const kindOf = (frame: Frame): string => `${frame.slope} ${frame.intercept} ${storedTypeOf(frame.source)}`;
  const rescale = frames.some((frame) => kindOf(frame) !== kindOf(frames[0]));
  const type = rescale ? 'float32' : storedTypeOf(source);
  checkedBytes({ size: [crop.width, crop.height, frames.length], type });
  const area = crop.width * crop.height;

  let [values, done] = [newValues(type, 0), 0];
  for (const [name, slices] of groupBy([...frames.entries()], ([, frame]) => frame.source.name))
    await naming(name, async () => {
      const readFrame = await openFrames(slices[0][1].source);
      for (const sharing of groupBy(slices, ([, frame]) => String(frame.index)).values()) {
        signal?.throwIfAborted();
        const pixels = await readFrame(sharing[0][1].index);
        // Memory is taken only once a frame has proved to be as large as declared.
        if (values.length === 0) values = newValues(type, area * frames.length);
        for (const [z, frame] of sharing) copySlice(pixels, frame, values.subarray(z * area, (z + 1) * area), rescale);
        onProgress?.(HEADER_SHARE + ((1 - HEADER_SHARE) * (done += sharing.length)) / frames.length);
      }
    });
  return rescale ? { values, slope: 1, intercept: 0 } : { values, slope, intercept };
}

async function readSeries(frames: readonly Frame[], options: ReadOptions): Promise<Volume> {
  const [{ crop, source, series }] = frames;
  const notes = channelNotes({ count: source.samples, meaning: 'colour' });
  const planes = planesOf(frames, notes);
  const timePoints = planes.reduce((least, plane) => Math.min(least, plane.frames.length), Infinity);
  const spare = frames.length - timePoints * planes.length;
  if (spare > 0) notes.push(`Slices that repeat a position but make no whole time point were left out: ${spare}.`);
  const timePoint = chosenTimePoint(timePoints, options);
  const { indexToWorld, resampling } = placePlanes(planes, notes);
  const size = [crop.width, crop.height, (resampling ?? planes).length] as const;
  if (resampling) checkedBytes({ size, type: 'float32' });

  const slices = await readSlices(
    planes.map((plane) => plane.frames[timePoint]),
    options,
  );
  const values = resampling ? resampleSlices(slices.values, crop.width * crop.height, resampling) : slices.values;
  const grid = fieldGrid({ ...slices, values, size, indexToWorld: scaleWorld(indexToWorld, LPS_TO_RAS) });
  const modality = (['CT', 'MR'] as const).find((name) => name === series.modality);
  const { patientInPath } = series;
  const facts = { ...(modality && { modality }), ...(patientInPath >= 0 && { patientInPath }) };
  return volumeOf('dicom', [grid], { notes, timePoints, anatomical: true, ...facts });
}

function nameOf(frames: readonly Frame[]): string {
  const [{ series, crop }] = frames;
  const title = [series.number ?? '', series.modality, series.description].join(' ').replace(/ +/g, ' ').trim();
  return `${title || 'Series'} (${crop.width} × ${crop.height} × ${frames.length})`;
}

export const findDicomSeries: SeriesFinder = async (files, { signal, onProgress }) => {
  const frames = new Map<string, Frame>();
  for (const [i, file] of files.entries()) {
    signal?.throwIfAborted();
    for (const frame of await naming(file.name, async () => framesOf(file.name, await parseDicom(file))))
      frames.set(`${frame.series.uid} ${frame.identity}`, frame);
    onProgress?.((HEADER_SHARE * i) / files.length);
  }
  if (frames.size === 0) throw new InputError('it is DICOM, but holds no image');
  const keyOf = ({ series, crop, source }: Frame): string =>
    `${series.uid} ${series.number} ${crop.width} ${crop.height} ${source.samples}`;
  return [...groupBy([...frames.values()], keyOf).values()]
    .flatMap(stacksOf)
    .sort(([a], [b]) => (a.series.number ?? 0) - (b.series.number ?? 0))
    .map((stack) => ({ name: nameOf(stack), slices: stack.length, read: (options) => readSeries(stack, options) }));
};
