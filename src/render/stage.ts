import { IDENTITY } from '../base/affine.ts';
import { mergeInputs } from '../gpu/shader.ts';
import type { Assets, LoadedScene } from '../load/assets.ts';
import { channelEntries, mapChannels, type ChannelName } from '../load/channels.ts';
import { shapeVolume } from '../load/shapes.ts';
import { transformToAffine } from '../scene/transform.ts';
import type { Grid } from '../volume/grid.ts';
import { cameraInputs } from './camera.ts';
import { clipInputs } from './clip.ts';
import type { GridStore } from './grids/grid-store.ts';
import type { Stage } from './integrator.ts';

/** WGSL has no empty arrays, so a scene with no volume stores a voxel that nothing looks at. */
const [PLACEHOLDER] = shapeVolume({ type: 'box', min: [0, 0, 0], max: [1, 1, 1] }).grids;

/** The volumes' own grids come first, so that each one's slot is its volume's index. */
const gridUses = ({ volumes }: Assets): { grid: Grid; volume: number; channel?: ChannelName }[] => [
  ...volumes.map(({ grid }, volume) => ({ grid, volume })),
  ...volumes.flatMap(({ channels }, volume) =>
    channelEntries(channels).map(([channel, grid]) => ({ grid, volume, channel })),
  ),
];

export function gridsToStore(assets: Assets): Grid[] {
  return assets.volumes.length > 0 ? [...new Set(gridUses(assets).map(({ grid }) => grid))] : [PLACEHOLDER];
}

export function setStage(loaded: LoadedScene, store: GridStore, width: number, height: number): Stage {
  const { scene, assets } = loaded;
  const uses = gridUses(assets).map((use) => ({
    ...use,
    transform: transformToAffine(scene.volumes[use.volume].transform),
  }));
  const { placed, inputs } = store.place(uses.length > 0 ? uses : [{ grid: PLACEHOLDER, transform: IDENTITY }]);
  const volumes = assets.volumes.map(({ channels }, volume) => ({
    grid: placed[volume],
    channels: mapChannels(
      channels,
      (_, name) => placed[uses.findIndex((use) => use.volume === volume && use.channel === name)],
    ),
  }));
  const camera = cameraInputs(scene.camera, width, height);
  return { scene, assets, volumes, width, height, inputs: mergeInputs(inputs, camera, clipInputs(scene.clip)) };
}
