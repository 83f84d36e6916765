import { invert, compose, IDENTITY, toRows } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { DenseGrid, Grid, Lattice } from '../grid.ts';
import { gridStatistics } from '../statistics.ts';
import { toDense } from '../voxels.ts';
import { growRegion } from './grow.ts';
import { kMeans } from './k-means.ts';
import { countLabels, labelArray, labelGrid, resampleLabels, voxelAt, type LabelArray } from './labels.ts';
import { strokeRegion, type Stroke } from './stroke.ts';
import type { Task } from './task.ts';
import { thresholdRegion } from './threshold.ts';

/** Gives a label to a region. Other labels are painted over only if `overwrite` is set, and 0 erases. */
export type RegionEdit = { label: number; overwrite: boolean } & (
  | { kind: 'grow'; seed: Vec3; tolerance: number }
  | { kind: 'stroke'; stroke: Stroke }
  | { kind: 'threshold'; min: number; max: number }
);

/** Points are in the scan's own world. */
export type LabelEdit =
  | RegionEdit
  /** Replaces all labels. The lowest cluster, which is usually air, is left unlabelled. */
  | { kind: 'cluster'; count: number }
  | { kind: 'erase'; label: number };

export interface EditedLabels {
  readonly labels: DenseGrid;
  /** How many voxels have another label than before. */
  readonly changed: number;
  /** The voxels of each label. */
  readonly counts: ReadonlyMap<number, number>;
  /** After clustering, the mean value under each label, from 0. */
  readonly means?: readonly number[];
}

/** Runs a task as the part of a longer one that lies between two fractions. */
function* during<T>(from: number, to: number, task: Task<T>): Task<T> {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
    yield from + (to - from) * step.value;
  }
}

/** Files hold placements in 32 bits, so equal lattices differ a little. */
function sameLattice(a: Lattice, b: Lattice): boolean {
  const identity = toRows(IDENTITY);
  const difference = toRows(compose(invert(a.indexToWorld), b.indexToWorld));
  return String(a.size) === String(b.size) && difference.every((x, i) => Math.abs(x - identity[i]) < 1e-4);
}

/** The copy has room for the label `wanted`. */
function* copyOnto(lattice: Lattice, labels: Grid | undefined, wanted = 0): Task<LabelArray> {
  const copy = labelArray(lattice, Math.max(wanted, labels ? Math.round(gridStatistics(labels).max) : 0));
  if (!labels) return copy;
  const plain =
    labels.layout === 'dense' &&
    (labels.values instanceof Uint8Array || labels.values instanceof Uint16Array) &&
    labels.slope === 1 &&
    !labels.hasMissing &&
    labels.intercept === 0;
  if (!plain || !sameLattice(labels, lattice)) return yield* resampleLabels(labels, lattice, copy);
  copy.set(labels.values);
  return copy;
}

function finish(lattice: Lattice, values: LabelArray, changed: number): EditedLabels {
  const labels = labelGrid(lattice, values);
  return { labels, changed, counts: countLabels(labels) };
}

function paint(values: LabelArray, region: Uint8Array, label: number, overwrite: boolean): number {
  let changed = 0;
  for (let voxel = 0; voxel < values.length; voxel++) {
    if (region[voxel] === 0 || values[voxel] === label || (values[voxel] !== 0 && !overwrite)) continue;
    values[voxel] = label;
    changed++;
  }
  return changed;
}

function erase(values: LabelArray, label: number): number {
  let changed = 0;
  for (let voxel = values.indexOf(label); voxel >= 0; voxel = values.indexOf(label, voxel), changed++)
    values[voxel] = 0;
  return changed;
}

function regionOf(scan: DenseGrid, edit: RegionEdit): Task<Uint8Array> {
  if (edit.kind === 'stroke') return strokeRegion(scan, edit.stroke);
  if (edit.kind === 'threshold') return thresholdRegion(scan, edit.min, edit.max);
  const seed = voxelAt(scan.indexToWorld, edit.seed);
  if (!seed.every((index, axis) => index >= 0 && index < scan.size[axis]))
    throw new InputError('the seed is outside the volume');
  return growRegion(scan, seed, edit.tolerance);
}

/** The labels after an edit, as a new grid. All edits but erasing a whole label put them on the scan's lattice. */
export function* editLabels(scan: Grid, labels: Grid | undefined, edit: LabelEdit): Task<EditedLabels> {
  if (edit.kind === 'erase') {
    const lattice = toDense(labels ?? scan);
    const values = yield* copyOnto(lattice, labels);
    return finish(lattice, values, erase(values, edit.label));
  }
  const dense = toDense(scan);
  if (edit.kind === 'cluster') {
    const { means, members } = yield* kMeans(dense, edit.count);
    const grid = labelGrid(dense, members);
    const counts = countLabels(grid);
    return { labels: grid, changed: [...counts.values()].reduce((sum, count) => sum + count, 0), counts, means };
  }
  const region = yield* during(0, 0.8, regionOf(dense, edit));
  const values = yield* during(0.8, 1, copyOnto(dense, labels, edit.label));
  return finish(dense, values, paint(values, region, edit.label, edit.overwrite));
}
