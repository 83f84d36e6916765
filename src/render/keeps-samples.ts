import type { LoadedScene } from '../load/assets.ts';
import { CHANNEL_NAMES } from '../load/channels.ts';
import type { Scene } from '../scene/scene.ts';
import { visibleVolumes } from './visible-volumes.ts';

/** Everything in a scene that the value of a sample depends on, as text. */
export function samplingKey({ camera, volumes, surfaces, lights, atmosphere, clip, render }: Scene): string {
  const { width, height, samples, denoise, ...sampling } = render;
  return JSON.stringify([camera, volumes, surfaces, lights, atmosphere, clip, sampling]);
}

const dataOf = ({ assets }: LoadedScene): unknown[] => [
  assets.refinement,
  assets.live,
  ...assets.volumes.flatMap(({ grid, channels, labels }) => [
    grid,
    labels,
    ...CHANNEL_NAMES.map((name) => channels[name]),
  ]),
  ...assets.images.values(),
  ...(assets.phaseTables?.values() ?? []),
  ...(assets.meshes?.values() ?? []),
];

/** Everything that the light in a scene depends on, whoever looks at it, to be compared item by item. */
export function lightDependencies(loaded: LoadedScene): unknown[] {
  const { camera, volumes, surfaces, lights, atmosphere, clip, render } = loaded.scene;
  const settings = [volumes, surfaces, lights, atmosphere, clip, render.lightSampling, camera.shutter];
  return [JSON.stringify(settings), ...dataOf(loaded)];
}

export function keepsSamples(...scenes: [before: LoadedScene, after: LoadedScene]): boolean {
  const [before, after] = scenes.map(visibleVolumes);
  if (before.assets.hostDepth !== after.assets.hostDepth) return false;
  const data = dataOf(after);
  return samplingKey(before.scene) === samplingKey(after.scene) && dataOf(before).every((item, i) => item === data[i]);
}

/** Whether the two differ at most in what has changed in place on the GPU: live values, and a host's depths. */
export function keepsSetup(before: LoadedScene, after: LoadedScene): boolean {
  const [{ live, hostDepth }, { assets }] = [before.assets, after];
  return (
    hostDepth?.hostDepths === assets.hostDepth?.hostDepths &&
    live?.size === assets.live?.size &&
    [...(live ?? [])].every(([grid, { range }]) => assets.live?.get(grid)?.range === range) &&
    keepsSamples(before, { ...after, assets: { ...assets, live, hostDepth } })
  );
}
