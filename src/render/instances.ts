// A shader has room for 16 volumes. Those that differ only in place and density become instances of one.
import { compose, invert, type Affine } from '../base/affine.ts';
import { InputError } from '../base/errors.ts';
import { groupBy } from '../base/group-by.ts';
import type { LoadedScene } from '../load/assets.ts';
import { channelChoices, channelEntries } from '../load/channels.ts';
import { familyOf } from '../scene/render-settings.ts';
import { isExactShape, type SceneVolume } from '../scene/scene.ts';
import { transformToAffine } from '../scene/transform.ts';

const MOST_VOLUMES = 16;
/** Fewer are quicker to look up one by one. */
const LEAST_INSTANCES = 4;

export interface Instance {
  /** Moves the volume from its own place to this one's. */
  readonly placement: Affine;
  /** Scales the volume's density. */
  readonly density: number;
}

/** A volume that stands for several. Its own place is among its instances. */
export type InstancedVolume = SceneVolume & { readonly instances?: readonly Instance[] };

const mayBeInstance = (entry: SceneVolume): boolean =>
  entry.medium.from === 'density' &&
  channelEntries(channelChoices(entry)).length === 0 &&
  !(entry.medium.colorRamp || entry.boundary || entry.repeat?.length || isExactShape(entry));

function withInstances(members: readonly SceneVolume[]): InstancedVolume {
  const [first] = members;
  const density = Math.max(...members.map(({ medium }) => medium.density));
  const fromOwn = invert(transformToAffine(first.transform));
  const instances = members.map(({ transform, medium }) => ({
    placement: compose(transformToAffine(transform), fromOwn),
    density: medium.density / (density || 1),
  }));
  return { ...first, medium: { ...first.medium, density }, instances };
}

function groupsOf({ scene: { volumes }, assets }: LoadedScene): number[][] {
  const grids = assets.volumes.map(({ grid }) => grid);
  const keyOf = (index: number) => {
    const { medium, interpolation, detail } = volumes[index];
    const alike = [grids.indexOf(grids[index]), { ...medium, density: 1 }, interpolation, detail];
    return JSON.stringify(mayBeInstance(volumes[index]) ? alike : index);
  };
  const least = volumes.length > MOST_VOLUMES ? 2 : LEAST_INSTANCES;
  const groups = [...groupBy([...volumes.keys()], keyOf).values()];
  return groups.flatMap((group) => (group.length >= least ? [group] : group.map((index) => [index])));
}

/** A scene with at most 16 volumes. In the physical modes it has the same picture. */
export function withFewVolumes(loaded: LoadedScene): LoadedScene {
  const { scene, assets } = loaded;
  if (scene.volumes.length < LEAST_INSTANCES) return loaded;
  const groups =
    familyOf(scene.render.mode) === 'physical'
      ? groupsOf(loaded)
      : [...scene.volumes.keys()].slice(0, MOST_VOLUMES).map((index) => [index]);
  if (groups.length > MOST_VOLUMES)
    throw new InputError(
      `the scene has ${groups.length} different volumes, and at most ${MOST_VOLUMES} can be rendered. Any number of ` +
        'copies of a grid count as one, if they differ only in transform and medium.density and have no boundary, colour ramp or further grid',
    );
  const members = groups.map((group) => group.map((index) => scene.volumes[index]));
  return {
    scene: { ...scene, volumes: members.map((own) => (own.length > 1 ? withInstances(own) : own[0])) },
    assets: { ...assets, volumes: groups.map(([first]) => assets.volumes[first]) },
  };
}

/** For what is left out of the scene as it was given. */
export function omissionsFrom({ scene: { volumes, render }, assets }: LoadedScene): string[] {
  const ofMeshes = [...(assets.meshes?.values() ?? [])].flatMap(({ notes }) => notes);
  if (familyOf(render.mode) === 'physical') return ofMeshes;
  return [
    ...ofMeshes,
    ...(volumes.length > MOST_VOLUMES ? [`This mode shows only the first ${MOST_VOLUMES} volumes.`] : []),
    ...(volumes.some(({ repeat }) => repeat?.length) ? ['This mode shows a grid that repeats only once.'] : []),
  ];
}
