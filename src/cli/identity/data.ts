// Digests of the voxels, maps and meshes that a picture shows, whatever files they came from.
import { memoised } from '../../base/memo.ts';
import type { LoadedScene } from '../../load/assets.ts';
import { channelEntries, CHANNELS } from '../../load/channels.ts';
import { RECORD_WORDS, type Mesh } from '../../mesh/mesh.ts';
import { partsOf, tableKey } from '../../optics/phase.ts';
import { visibleVolumes } from '../../render/visible-volumes.ts';
import { isClassified } from '../../scene/scene.ts';
import { isShape } from '../../scene/source.ts';
import type { Grid } from '../../volume/grid.ts';
import type { Refinement } from '../../volume/pyramid-tiles.ts';
import { digestJson, withArraysDigested } from './digest.ts';
import { isPhysical } from './settings.ts';

/** Fails to compile when a type gains a field, until that is either digested or named as one that no sample reads. */
type NothingLeft = Record<string, never>;

function fieldsOf(grid: Grid): unknown[] {
  const { name, kind, unit, displayScale, channel, hasMissing, indexToWorld, ...voxels } = grid;
  const common = [kind === 'level-set', indexToWorld.origin, indexToWorld.axes];
  if (voxels.layout === 'dense') {
    const { layout, size, values, slope, intercept, fill, pyramid, ...rest } = voxels;
    rest satisfies NothingLeft;
    return [layout, ...common, size, values, slope, intercept, fill && [fill.min, fill.max]];
  }
  const { layout, background, leafOrigins, leafValues, leafMasks, tiles, ...rest } = voxels;
  rest satisfies NothingLeft;
  const constants = tiles.map(({ origin, side, value }) => [origin, side, value]);
  return [layout, ...common, background, leafOrigins, leafValues, constants];
}

/** Nothing unless the grid is streamed. Then the picture is of the tiles that were read, and of no others. */
function tileFields(grid: Grid, refinement?: Refinement): unknown[] {
  const pyramid = grid.layout === 'dense' ? grid.pyramid : undefined;
  const tiles = pyramid && refinement?.tiles.get(pyramid);
  if (!tiles) return [];
  const levels = pyramid.source.levels.map(({ size, indexToWorld }) => [size, indexToWorld.origin, indexToWorld.axes]);
  const fill = pyramid.fill && [pyramid.fill.min, pyramid.fill.max];
  return [levels, fill, ...tiles.flatMap(({ level, index, values }) => [[level, index], values])];
}

/** Its triangles' hashes are summed, since their order is the BVH's, which a later release may build otherwise. */
function meshFields(mesh: Mesh): unknown[] {
  const { origin, vertices, attributes, triangles, materials, textures, ...derived } = mesh;
  const { bounds, bvh, greatestEmission, notes, ...rest } = derived;
  rest satisfies NothingLeft;
  const sums = new Uint32Array(vertices.length / RECORD_WORDS);
  for (let at = 0; at < triangles.length; at += RECORD_WORDS) {
    let hash = 1;
    for (let i = 1; i < RECORD_WORDS; i++) hash = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) + triangles[at + i];
    sums[triangles[at]] += Math.imul(hash ^ (hash >>> 12), 0x297a2d39);
  }
  const looks = materials.map(({ albedo, emission, albedoTexture, emissionTexture }) => [
    [albedo, emission],
    [albedoTexture, emissionTexture].map((use) => use && [use.texture, use.wrap, use.isNearest]),
  ]);
  return [origin, vertices, attributes, sums, looks, ...textures.flatMap(({ width, texels }) => [width, texels])];
}

const digestFields = async (fields: readonly unknown[]) => digestJson(await withArraysDigested(fields));

/** By the place in the scene that uses them. */
export async function dataDigests(loaded: LoadedScene): Promise<[place: string, digest: string][]> {
  const { scene, assets } = visibleVolumes(loaded);
  const { volumes, images, phaseTables, meshes, cameraFile, refinement, live, hostDepth, ...otherAssets } = assets;
  otherAssets satisfies NothingLeft;
  const digests: [string, string][] = [];
  const digestGrid = memoised((grid: Grid) => digestFields([...fieldsOf(grid), ...tileFields(grid, refinement)]));
  for (const [index, entry] of scene.volumes.entries()) {
    const { volume, grid, channels, labels, ...rest } = volumes[index];
    rest satisfies NothingLeft;
    const grids: [string, Grid | undefined][] = [
      ['grid', isShape(entry.source) ? undefined : grid],
      ['labels', isClassified(scene, entry) ? labels : undefined],
      ...channelEntries(channels).filter(([name]) =>
        CHANNELS[name].isClassified ? isClassified(scene, entry) : isPhysical(scene),
      ),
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
  const digestMesh = memoised((mesh: Mesh) => digestFields(meshFields(mesh)));
  for (const [index, surface] of scene.surfaces.entries()) {
    const mesh = surface.type === 'mesh' && meshes?.get(surface.path);
    if (mesh) digests.push([`surfaces.${index}`, await digestMesh(mesh)]);
  }
  return digests.sort(([a], [b]) => (a < b ? -1 : 1));
}
