// Finds the images of an OME-Zarr store, and reads one: at the finest level that fits, or at a coarse one to stream from.
import { InputError } from '../../base/errors.ts';
import { length } from '../../base/vector.ts';
import { chosenAxes, sizeAlong, SPACE, withFramesAsDepth } from '../axes.ts';
import type { ReadOptions } from '../format.ts';
import { LIMITS } from '../limits.ts';
import { readArray, type StoredArray } from '../stored-array.ts';
import { commonSpace } from '../units.ts';
import { bytesPer, productOf, volumeOf } from '../voxels.ts';
import { BLANK_NOTE, readRegion, regionOf } from './array.ts';
import { blocksIn } from './blocks.ts';
import { listIn, objectIn, textIn } from './json.ts';
import { isImage, levelsOf, omeOf, prefetchLevels } from './pyramid.ts';
import type { ZarrNode, ZarrStore } from './store.ts';
import type { StoredPyramid, StreamedVolume } from './stored-pyramid.ts';
import { bytesIn, storedPyramidOf, streamedLevels, type LaidLevel } from './streamed-levels.ts';

/** Of one time point. The GPU holds this many voxels without halving them. */
const FITTING = { voxels: 2 ** 29, bytes: 2 ** 30 };
const MAX_IMAGES = 2 ** 14;

const pathsIn = (list: unknown): string[] =>
  listIn(list).flatMap((entry) => textIn(entry) ?? textIn(objectIn(entry).path) ?? []);

/** By following what each group lists: a plate its wells, a well its fields, an image its labels. */
export async function imagesUnder(store: ZarrStore, root: ZarrNode): Promise<ZarrNode[]> {
  const groups = [root];
  const seen = new Set([root.folder]);
  const visit = async (folder: string): Promise<boolean> => {
    const node = seen.has(folder) ? undefined : await store.node(folder);
    if (seen.add(folder).size > MAX_IMAGES)
      throw new InputError(`it lists more than the limit of ${MAX_IMAGES} images`);
    return node !== undefined && groups.push(node) > 0;
  };
  for (const group of groups) {
    const { plate, well, labels, 'bioformats2raw.layout': layout } = omeOf(group);
    const listed = [...pathsIn(objectIn(plate).wells), ...pathsIn(objectIn(well).images), ...pathsIn(labels)];
    for (const path of isImage(group) ? ['labels'] : listed) await visit(`${group.folder}${path}/`);
    // bioformats2raw numbers the images of a file from 0.
    if (layout !== undefined && !plate) for (let n = 0; await visit(`${group.folder}${n}/`);) n++;
  }
  return groups.filter(isImage);
}

function fits({ level: { array }, layout: { axes } }: LaidLevel, { resolution = Infinity }: ReadOptions): boolean {
  const sides = SPACE.map((role) => sizeAlong(axes, role));
  const region = regionOf(
    array,
    axes.map(({ role }) => (role === 'time' || role === 'series' ? 0 : undefined)),
  );
  return (
    Math.max(...sides) <= resolution &&
    productOf(sides) <= FITTING.voxels &&
    productOf(region.size) * bytesPer(array.type) <= FITTING.bytes &&
    blocksIn(region, array.shard).count <= LIMITS.files
  );
}

/** Labels are drawn from a grid that is whole, and have no values in between. */
const mayStream = (store: ZarrStore, image: ZarrNode, { streamAbove, resolution }: ReadOptions): boolean =>
  streamAbove !== undefined && resolution === undefined && store.isReachable && !omeOf(image)['image-label'];

/** The first of the levels that are streamed, else the finest that fits, else the coarsest. */
async function chooseLevel(store: ZarrStore, image: ZarrNode, options: ReadOptions) {
  const tried: LaidLevel[] = [];
  const isLarge = (finest: LaidLevel) => !fits(finest, options) || bytesIn(finest) > (options.streamAbove ?? Infinity);
  let streams: boolean | undefined;
  for await (const level of levelsOf(store, image)) {
    // A coarse level may be one slice deep, which does not make its frames a depth.
    const isFlat = sizeAlong((tried[0]?.level ?? level).axes, 'z') === 1;
    const layout = chosenAxes(isFlat ? withFramesAsDepth({ axes: level.axes }) : { axes: level.axes }, options);
    tried.push({ level, layout });
    streams ??= mayStream(store, image, options) && isLarge(tried[0]);
    if (streams && tried.length === 1) await prefetchLevels(store, image);
    if (!streams && fits({ level, layout }, options)) break;
  }
  if (tried.length === 0) throw new InputError('its "multiscales" lists no levels');
  const streamed = streams ? streamedLevels(tried) : [];
  const chosen = streamed.at(-1) ?? tried.find((each) => fits(each, options)) ?? tried[tried.length - 1];
  const sides = ({ layout }: LaidLevel) => SPACE.map((role) => sizeAlong(layout.axes, role)).join(' × ');
  const read = `Level ${tried.indexOf(chosen)} was read, with ${sides(chosen)} voxels`;
  const note =
    streamed.length > 0
      ? `${read}, and gives the statistics; finer levels are streamed, up to ${sides(streamed[0])}.`
      : `${read}; the finest has ${sides(tried[0])}.`;
  return { ...chosen, streamed, notes: chosen === tried[0] ? [] : [note] };
}

export async function readImage(store: ZarrStore, image: ZarrNode, options: ReadOptions): Promise<StreamedVolume> {
  const { level, layout, streamed, notes } = await chooseLevel(store, image, options);
  let storedPyramid: StoredPyramid | undefined;
  const indexToWorld = level.indexToWorld(layout.axes);
  const units = SPACE.map((role) => level.units[layout.axes.findIndex((axis) => axis.role === role)]);
  const {
    displayScale,
    lengthUnit,
    notes: placing,
  } = commonSpace(
    SPACE.map((role, i) => ({
      unit: units[i] ?? units.find(Boolean),
      step: length(indexToWorld.axes[i]),
      size: sizeAlong(layout.axes, role),
    })),
  );
  const array: StoredArray = {
    ...layout,
    type: level.array.type,
    async read(selection) {
      const region = regionOf(level.array, selection);
      if (streamed.length > 0) storedPyramid = storedPyramidOf(store.root, streamed, region.start);
      const { values, isBlank } = await readRegion(store, level.array, region, options);
      if (isBlank) notes.push(BLANK_NOTE);
      return values;
    },
  };
  const facts = { indexToWorld, ...(displayScale && { displayScale }) };
  const { grids, ...contents } = await readArray(array, facts, { ...options, axes: undefined });
  const volume = volumeOf('zarr', grids, { ...contents, lengthUnit, notes: [...notes, ...contents.notes, ...placing] });
  return storedPyramid ? { ...volume, storedPyramid } : volume;
}
