// An OME-Zarr image, versions 0.1 to 0.5: the same axes at several resolutions. Nothing here reads a voxel.
import { axisAligned, type Affine } from '../../base/affine.ts';
import { InputError, quote } from '../../base/errors.ts';
import { eachAxis } from '../../base/vector.ts';
import type { AxisRole } from '../../volume/axis-roles.ts';
import { SPACE, type Axis } from '../axes.ts';
import { roleByName } from '../variables/roles.ts';
import { forEachConcurrently } from './concurrency.ts';
import { listIn, numberIn, objectIn, textIn, type Json } from './json.ts';
import { arrayMetadata, type ArrayMetadata } from './metadata.ts';
import { omeroChannels } from './omero.ts';
import type { ZarrNode, ZarrStore } from './store.ts';

const MAX_LEVELS = 64;

export interface Level {
  readonly array: ArrayMetadata;
  /** Fastest first, as are `units`. */
  readonly axes: readonly Axis[];
  readonly units: readonly (string | undefined)[];
  /** For the axes with these roles, which a user may have chosen. */
  indexToWorld(axes: readonly Axis[]): Affine;
}

/** Version 0.5 keeps everything under "ome". */
export const omeOf = ({ attributes }: ZarrNode): Json => ({ ...attributes, ...objectIn(attributes.ome) });

export const isImage = (node: ZarrNode): boolean => !node.isArray && listIn(omeOf(node).multiscales).length > 0;

/** Before version 0.3 there were always these five, and in 0.3 each had only a name. */
function axesIn(multiscale: Json, rank: number): Json[] {
  const axes = multiscale.axes === undefined ? [...'tczyx'].slice(-rank) : listIn(multiscale.axes);
  if (axes.length !== rank) throw new InputError(`it names ${axes.length} axes for an array that has ${rank}`);
  return axes.map((axis) => (typeof axis === 'string' ? { name: axis } : objectIn(axis))).reverse();
}

function rolesOf(axes: readonly Json[]): AxisRole[] {
  const named = axes.map(({ name }) => roleByName(textIn(name)));
  const free = SPACE.filter((role) => !named.includes(role));
  return axes.map(({ type }, i) => {
    if (type === 'time' || type === 'channel') return type;
    return named[i] ?? (type === 'space' ? free.shift() : undefined) ?? 'channel';
  });
}

/** The step and the first coordinate of each axis, fastest first, after the transformations in their order. */
function transformed(transformations: readonly unknown[], rank: number): { steps: number[]; firsts: number[] } {
  const [steps, firsts] = [Array<number>(rank).fill(1), Array<number>(rank).fill(0)];
  for (const { scale, translation } of transformations.map(objectIn))
    for (let i = 0; i < rank; i++) {
      const [factor = 1, shift = 0] = [scale, translation].map((list) => numberIn(listIn(list).at(-1 - i)));
      steps[i] *= factor;
      firsts[i] = firsts[i] * factor + shift;
    }
  return { steps, firsts };
}

function datasetsOf(image: ZarrNode) {
  const { datasets } = objectIn(listIn(omeOf(image).multiscales)[0]);
  return listIn(datasets)
    .slice(0, MAX_LEVELS)
    .map(objectIn)
    .map(({ path, coordinateTransformations: own }) => {
      const name = textIn(path) ?? '';
      return { name, own, folder: `${image.folder}${name.replace(/^\.?\/|\/$/g, '')}/` };
    });
}

/** Fetches all levels' metadata side by side, since a far server would take seconds for one after the other. */
export const prefetchLevels = (store: ZarrStore, image: ZarrNode): Promise<void> =>
  forEachConcurrently(datasetsOf(image), async ({ folder }) => void (await store.node(folder)));

/** Finest first. Each level's metadata is fetched only when the one before it has been turned down. */
export async function* levelsOf(store: ZarrStore, image: ZarrNode): AsyncGenerator<Level> {
  const ome = omeOf(image);
  const multiscale = objectIn(listIn(ome.multiscales)[0]);
  const channels = omeroChannels(ome.omero);
  let finest: readonly number[] | undefined;
  for (const { name, folder, own } of datasetsOf(image)) {
    const node = await store.node(folder);
    if (!node?.isArray) throw new InputError(`its level ${quote(name, 60)} was not found`);
    const array = arrayMetadata(node);
    const sizes = array.shape.toReversed();
    finest ??= sizes;
    // Before version 0.4 only the sizes tell how much coarser a level is.
    const implied = { scale: finest.map((side, i) => side / sizes[i]).reverse() };
    const transformations = [...(own ? listIn(own) : [implied]), ...listIn(multiscale.coordinateTransformations)];
    const { steps, firsts } = transformed(transformations, sizes.length);
    const named = axesIn(multiscale, sizes.length);
    yield {
      array,
      axes: rolesOf(named).map((role, i) => ({ role, size: sizes[i], ...(role === 'channel' && channels) })),
      units: named.map(({ unit }) => textIn(unit)),
      indexToWorld(axes) {
        const indices = SPACE.map((role) => axes.findIndex((axis) => axis.role === role));
        return axisAligned(
          eachAxis((i) => steps[indices[i]] ?? 1),
          eachAxis((i) => firsts[indices[i]] ?? 0),
        );
      },
    };
  }
}
