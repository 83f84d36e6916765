// A volume's labels as the scene has them.
import { defaultLabel, type Label } from '../../../scene/labels.ts';
import type { Grid } from '../../../volume/grid.ts';
import { countLabels } from '../../../volume/segmentation/labels.ts';
import { toDense } from '../../../volume/voxels.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';

export const voxelCounts = new WeakMap<Grid, ReadonlyMap<number, number>>();

export function countsOf(labels: Grid | undefined): ReadonlyMap<number, number> {
  if (!labels) return new Map();
  const counts = voxelCounts.get(labels) ?? countLabels(toDense(labels));
  voxelCounts.set(labels, counts);
  return counts;
}

/** Every label that has voxels or an entry, in order and without 0. */
export function labelsOf({ entry, labels }: SelectedVolume): Label[] {
  const listed = new Map(entry.labels?.items.map((item) => [item.value, item]));
  const values = [...new Set([...countsOf(labels).keys(), ...listed.keys()])].filter((value) => value > 0);
  return values.sort((a, b) => a - b).map((value) => listed.get(value) ?? defaultLabel(value));
}

export const nextLabel = (target: SelectedVolume): number => (labelsOf(target).at(-1)?.value ?? 0) + 1;

export const labelIn = ({ entry }: SelectedVolume, value: number): Label =>
  entry.labels?.items.find((item) => item.value === value) ?? defaultLabel(value);

export const nameOf = ({ name, value }: Label): string => name || `Label ${value}`;

export const withItem = (items: readonly Label[], value: number, item?: Label): Label[] =>
  [...items.filter((other) => other.value !== value), ...(item ? [item] : [])].sort((a, b) => a.value - b.value);

/** Undefined takes the label's entry away. */
export function changeLabel(context: ToolContext, value: number, change?: Partial<Label>, options?: EditOptions): void {
  const target = selectedVolumeOf(context);
  if (!target?.entry.labels) return;
  const item = change && { ...labelIn(target, value), ...change };
  void context.set([...target.path, 'labels', 'items'], withItem(target.entry.labels.items, value, item), options);
}
