// Volumes that share the block's texels are looked up together: wgsl/media/channel_groups.wgsl.
import type { ShaderInputs } from '../../gpu/shader.ts';
import { ENDLESS, type Interval, type Transfer } from '../../optics/transfer-function.ts';
import type { SceneVolume } from '../../scene/scene.ts';
import { MOST_COMPONENTS } from '../grids/block-members.ts';
import type { GpuScene } from '../integrator.ts';
import { readsGradient } from './bounds.ts';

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

/** `transfers` are those that the mode shows. Undefined unless all volumes are packed, and need only those rows. */
export function channelGroupsOf(gpuScene: GpuScene, transfers: readonly Transfer[]): ChannelGroup[] | undefined {
  const { scene, assets } = gpuScene;
  const isPlain = ({ labels, colorGrid }: SceneVolume, i: number) =>
    !labels && colorGrid === undefined && !readsGradient(transfers[i]) && !assets.volumes[i].grid.hasMissing;
  if (scene.volumes.length < 2 || !scene.volumes.every(isPlain)) return undefined;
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
function groupUniform(group: ChannelGroup, { volumes }: GpuScene, transfers: readonly Transfer[]) {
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

export const groupInputs = (
  groups: readonly ChannelGroup[],
  gpuScene: GpuScene,
  transfers: readonly Transfer[],
): ShaderInputs => ({
  conditions: { CHANNELS: true },
  constants: { GROUP_COUNT: groups.length },
  bindings: { channelGroups: groups.map((group) => groupUniform(group, gpuScene, transfers)) },
});
