// Zarr 2 and 3: the images of OME-Zarr, or else arrays that may have names and coordinates, as xarray writes them.
import { InputError } from '../../base/errors.ts';
import type { Volume } from '../../volume/grid.ts';
import type { InputFile, ReadOptions } from '../format.ts';
import { folderOf } from '../paths.ts';
import { readChosenSeries } from '../series.ts';
import type { Attribute, Variable } from '../variables/variable.ts';
import { readDataset } from '../variables/volumes.ts';
import { decodeValues } from '../voxels.ts';
import { BLANK_NOTE, readRegion, regionOf } from './array.ts';
import { listIn, numberIn, textIn } from './json.ts';
import { arrayMetadata, shapeOf, typeOf } from './metadata.ts';
import { imagesUnder, readImage } from './ome.ts';
import { isImage } from './pyramid.ts';
import { ZarrStore, type ZarrNode } from './store.ts';

function attributeOf({ attributes }: ZarrNode, name: string): Attribute | undefined {
  const parts = Object.hasOwn(attributes, name) ? [attributes[name]].flat() : [];
  const numbers = parts.flatMap((part) => numberIn(part) ?? []);
  if (numbers.length === parts.length && parts.length > 0)
    return (numbers.every((number) => number === (number | 0)) ? Int32Array : Float64Array).from(numbers);
  const texts = parts.flatMap((part) => textIn(part) ?? []);
  // For version 3, xarray writes a float's fill value as its bytes in base64.
  if (name === '_FillValue' && /^[\w+/]{11}=$/.test(texts[0]) && !texts[0].includes('_'))
    return decodeValues(
      Uint8Array.from(atob(texts[0]), (byte) => byte.charCodeAt(0)),
      'float64',
    );
  return texts.length > 0 ? texts : undefined;
}

function variableOf(store: ZarrStore, node: ZarrNode, options: ReadOptions, notes: string[]): Variable {
  const [path, shape, type] = [node.folder.slice(0, -1), shapeOf(node), typeOf(node)];
  const names = listIn(node.metadata.dimension_names ?? node.attributes._ARRAY_DIMENSIONS).map(textIn);
  return {
    path,
    type: type ?? 'uint8',
    unreadable: type ? undefined : 'does not hold real numbers',
    dimensions: shape
      .map((size, i) => ({ size, name: names[i], coordinates: names[i] && folderOf(path) + names[i] }))
      .reverse(),
    // For version 2, xarray keeps _FillValue as the array's own. Zero is only what every other writer leaves there.
    defaultFill: (node.version === 2 && names.length > 0 && numberIn(node.metadata.fill_value)) || undefined,
    attribute: (name) => attributeOf(node, name),
    async read(selection) {
      const array = arrayMetadata(node);
      const { values, isBlank } = await readRegion(store, array, regionOf(array, selection), options);
      if (isBlank && shape.length > 1) notes.push(BLANK_NOTE);
      return values;
    },
  };
}

/** `files` are those at hand under `folder`; `fetch` is asked for any other key. */
export async function readZarr(
  folder: string,
  files: readonly InputFile[],
  fetch: ((key: string) => Promise<InputFile | undefined>) | undefined,
  options: ReadOptions,
): Promise<Volume> {
  const store = new ZarrStore(folder, files, fetch);
  const root = await store.node('');
  if (!root) throw new InputError('it has no zarr.json, .zgroup or .zarray');
  const listed = await imagesUnder(store, root);
  const nodes = root.isArray ? [root] : listed.length > 0 ? listed : await store.descendants(root);
  const images = nodes.filter(isImage);
  if (images.length > 0) {
    const series = images.map((image) => ({
      name: image.folder.slice(0, -1) || 'image',
      slices: 1,
      read: (chosen: ReadOptions) => readImage(store, image, chosen),
    }));
    return readChosenSeries(series, options);
  }

  const notes: string[] = [];
  const variables = nodes.flatMap((node) => (node.isArray ? variableOf(store, node, options, notes) : []));
  if (variables.length === 0)
    throw new InputError('no array was found in it; at an address, open one array, or consolidate its metadata');
  const volume = await readDataset({ format: 'zarr', variables }, options);
  return { ...volume, notes: [...volume.notes, ...notes] };
}
