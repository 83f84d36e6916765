// HDF5, and NetCDF-4, which is HDF5 with a dimension scale on every axis.
import { InputError, quote } from '../../base/errors.ts';
import { formatCount } from '../bytes.ts';
import type { ReadOptions, VolumeReader } from '../format.ts';
import { restOf } from '../inflate.ts';
import { checkLimit } from '../limits.ts';
import { baseName } from '../paths.ts';
import { MINC } from '../unsupported.ts';
import { NETCDF_FILLS, textOf, type Dimension, type Variable } from '../variables/variable.ts';
import { readDataset } from '../variables/volumes.ts';
import { decodeValues } from '../voxels.ts';
import { placedByAttributes } from './conventions.ts';
import { Hdf5File, type Metadata } from './library.ts';
import { attributesOf, elementOf, readValues, type Attributes } from './objects.ts';

const [GROUP, DATASET] = [0, 1];
/** Deflate, shuffle, Fletcher-32, SZIP, N-bit and scale-offset. Higher numbers are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;
const PLUG_INS = new Map([
  [307, 'bzip2'],
  [32000, 'LZF'],
  [32001, 'Blosc'],
  [32004, 'LZ4'],
  [32008, 'Bitshuffle'],
  [32013, 'ZFP'],
  [32015, 'Zstandard'],
]);

/** Group by group, each in the order of creation where the file tracks that. Links to elsewhere are only counted. */
function listDatasets(file: Hdf5File): { paths: string[]; external: number } {
  return file.call((h5, id) => {
    // Unlike a walk from group to group, this ends even if they form a ring.
    const links = h5.get_names(id, '/', true);
    checkLimit('arrays', links.length);
    const own = links.filter((path) => h5.get_external_link(id, path).filename === undefined);
    const types = new Map(own.map((path) => [path, h5.get_symbolic_link(id, path) ? -1 : h5.get_type(id, path)]));
    const groups = ['', ...own.filter((path) => types.get(path) === GROUP).map((path) => `${path}/`)];
    const paths = groups.flatMap((group) => h5.get_names(id, `/${group}`, false).map((name) => group + name));
    return { paths: paths.filter((path) => types.get(path) === DATASET), external: links.length - own.length };
  });
}

class Contents {
  readonly #attributes = new Map<string, Attributes>();

  constructor(
    private readonly file: Hdf5File,
    private readonly options: ReadOptions,
  ) {}

  attributes(path: string): Attributes {
    const attributes = this.#attributes.get(path) ?? attributesOf(this.file, `/${path}`);
    this.#attributes.set(path, attributes);
    return attributes;
  }

  /** None for what can be neither a volume nor coordinates. */
  variable(path: string, isNetCdf: boolean): Variable[] {
    const metadata = this.file.call((h5, id) => h5.get_dataset_metadata(id, path));
    const shape = metadata.shape ?? [];
    if (shape.length !== 1 && shape.length < 3) return [];
    const attributes = this.attributes(path);
    if (textOf(attributes, 'NAME')?.startsWith('This is a netCDF dimension but not')) return [];
    const element = elementOf(metadata);
    const { type, count } = element ?? { type: 'uint8', count: 1 };
    const components = count > 1 ? [{ size: count, name: 'component' }] : [];
    const read: Variable['read'] = async (selection) => {
      const own = selection.slice(components.length).reverse();
      const values = decodeValues(await readValues(this.file, path, metadata, own, this.options), type);
      const chosen = count > 1 ? selection[0] : undefined;
      return chosen === undefined ? values : values.filter((_, i) => i % count === chosen);
    };
    const dimensions = [...components, ...(shape.length === 1 ? [{ size: shape[0] }] : this.#dimensions(path, shape))];
    const unreadable = element ? this.#whyUnreadable(path, metadata) : 'does not hold numbers';
    const defaultFill = isNetCdf ? NETCDF_FILLS[type] : undefined;
    return [{ path, type, dimensions, attribute: attributes.attribute, defaultFill, unreadable, read }];
  }

  #dimensions(path: string, shape: readonly number[]): readonly Dimension[] {
    const attributes = this.attributes(path);
    const labels = attributes.attribute('DIMENSION_LABELS');
    const hasScales = attributes.has('DIMENSION_LIST');
    const dimensions = shape.map((size, i): Dimension => {
      const scale = hasScales ? this.file.call((h5, id) => h5.get_attached_scales(id, path, i)).at(0) : undefined;
      return { size, name: labels?.[i]?.toString() || (scale && baseName(scale)), coordinates: scale?.slice(1) };
    });
    const parts = path.split('/');
    const parents = (up: number) => this.attributes(parts.slice(0, Math.max(0, parts.length - up)).join('/'));
    return placedByAttributes(dimensions.reverse(), path, parents);
  }

  #whyUnreadable(path: string, { virtual_sources: sources }: Metadata): string | undefined {
    const other = sources?.find(({ file_name }) => file_name !== '.');
    if (other) return `is virtual, with data in ${quote(other.file_name, 60)}; join them with "h5repack -l CONTI"`;
    const filters = this.file.call((h5, id) => h5.get_dataset_filters(id, path));
    const plugIn = filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (!plugIn) return undefined;
    const name = PLUG_INS.get(plugIn.id) ?? `filter ${plugIn.id}`;
    return `is compressed with ${name}, which is a plug-in of HDF5; write it with gzip, or run "h5repack -f GZIP=4"`;
  }
}

export const readHdf5: VolumeReader = async (given, options) => {
  const source = given.readSync ? given : await restOf(given, 0);
  const file = await Hdf5File.open(source);
  const { paths, external } = listDatasets(file);
  if (paths.some((path) => path.startsWith('minc-2.0/'))) throw new InputError(`it is ${MINC}`);
  const contents = new Contents(file, options);
  const isNetCdf =
    contents.attributes('').has('_NCProperties') ||
    paths.some((path) => contents.attributes(path).has('_Netcdf4Dimid'));
  const variables = paths.flatMap((path) => contents.variable(path, isNetCdf));
  const notes = external ? [`Links to other files were not followed: ${formatCount(external)}.`] : [];
  if (external && variables.length === 0) throw new InputError('it holds only links to other files; open one of those');
  return readDataset({ format: isNetCdf ? 'netcdf' : 'hdf5', variables, storedBytes: source.size, notes }, options);
};
