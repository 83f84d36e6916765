// The headers of NIfTI-1, NIfTI-2 and their ancestor Analyze 7.5, after nifti1.h and nifti2.h.
import { InputError } from '../../base/errors.ts';
import { cutOff, hasMagic, viewOf } from '../bytes.ts';
import { bytesPer, decodeValues, type Channels, type StoredType } from '../voxels.ts';

export const NIFTI1_BYTES = 348;
export const NIFTI2_BYTES = 540;

type Field = readonly [offset: number, type: StoredType, count?: number];

export const NIFTI1_FIELDS = {
  dim: [40, 'int16', 8],
  intent: [68, 'int16'],
  datatype: [70, 'int16'],
  bitpix: [72, 'int16'],
  pixdim: [76, 'float32', 8],
  voxOffset: [108, 'float32'],
  scaling: [112, 'float32', 2],
  units: [123, 'uint8'],
  qformCode: [252, 'int16'],
  sformCode: [254, 'int16'],
  quaternion: [256, 'float32', 3],
  qoffset: [268, 'float32', 3],
  srows: [280, 'float32', 12],
} as const satisfies Record<string, Field>;

export type FieldName = keyof typeof NIFTI1_FIELDS;

const NIFTI2_FIELDS: Record<FieldName, Field> = {
  dim: [16, 'int64', 8],
  datatype: [12, 'int16'],
  bitpix: [14, 'int16'],
  pixdim: [104, 'float64', 8],
  voxOffset: [168, 'int64'],
  scaling: [176, 'float64', 2],
  units: [500, 'int32'],
  intent: [504, 'int32'],
  qformCode: [344, 'int32'],
  sformCode: [348, 'int32'],
  quaternion: [352, 'float64', 3],
  qoffset: [376, 'float64', 3],
  srows: [400, 'float64', 12],
};

/** Where SPM keeps the voxel, counted from 1, that lies at the origin of an Analyze image. */
const ANALYZE_ORIGIN: Field = [253, 'int16', 3];

export const DATATYPES = new Map<number, { type: StoredType; channels?: Channels }>([
  [2, { type: 'uint8' }],
  [4, { type: 'int16' }],
  [8, { type: 'int32' }],
  [16, { type: 'float32' }],
  [32, { type: 'float32', channels: { count: 2, meaning: 'vector' } }],
  [64, { type: 'float64' }],
  [128, { type: 'uint8', channels: { count: 3, meaning: 'colour' } }],
  [256, { type: 'int8' }],
  [512, { type: 'uint16' }],
  [768, { type: 'uint32' }],
  [1024, { type: 'int64' }],
  [1280, { type: 'uint64' }],
  [1792, { type: 'float64', channels: { count: 2, meaning: 'vector' } }],
  [2304, { type: 'uint8', channels: { count: 4, meaning: 'colour' } }],
]);

export interface NiftiHeader {
  readonly length: number;
  readonly bigEndian: boolean;
  /** Whether the voxels follow in the same file. */
  readonly single: boolean;
  /** Present only in an Analyze header, whose other fields of placement mean nothing. */
  readonly analyzeOrigin?: readonly number[];
  field(name: FieldName): number[];
}

export function parseHeader(bytes: Uint8Array): NiftiHeader {
  const declared = (little: boolean): number => (bytes.length < 4 ? NIFTI1_BYTES : viewOf(bytes).getInt32(0, little));
  const little = [true, false].find((order) => [NIFTI1_BYTES, NIFTI2_BYTES].includes(declared(order)));
  if (little === undefined) throw new InputError('it does not begin with a NIfTI or Analyze header');
  const length = declared(little);
  if (bytes.length < length) throw cutOff(length, bytes.length);

  const read = ([offset, type, count = 1]: Field): number[] => [
    ...decodeValues(new Uint8Array(bytes.subarray(offset, offset + count * bytesPer(type))), type, !little),
  ];
  const [fields, magicAt, version] = length === NIFTI1_BYTES ? [NIFTI1_FIELDS, 344, 1] : [NIFTI2_FIELDS, 4, 2];
  const single = hasMagic(bytes, `n+${version}`, magicAt);
  const analyze = version === 1 && !single && !hasMagic(bytes, 'ni1', magicAt);
  return {
    length,
    bigEndian: !little,
    single,
    analyzeOrigin: analyze ? read(ANALYZE_ORIGIN) : undefined,
    field: (name) => read(fields[name]),
  };
}
