// Classic NetCDF, which is read in place, a time point at a time. NetCDF-4 is HDF5.
import { InputError } from '../../base/errors.ts';
import { spaceThenTime } from '../axes.ts';
import type { InputFile, VolumeReader } from '../format.ts';
import { requireSize, restOf } from '../inflate.ts';
import { LIMITS } from '../limits.ts';
import { arrayInFile } from '../stored-array.ts';
import { MINC } from '../unsupported.ts';
import { NETCDF_FILLS, type Variable } from '../variables/variable.ts';
import { readDataset } from '../variables/volumes.ts';
import { bytesPer, newValues, productOf } from '../voxels.ts';
import { Header, padded, type StoredVariable } from './header.ts';

/** Variables along the unlimited dimension are stored in records, each of which has one step of them all. */
interface Records {
  readonly count: number;
  readonly stride: number;
}

const inRecords = ({ dimensions }: StoredVariable): boolean => dimensions[0]?.size === 0;

/** Of the whole variable, or of one record of it. */
const sizesOf = (variable: StoredVariable): number[] =>
  variable.dimensions.slice(Number(inRecords(variable))).map(({ size }) => size);
const bytesOf = (variable: StoredVariable): number => bytesPer(variable.type) * productOf(sizesOf(variable));

function recordsOf({ variables, records }: Header, fileBytes: number): Records {
  const own = variables.filter(inRecords);
  const stride = own.length === 1 ? bytesOf(own[0]) : own.reduce((sum, each) => sum + padded(bytesOf(each)), 0);
  return { stride, count: records ?? (stride ? Math.max(0, Math.floor((fileBytes - own[0].offset) / stride)) : 0) };
}

function endOf(variable: StoredVariable, { count, stride }: Records): number {
  if (!inRecords(variable)) return variable.offset + bytesOf(variable);
  return count ? variable.offset + (count - 1) * stride + bytesOf(variable) : 0;
}

function variableOf(file: InputFile, stored: StoredVariable, records: Records): Variable {
  const { name, type, offset, attributes } = stored;
  const axes = spaceThenTime(sizesOf(stored).reverse());
  const read: Variable['read'] = async (selection) => {
    const readRecord = (index: number) =>
      arrayInFile(file, offset + index * records.stride, { axes, type, bigEndian: true }).read(selection);
    const chosen = inRecords(stored) ? selection[axes.length] : 0;
    if (chosen !== undefined) return readRecord(chosen);
    const length = productOf(axes.map(({ size }, i) => (selection[i] === undefined ? size : 1)));
    const values = newValues(type, length * records.count);
    for (let index = 0; index < records.count; index++) values.set(await readRecord(index), index * length);
    return values;
  };
  return {
    path: name,
    type,
    read,
    dimensions: stored.dimensions
      .map(({ name, size }, i) => ({ name, size: i === 0 && size === 0 ? records.count : size, coordinates: name }))
      .reverse(),
    attribute: (key) => attributes.get(key),
    defaultFill: NETCDF_FILLS[type],
    unreadable: stored.isText ? 'holds text' : undefined,
  };
}

export const readClassicNetCdf: VolumeReader = async (given, options) => {
  // The variables lie all through the file, which a gzipped one cannot seek in.
  const file = await restOf(given, 0);
  const header = new Header(await file.read(0, LIMITS.headerBytes));
  if (header.variables.some(({ name, attributes }) => name === 'image' && attributes.has('vartype')))
    throw new InputError(`it is ${MINC}`);
  const records = recordsOf(header, file.size);
  await requireSize(
    file,
    header.variables.reduce((end, variable) => Math.max(end, endOf(variable, records)), 0),
  );
  const variables = header.variables.map((variable) => variableOf(file, variable, records));
  return readDataset({ format: 'netcdf', variables }, options);
};
