import { mergeInputs } from '../gpu/shader.ts';
import type { LoadedScene } from '../load/assets.ts';
import { mapChannels } from '../load/channels.ts';
import { cameraInputs } from './camera.ts';
import { clipInputs } from './clip.ts';
import type { GridStore } from './grids/grid-store.ts';
import { gridUses } from './grids/uses.ts';
import type { GpuScene } from './integrator.ts';

/** `store` was made for this scene's `gridUses`. */
export function placeScene(
  loaded: LoadedScene,
  { placed, inputs }: GridStore,
  { width, height, isDraft }: Pick<GpuScene, 'width' | 'height' | 'isDraft'>,
): GpuScene {
  const { scene, assets } = loaded;
  const uses = gridUses(loaded);
  const volumes = assets.volumes.map(({ channels }, volume) => ({
    grid: placed[volume],
    channels: mapChannels(
      channels,
      (_, name) => placed[uses.findIndex((use) => use.volume === volume && use.channel === name)],
    ),
  }));
  const camera = cameraInputs(scene.camera, width, height);
  const host = assets.hostDepth ? { conditions: { HOST_DEPTH: true }, bindings: assets.hostDepth } : {};
  const all = mergeInputs(inputs, camera, clipInputs(scene.clip), host);
  return { scene, assets, volumes, width, height, isDraft, inputs: all };
}
