// DICOM segmentations (PS3.3 C.8.20): a frame for each segment on each slice, with the empty frames left out.
import { quote } from '../../base/errors.ts';
import { dot, scale, subtract } from '../../base/vector.ts';
import type { DenseGrid, Volume, VoxelArray } from '../../volume/grid.ts';
import type { ReadOptions } from '../format.ts';
import { checkLimit, LIMITS } from '../limits.ts';
import { checkedBytes, chosenTimePoint, fieldGrid, LPS_TO_RAS, newValues, scaleWorld } from '../voxels.ts';
import { normalOf, type Frame, type Segmentation } from './frame.ts';
import { planesAt } from './geometry.ts';
import { storedTypeOf } from './pixels.ts';
import { visitPixels } from './slices.ts';

/** The fraction of a step by which a slice may miss its place. */
const ON_STEP = 0.1;
const MAX_SLICES = 2 ** 13;
const MAX_LISTED = 12;

const sumOf = (numbers: readonly number[]): number => numbers.reduce((sum, number) => sum + number, 0);

/** The step of the image that was segmented: the declared one, else the likeliest that all the slices lie on. */
function stepOf(gaps: readonly number[], finest: number, { spacing, thickness }: Segmentation): number | undefined {
  // The one gap between two thin lesions says nothing of the step.
  const recurs = gaps.filter((gap) => gap < finest * (1 + ON_STEP)).length > 1;
  const isWhole = (steps: number): boolean => steps > 0.5 && Math.abs(steps - Math.round(steps)) <= ON_STEP;
  const fits = (step = NaN): boolean => sumOf(gaps) / step < MAX_SLICES && gaps.every((gap) => isWhole(gap / step));
  return [spacing, recurs ? finest : thickness, finest, thickness, finest / 2, finest / 3].find(fits);
}

/** For each plane, the slices of an even grid that it fills. */
function slicesOf(depths: readonly number[], about: Segmentation, notes: string[]): [first: number, last: number][] {
  const gaps = depths.slice(1).map((depth, z) => depth - depths[z]);
  const finest = gaps.reduce((least, gap) => Math.min(least, gap), Infinity);
  const step = stepOf(gaps, finest, about);
  let z = 0;
  if (step) return depths.map((_, i) => [(z += Math.round((gaps[i - 1] ?? 0) / step)), z]);
  notes.push('The slices are unevenly spaced; each even one takes the nearest, within its thickness.');
  const even = sumOf(gaps) / Math.min(Math.round(sumOf(gaps) / finest), MAX_SLICES);
  const reach = (gap = 0): number => Math.min(gap, Math.max(even, about.thickness ?? 0)) / 2;
  return depths.map((depth, i) => {
    const [nearest, low, high] = [depth, depth - reach(gaps[i - 1]), depth + reach(gaps[i])].map((at) => at / even);
    return [Math.min(Math.round(nearest), Math.ceil(low)), Math.max(Math.round(nearest), Math.floor(high))];
  });
}

/** Binary segments make one label map, and a grid each as well if they overlap. Fractional ones are a grid each. */
export async function readSegmentation(
  frames: readonly Frame[],
  about: Segmentation,
  options: ReadOptions,
): Promise<Pick<Volume, 'notes'> & { grids: DenseGrid[] }> {
  chosenTimePoint(1, options);
  const [{ crop, steps, source, pitch }] = frames;
  const [planes, normal] = [planesAt(frames), normalOf(frames[0])];
  const origin = planes[0].position;
  const depths = planes.map(({ position }) => dot(subtract(position, origin), normal));
  const notes: string[] = [];
  const slices = slicesOf(depths, about, notes);
  const size = [crop.width, crop.height, slices[slices.length - 1][1] + 1] as const;
  const span = subtract(planes[planes.length - 1].position, origin);
  const axes = [...steps, size[2] > 1 ? scale(span, 1 / (size[2] - 1)) : scale(normal, pitch)] as const;
  const indexToWorld = scaleWorld({ origin, axes }, LPS_TO_RAS);

  const numbers = [...new Set(frames.map(({ segment }) => segment))].sort((a, b) => a - b);
  const labelType =
    about.type === 'LABELMAP' ? storedTypeOf(source) : numbers[numbers.length - 1] < 256 ? 'uint8' : 'uint16';
  const area = crop.width * crop.height;
  const placed = planes.flatMap((plane, i) => plane.frames.map((frame) => ({ frame, range: slices[i] })));
  /** Calls `paint` for each pixel of each segment, with the index of its voxel. */
  const paintAll = (paint: (segment: number) => (voxel: number, value: number) => void, progress: ReadOptions) =>
    visitPixels(
      placed.map(({ frame }) => frame),
      progress,
      (i, pixels) => {
        const [first, last] = placed[i].range;
        const put = paint(placed[i].frame.segment);
        for (let z = first; z <= last; z++)
          for (let at = 0; at < area; at++) if (pixels[at]) put(z * area + at, pixels[at]);
      },
    );

  const grids: DenseGrid[] = [];
  const add = (name: string, values: VoxelArray) => grids.push(fieldGrid({ name, size, values, indexToWorld }));
  const bytes = checkedBytes({ size, type: labelType });
  let overlaps = false;
  if (about.type !== 'FRACTIONAL') {
    let labels = newValues(labelType, 0);
    await paintAll((segment) => {
      if (labels.length === 0) labels = newValues(labelType, area * size[2]);
      return (voxel, value) => {
        overlaps ||= about.type === 'BINARY' && labels[voxel] > 0 && labels[voxel] !== segment;
        labels[voxel] = Math.max(labels[voxel], about.type === 'BINARY' ? segment : value);
      };
    }, options);
    add('values', labels);
    const listed = [...about.labels].slice(0, MAX_LISTED).map(([number, label]) => `${number} ${quote(label)}`);
    if (listed.length > 1)
      notes.push(`The values are segments: ${listed.join(', ')}${about.labels.size > MAX_LISTED ? ', …' : ''}.`);
  }
  const fit = numbers.length < LIMITS.grids && bytes * (numbers.length + 1) <= LIMITS.bytes / 4;
  if (overlaps)
    notes.push(
      `Where segments overlap, the higher number is shown.${fit ? ' To see one whole, set "grid" (--grid).' : ''}`,
    );
  if (about.type === 'FRACTIONAL' || (overlaps && fit)) {
    checkLimit('grids', numbers.length);
    checkLimit('bytes', bytes * numbers.length);
    const masks = new Map<number, VoxelArray>();
    await paintAll(
      (segment) => {
        const mask = masks.get(segment) ?? new Uint8Array(area * size[2]);
        masks.set(segment, mask);
        return (voxel, value) => void (mask[voxel] = value);
      },
      overlaps ? { signal: options.signal } : options,
    );
    const isAlone = numbers.length === 1;
    for (const [number, mask] of [...masks].sort(([a], [b]) => a - b))
      add(isAlone ? 'values' : `${number} ${about.labels.get(number) ?? ''}`.trim(), mask);
  }
  return { grids, notes };
}
