// Volumes that share the block's texels are marched together: wgsl/integrators/ray_march/channels.wgsl.
import { ENDLESS, type Interval, type Transfer } from '../../optics/transfer-function.ts';
import { readsGradient } from '../classification/bounds.ts';
import { MOST_COMPONENTS } from '../grids/block-members.ts';
import type { GpuScene } from '../integrator.ts';

/** For each component of a texel, the volume that shows it. */
export type ChannelGroup = readonly (number | undefined)[];

/** The values outside which a transfer function is clear. */
function visibleRange({ opacity }: Transfer): Interval {
  const first = opacity.findIndex(([, alpha]) => alpha > 0);
  if (first < 0) return [ENDLESS, -ENDLESS];
  const last = opacity.findLastIndex(([, alpha]) => alpha > 0);
  const [low, high] = [opacity[first - 1]?.[0] ?? -ENDLESS, opacity[last + 1]?.[0] ?? ENDLESS];
  // A step up holds at its own value, so the range begins at the float before it.
  return [low === opacity[first][0] ? low - Math.max(Math.abs(low) * 2 ** -22, 1e-30) : low, high];
}

/** A group's step knows only the rows of its transfer functions, and its projection only the greatest values. */
function mayGroup({ scene, assets }: GpuScene, transfers: readonly Transfer[]): boolean {
  const { mode, visualization } = scene.render;
  const { filter, classification, blend } = visualization;
  const isPlain = (transfer: Transfer, i: number) =>
    !readsGradient(transfer) &&
    !scene.volumes[i].labels &&
    scene.volumes[i].colorGrid === undefined &&
    !assets.volumes[i].grid.hasMissing;
  if (transfers.length < 2 || filter !== 'trilinear' || !transfers.every(isPlain)) return false;
  if (mode === 'mip') return blend === 'additive' && transfers.every(({ opacity }) => opacity[0][1] === 0);
  return (mode === 'composite' || mode === 'xray') && classification === 'pre-integrated';
}

/** Undefined if each volume needs a ray of its own. `transfers` are those that the mode shows. */
export function channelGroupsOf(gpuScene: GpuScene, transfers: readonly Transfer[]): ChannelGroup[] | undefined {
  if (!mayGroup(gpuScene, transfers)) return undefined;
  const groups: { readonly key: string; readonly volumes: (number | undefined)[] }[] = [];
  for (const [volume, { grid }] of gpuScene.volumes.entries()) {
    const { packed, storedToWorld } = grid;
    if (!packed) return undefined;
    const key = JSON.stringify([packed.firstLayer, storedToWorld]);
    let group = groups.find((each) => each.key === key && each.volumes[packed.component] === undefined);
    if (!group) groups.push((group = { key, volumes: Array<undefined>(MOST_COMPONENTS).fill(undefined) }));
    group.volumes[packed.component] = volume;
  }
  return groups.map(({ volumes }) => volumes);
}

export const membersOf = (group: ChannelGroup): number[] => group.filter((volume) => volume !== undefined);

/** `ChannelGroup` in WGSL. */
export function groupUniform(group: ChannelGroup, { volumes }: GpuScene, transfers: readonly Transfer[]) {
  const shown = group.map((volume) => volume ?? membersOf(group)[0]);
  const ranges = group.map((volume) => (volume === undefined ? [ENDLESS, -ENDLESS] : visibleRange(transfers[volume])));
  const bounded = (value: number) => Math.max(-ENDLESS, Math.min(ENDLESS, value));
  return {
    volumes: shown,
    offsets: shown.map((volume) => volumes[volume].grid.packed?.offset ?? 0),
    scales: shown.map((volume) => volumes[volume].grid.packed?.scale ?? 0),
    leastVisible: ranges.map(([low]) => bounded(low)),
    greatestVisible: ranges.map(([, high]) => bounded(high)),
  };
}
