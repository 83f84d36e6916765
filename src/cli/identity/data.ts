// Digests of the voxels and maps that a picture shows, whatever files they came from.
import { memoised } from '../../base/memo.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { channelEntries } from '../../load/channels.ts';
import { partsOf, tableKey } from '../../optics/phase.ts';
import { isShape } from '../../scene/source.ts';
import type { Grid } from '../../volume/grid.ts';
import { digestJson, withArraysDigested } from './digest.ts';
import { isClassified, isPhysical } from './settings.ts';

/** Fails to compile when a type gains a field, until that is either digested or named as one that no sample reads. */
type NothingLeft = Record<string, never>;

function fieldsOf(grid: Grid): unknown[] {
  const { name, kind, unit, displayScale, hasMissing, indexToWorld, ...voxels } = grid;
  const common = [kind === 'level-set', indexToWorld.origin, indexToWorld.axes];
  if (voxels.layout === 'dense') {
    const { layout, size, values, slope, intercept, fill, ...rest } = voxels;
    rest satisfies NothingLeft;
    return [layout, ...common, size, values, slope, intercept, fill && [fill.min, fill.max]];
  }
  const { layout, background, leafOrigins, leafValues, leafMasks, tiles, ...rest } = voxels;
  rest satisfies NothingLeft;
  const constants = tiles.map(({ origin, side, value }) => [origin, side, value]);
  return [layout, ...common, background, leafOrigins, leafValues, constants];
}

const digestFields = async (fields: readonly unknown[]) => digestJson(await withArraysDigested(fields));

/** By the place in the scene that uses them. */
export async function dataDigests({ scene, assets }: LoadedScene): Promise<[place: string, digest: string][]> {
  const { volumes, images, phaseTables, ...otherAssets } = assets;
  otherAssets satisfies NothingLeft;
  const digests: [string, string][] = [];
  const digestGrid = memoised((grid: Grid) => digestFields(fieldsOf(grid)));
  for (const [index, entry] of scene.volumes.entries()) {
    const { volume, grid, channels, labels, ...rest } = volumes[index];
    rest satisfies NothingLeft;
    const grids: [string, Grid | undefined][] = [
      ['grid', isShape(entry.source) ? undefined : grid],
      ['labels', isClassified(scene, entry) ? labels : undefined],
      ...(isPhysical(scene) ? channelEntries(channels) : []),
    ];
    for (const [role, each] of grids) if (each) digests.push([`volumes.${index}.${role}`, await digestGrid(each)]);
    // Droplets are known by their settings, since the last digits of their table may differ between machines.
    for (const [part, phase] of (isPhysical(scene) ? partsOf(entry.medium.phase) : []).entries()) {
      const table = phase.type === 'table' && phaseTables?.get(tableKey(phase));
      const values = table && table.channels.map((channel) => Float32Array.from(channel));
      if (values) digests.push([`volumes.${index}.phase.${part}`, await digestFields(values)]);
    }
  }
  for (const [index, light] of scene.lights.entries()) {
    const map = light.type === 'environment' && isPhysical(scene) && images.get(light.path);
    if (map) digests.push([`lights.${index}`, await digestFields([map.width, map.height, map.pixels])]);
  }
  return digests.sort(([a], [b]) => (a < b ? -1 : 1));
}
