import { compose, transformBox, type Affine } from '../base/affine.ts';
import type { LinearImage } from '../base/image.ts';
import { boxAround, type Box } from '../base/vector.ts';
import type { PhaseTables } from '../optics/phase.ts';
import type { Scene, VolumeDraft } from '../scene/scene.ts';
import { transformToAffine } from '../scene/transform.ts';
import { contentBox } from '../volume/bounds.ts';
import type { Grid, Volume } from '../volume/grid.ts';
import { channelEntries, CHANNELS, type Channels } from './channels.ts';

/** The data behind one of a scene's volumes. */
export interface VolumeAsset {
  readonly volume: Volume;
  /** The one that its source names. */
  readonly grid: Grid;
  readonly channels: Channels<Grid>;
  readonly labels?: Grid;
}

/** The data that a scene names. What stays the same object from one scene to the next is not uploaded again. */
export interface Assets {
  /** In the order of the scene's volumes. */
  readonly volumes: readonly VolumeAsset[];
  /** Environment maps by their path in the scene. */
  readonly images: ReadonlyMap<string, LinearImage>;
  readonly phaseTables?: PhaseTables;
}

export interface LoadedScene {
  readonly scene: Scene;
  readonly assets: Assets;
}

/** Maps a grid's indices to the world, with the transform that the scene adds. */
export const placement = (entry: VolumeDraft, grid: Grid): Affine =>
  compose(transformToAffine(entry.transform), grid.indexToWorld);

/** The world box around what the volumes hold; a unit cube if they hold nothing. */
export function worldBounds(volumes: readonly VolumeDraft[], assets: Assets): Box {
  const corners = volumes.flatMap((entry, index) => {
    const { grid, channels } = assets.volumes[index];
    const wider = channelEntries(channels).flatMap(([name, each]) => (CHANNELS[name].widensBounds ? each : []));
    return [grid, ...wider].flatMap((each) => {
      const box = contentBox(each);
      return box ? Object.values(transformBox(placement(entry, each), box)) : [];
    });
  });
  return corners.length > 0 ? boxAround(corners) : { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };
}
