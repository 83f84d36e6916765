import type { Vec3 } from '../../../base/vector.ts';
import { classifyValue, extinctionOf } from '../../../optics/transfer-function.ts';
import { defaultLabel, type Label } from '../../../scene/labels.ts';
import type { Grid } from '../../../volume/grid.ts';
import type { EditedLabels, LabelEdit } from '../../../volume/segmentation/edits.ts';
import { voxelAt } from '../../../volume/segmentation/labels.ts';
import { nearestReader } from '../../../volume/segmentation/sampling.ts';
import type { Stroke } from '../../../volume/segmentation/stroke.ts';
import type { ToolContext } from '../../tool-context.ts';
import { formatNumber, type Range } from '../numbers.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';
import { publishLabels } from './files.ts';
import { nextLabel, voxelCounts, withItem } from './label-set.ts';
import { Labeller } from './labeller.ts';
import { packedVolume } from './packed.ts';

const SOLID_ALPHA = 0.25;
const HOW_TO_REPLACE = 'Turn on “Paint over other labels” to replace it.';

export interface GrowSettings {
  readonly tolerance: number;
  readonly overwrite: boolean;
}

/** What the transfer function already shows is tinted, which keeps its smooth surface. Anything else is filled. */
function firstLook({ grid, entry }: SelectedVolume, seed: Vec3, label: number): Label {
  const transfer = entry.transferFunction;
  const [, , , extinction] = classifyValue(transfer, nearestReader(grid)(...voxelAt(grid.indexToWorld, seed)));
  const shown = extinction > extinctionOf(SOLID_ALPHA, transfer.unitDistance);
  return shown ? { ...defaultLabel(label), style: 'tint', opacity: 1 } : defaultLabel(label);
}

/** Runs label edits one after another, and puts each result in the scene as one step to undo. */
export class Segmenter {
  private readonly labeller = new Labeller();
  private queue: Promise<unknown> = Promise.resolve();
  private lastSeed?: { seed: Vec3; label: number; before?: Grid; after: Grid };

  constructor(private readonly context: ToolContext) {}

  /** Into a new label, unless one is given. */
  grow(seed: Vec3, settings: GrowSettings, into?: number): Promise<void> {
    return this.inTurn((target) => {
      const label = into ?? nextLabel(target);
      return this.growFrom(target, target.labels, seed, label, settings);
    });
  }

  /** Grows the last seed again with other settings, if nothing has changed the labels since. */
  regrow(settings: GrowSettings): Promise<void> {
    return this.inTurn(async (target) => {
      const last = this.lastSeed;
      if (last && last.after === target.labels)
        await this.growFrom(target, last.before, last.seed, last.label, settings);
    });
  }

  /** Label 0 erases. A stroke that changes nothing is no step to undo. */
  paint(stroke: Stroke, label: number, overwrite: boolean): Promise<void> {
    return this.inTurn(async (target) => {
      if (label === 0 && !target.labels) return;
      const edit = { kind: 'stroke', stroke, label, overwrite } as const;
      const result = await this.run(label === 0 ? 'Erasing' : 'Painting', target, target.labels, edit);
      if (result?.changed) await this.publish(target, result, (items) => items);
    });
  }

  /** Into a new label, unless one is given. */
  threshold(settings: Range & { overwrite: boolean }, into?: number): Promise<void> {
    return this.inTurn(async (target) => {
      const label = into ?? nextLabel(target);
      const result = await this.run('Thresholding', target, target.labels, { kind: 'threshold', label, ...settings });
      if (result?.changed) return this.publish(target, result, (items) => items);
      const isBlocked = target.labels && !settings.overwrite;
      if (result)
        this.context.notify(
          isBlocked
            ? `Whatever is in that range has a label. ${HOW_TO_REPLACE}`
            : 'That range adds no voxel to the label.',
        );
    });
  }

  cluster(count: number): Promise<void> {
    return this.inTurn(async (target) => {
      const result = await this.run('Clustering', target, undefined, { kind: 'cluster', count });
      if (!result) return;
      const means = result.means?.slice(1) ?? [];
      if (means.length === 0)
        return this.context.notify('All voxels have the same value, so there is nothing to cluster.');
      // Each cluster is wrapped in the ones below it, which have to be faint for it to show.
      const items = means.map((mean, i) => ({
        ...defaultLabel(i + 1),
        name: `Near ${formatNumber(mean, 3)} ${target.unit}`.trim(),
        opacity: Number((0.6 / 5 ** Math.min(3, means.length - 1 - i)).toPrecision(2)),
      }));
      await this.publish(target, result, () => items);
    });
  }

  erase(label: number): Promise<void> {
    return this.inTurn(async (target) => {
      const result = await this.run('Erasing', target, target.labels, { kind: 'erase', label });
      if (result) await this.publish(target, result, (items) => withItem(items, label));
    });
  }

  /** Frees the worker's copy of the scan, once the edits under way are done. */
  release(): void {
    this.queue = this.queue.then(() => this.labeller.release());
  }

  private async growFrom(
    target: SelectedVolume,
    before: Grid | undefined,
    seed: Vec3,
    label: number,
    settings: GrowSettings,
  ) {
    const result = await this.run('Growing from the seed', target, before, { kind: 'grow', seed, label, ...settings });
    if (!result) return;
    if (result.changed === 0 && before === target.labels)
      return this.context.notify(`That region is labelled already. ${HOW_TO_REPLACE}`);
    const listed = (items: Label[]) => items.find(({ value }) => value === label);
    await this.publish(target, result, (items) =>
      withItem(items, label, listed(items) ?? firstLook(target, seed, label)),
    );
    this.lastSeed = { seed, label, before, after: result.labels };
  }

  private async run(title: string, target: SelectedVolume, labels: Grid | undefined, edit: LabelEdit) {
    const task = this.context.task(title);
    const result = await this.labeller.edit(target.grid, labels, edit, task).finally(() => task.done());
    // The result is stale if another file was opened, or an edit undone, in the meantime.
    const now = selectedVolumeOf(this.context);
    return now?.grid === target.grid && now.labels === target.labels ? result : undefined;
  }

  private async publish(
    { path, stem, volume }: SelectedVolume,
    result: EditedLabels,
    items: (old: Label[]) => Label[],
  ) {
    const file = `${stem}-labels-${crypto.getRandomValues(new Uint32Array(1))[0].toString(36)}.nrrd`;
    voxelCounts.set(result.labels, result.counts);
    publishLabels(this.context, file, packedVolume(result.labels, volume.anatomical));
    const old = selectedVolumeOf(this.context)?.entry.labels ?? { items: [], rim: true };
    await this.context.set([...path, 'labels'], { ...old, path: file, items: items(old.items) });
  }

  private inTurn(job: (target: SelectedVolume) => Promise<void>): Promise<void> {
    const asked = selectedVolumeOf(this.context)?.grid;
    const result = this.queue.then(() => {
      const target = selectedVolumeOf(this.context);
      return target && target.grid === asked ? job(target) : undefined;
    });
    this.queue = result.catch(() => undefined);
    return result;
  }
}
