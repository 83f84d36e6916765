import type { LoadedScene } from '../load/assets.ts';
import { channelEntries } from '../load/channels.ts';
import { isVisible } from '../scene/scene.ts';
import type { Grid } from '../volume/grid.ts';

/** Without the hidden volumes, and without what only a list of layers reads, so that editing either keeps the samples. */
export function visibleVolumes({ scene, assets }: LoadedScene): LoadedScene {
  return {
    scene: { ...scene, volumes: scene.volumes.filter(isVisible).map(({ name, visible, ...entry }) => entry) },
    assets: { ...assets, volumes: assets.volumes.filter((_, index) => isVisible(scene.volumes[index])) },
  };
}

export const hiddenGrids = ({ scene, assets }: LoadedScene): Grid[] =>
  assets.volumes.flatMap(({ grid, channels }, index) =>
    isVisible(scene.volumes[index]) ? [] : [grid, ...channelEntries(channels).map(([, each]) => each)],
  );
