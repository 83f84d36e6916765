// Segmentations, atlases and cell masks: grids whose numbers name regions, and measure nothing.
import { eachAxis } from '../../base/vector.ts';
import { distinctColour } from '../../optics/colour-maps.ts';
import { defaultLabel, type Label } from '../../scene/labels.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid } from '../../volume/grid.ts';
import { voxelReader } from '../../volume/voxels.ts';
import { quantilesOf, voxelSampleOf, roundToDigits } from './voxel-sample.ts';

/** Up to this many, labels may lie in any order. */
const FEW_LABELS = 24;
/** A sample with more may come from a grid with more than the renderer numbers. */
const MAX_LABELS = 16384;
const MAX_LISTED = 1024;
/** These have colours of their own without an item. */
const DEFAULT_COLOURS = 10;

/** Each label fills regions. An image in whole numbers does not, or else its neighbouring voxels are close in value. */
function formRegions(grid: Grid, labels: readonly number[]): boolean {
  const { values, indices } = voxelSampleOf(grid);
  const read = voxelReader(grid);
  const ranks = new Map([0, ...labels].map((label, rank) => [label, rank]));
  const [pairs, equal] = [new Float64Array(ranks.size), new Float64Array(ranks.size)];
  let [borders, jumps] = [0, 0];
  values.forEach((value, i) => {
    const rank = ranks.get(value) ?? 0;
    if (rank === 0) return;
    const next = ranks.get(read(...eachAxis((axis) => indices[3 * i + axis] + Number(axis === i % 3))));
    pairs[rank]++;
    if (next === rank) equal[rank]++;
    else if (next !== undefined) [borders, jumps] = [borders + 1, jumps + Math.abs(next - rank)];
  });
  const constancy = quantilesOf(equal.map((count, rank) => count / pairs[rank]).subarray(1))(0.5);
  const isContoured = labels.length > 8 && jumps < Math.max(1.5, labels.length / FEW_LABELS) * borders;
  return constancy > 0.55 && !isContoured;
}

function findLabels(grid: Grid): number[] | undefined {
  const { values } = voxelSampleOf(grid);
  if (grid.kind !== 'field' || !values.every((value) => Number.isInteger(value) && value >= 0 && value < 2 ** 32))
    return undefined;
  const labels = [...new Set(values)].filter((value) => value > 0).sort((a, b) => a - b);
  if (labels.length < 2 || labels.length > MAX_LABELS) return undefined;
  // A phantom of a few materials has large values, or no empty space.
  if (labels.length <= FEW_LABELS && (labels[labels.length - 1] > 255 || !values.includes(0))) return undefined;
  return formRegions(grid, labels) ? labels : undefined;
}

const known = new WeakMap<Grid, number[] | undefined>();

/** The labels in a sample of the grid, rising and without 0; undefined if its values are not labels. */
export function labelValuesOf(grid: Grid): number[] | undefined {
  if (!known.has(grid)) known.set(grid, findLabels(grid));
  return known.get(grid);
}

/** Shows the grid as its own labels, which are never interpolated: between labels 3 and 5 there is no 4. */
export function chooseLabels(values: readonly number[]): VolumeDraft['labels'] {
  const coloured = values.filter((value) => value > DEFAULT_COLOURS).slice(0, MAX_LISTED);
  const items = coloured.map((value, i): Label => {
    const colour = distinctColour(i);
    return { ...defaultLabel(value), color: eachAxis((channel) => roundToDigits(colour[channel], 2)) };
  });
  return { items: [{ ...defaultLabel(0), visible: false }, ...items], rim: false };
}
