// DICOM series, from a file a slice or from files of many frames.
import { InputError } from '../../base/errors.ts';
import { groupBy } from '../../base/group-by.ts';
import { length, subtract } from '../../base/vector.ts';
import type { Volume } from '../../volume/grid.ts';
import type { InputFile, ReadOptions, SeriesFinder } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { folderOf } from '../paths.ts';
import { isWanted, withPlanes } from '../vectors.ts';
import { channelNotes, checkedBytes, chosenTimePoint, fieldGrid, LPS_TO_RAS, scaleWorld, volumeOf } from '../voxels.ts';
import { hasColours, readComponent } from './colours.ts';
import { isDirectory, listedFiles } from './directory.ts';
import { parseDicom } from './elements.ts';
import type { Frame } from './frame.ts';
import { framesOf } from './frames.ts';
import { placePlanes, planesAt, planesOf, resampleSlices } from './geometry.ts';
import { readSegmentation } from './segmentation.ts';
import { HEADER_PROGRESS, readSlices } from './slices.ts';
import { volumeNotes } from './volumes.ts';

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

/** Some anonymisers give each slice a series UID of its own, and even a study UID. All else about the slices agrees. */
function rejoined(stacks: readonly Frame[][]): Frame[][] {
  const isLone = ([frame, ...others]: readonly Frame[]): boolean => others.length === 0 && Boolean(frame.position);
  const lone = stacks.filter(isLone).flat();
  const studies = groupBy(lone, ({ series }) => series.studyUid);
  const keyOf = ({ series, crop, source }: Frame): string => {
    const study =
      series.studyUid && studies.get(series.studyUid)?.length !== 1 ? series.studyUid : folderOf(source.name);
    return JSON.stringify([study, series.number, series.modality, series.description, crop, source.samples]);
  };
  const note = 'Each slice has a series UID of its own; they were joined by their number, description and geometry.';
  const joined = [...groupBy(lone, keyOf).values()].flatMap(stacksOf).filter((frames) => planesAt(frames).length > 1);
  const taken = new Set(joined.flat());
  return [
    ...stacks.filter(([frame]) => !taken.has(frame)),
    ...joined.map((frames) => frames.map((frame) => ({ ...frame, note }))),
  ];
}

async function readImages(frames: readonly Frame[], options: ReadOptions) {
  const [{ crop, source, series }] = frames;
  const count = source.photometric === 'PALETTE COLOR' ? 3 : source.samples;
  const inGrey = channelNotes({ count, meaning: 'colour' });
  const notes = [...inGrey];
  const planes = planesOf(frames, notes);
  const timePoints = planes[0].frames.length;
  const spare = frames.length - timePoints * planes.length;
  if (spare > 0) notes.push(`Slices that repeat a position but make no whole time point were left out: ${spare}.`);
  const timePoint = chosenTimePoint(timePoints, options);
  const { indexToWorld, resampling } = placePlanes(planes, notes);
  const size = [crop.width, crop.height, (resampling ?? planes).length] as const;
  if (resampling) checkedBytes({ size, type: 'float32' });

  const chosen = planes.map((plane) => plane.frames[timePoint]);
  const evened = (slices: Awaited<ReturnType<typeof readSlices>>) =>
    resampling ? resampleSlices(slices, crop.width * crop.height, resampling) : slices;
  const grid = fieldGrid({
    ...evened(await readSlices(chosen, options)),
    ...(series.unit && { unit: series.unit }),
    size,
    indexToWorld: scaleWorld(indexToWorld, LPS_TO_RAS),
  });
  const read = { grids: [grid], notes: [...notes, ...volumeNotes(planes[0].frames)], timePoints };
  if (!chosen.every(hasColours)) return read;
  const vector = { name: grid.name, kind: 'colour' } as const;
  if (!isWanted(vector.name, options)) return { ...read, vectors: [vector] };
  checkedBytes({ size, type: 'float32', samples: 3 });
  const colours = [];
  for (const component of [0, 1, 2]) colours.push(evened(await readComponent(chosen, component, options)).values);
  return { ...read, notes: read.notes.slice(inGrey.length), vectors: [withPlanes(vector, grid, colours)] };
}

async function readSeries(frames: readonly Frame[], earlier: readonly string[], options: ReadOptions): Promise<Volume> {
  const { segmentation, patientInPath, modality: named } = frames[0].series;
  const { grids, notes, ...read } =
    segmentation && frames.every(({ position }) => position)
      ? await readSegmentation(frames, segmentation, options)
      : await readImages(frames, options);
  const unused = options.axes ? ['"axes" was not used: DICOM gives each frame its place.'] : [];
  const modality = (['CT', 'MR'] as const).find((name) => name === named);
  return volumeOf('dicom', grids, {
    ...read,
    notes: [...new Set([...earlier, ...frames.flatMap(({ note }) => note ?? []), ...notes, ...unused])],
    anatomical: true,
    ...(modality && { modality }),
    ...(patientInPath >= 0 && { patientInPath }),
  });
}

function nameOf(frames: readonly Frame[]): string {
  const [{ series, crop }] = frames;
  const title = [series.number ?? '', series.modality, series.description].join(' ').replace(/ +/g, ' ').trim();
  return `${title || 'Series'} (${crop.width} × ${crop.height} × ${frames.length})`;
}

/** Those of the files, or, if the only file is a DICOMDIR, of the files that it lists. Copies count once. */
async function framesIn(
  files: readonly InputFile[],
  options: ReadOptions,
  notes: string[],
  listed = false,
): Promise<Frame[]> {
  const frames = new Map<string, Frame>();
  const isAlone = files.length === 1 && !listed;
  for (const [i, file] of files.entries()) {
    options.signal?.throwIfAborted();
    const dicom = await naming(file.name, () => parseDicom(file, !isAlone));
    if (dicom && isAlone && isDirectory(dicom.set)) {
      const directory = await naming(file.name, () => listedFiles(dicom.set, options));
      notes.push(...directory.notes);
      return framesIn(directory.files, options, notes, true);
    }
    for (const frame of dicom ? await naming(file.name, async () => framesOf(file.name, dicom)) : [])
      frames.set(`${frame.series.uid} ${frame.identity}`, frame);
    options.onProgress?.((HEADER_PROGRESS * i) / files.length);
  }
  return [...frames.values()];
}

export const findDicomSeries: SeriesFinder = async (files, options) => {
  const notes: string[] = [];
  const frames = await framesIn(files, options, notes);
  if (frames.length === 0) throw new InputError('it is DICOM, but holds no image');
  // Each segmentation numbers its own segments.
  const keyOf = ({ series, crop, source }: Frame): string =>
    `${series.uid} ${series.number} ${crop.width} ${crop.height} ${source.samples} ${series.segmentation && source.frames > 1 && source.name}`;
  return rejoined([...groupBy(frames, keyOf).values()])
    .flatMap(stacksOf)
    .sort(([a], [b]) => (a.series.number ?? 0) - (b.series.number ?? 0))
    .map((stack) => ({
      name: nameOf(stack),
      slices: stack.length,
      read: (chosen) => readSeries(stack, notes, chosen),
    }));
};
