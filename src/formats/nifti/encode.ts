import { gzipSync } from 'fflate';
import { determinant, type Affine } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { dot, length, normalize, scale } from '../../base/vector.ts';
import type { DenseGrid } from '../../volume/grid.ts';
import { joinBytes, viewOf } from '../bytes.ts';
import { bytesOf, bytesPer, newValues, typeOfValues } from '../voxels.ts';
import { DATATYPES, NIFTI1_BYTES, NIFTI1_FIELDS, type FieldName } from './header.ts';

const LONGEST_SIDE = 2 ** 15 - 1;
const [SCANNER_SPACE, MILLIMETRES] = [1, 2];

/** The last three parts of the rotation's unit quaternion; undefined for a sheared grid, which has none. */
function quaternionOf({ axes }: Affine, handedness: number): number[] | undefined {
  const [x, y, z] = [normalize(axes[0]), normalize(axes[1]), scale(normalize(axes[2]), handedness)];
  if ([dot(x, y), dot(y, z), dot(z, x)].some((cosine) => Math.abs(cosine) > 1e-4)) return undefined;
  // Row i is the quaternion times four times its own part i. The largest is the one least hurt by rounding.
  const rows = [
    [1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]],
    [y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]],
    [z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]],
    [x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]],
  ];
  const best = rows.reduce((a, b) => (Math.hypot(...b) > Math.hypot(...a) ? b : a));
  return best.slice(1).map((part) => (best[0] < 0 ? -part : part) / Math.hypot(...best));
}

/** A NIfTI-1 file: .nii, or .nii.gz with `gzip`. World space is taken to be RAS millimetres. */
export function encodeNifti(grid: DenseGrid, { gzip = false } = {}): Uint8Array<ArrayBuffer> {
  if (Math.max(...grid.size) > LONGEST_SIDE)
    throw new InputError(`NIfTI-1 holds at most ${LONGEST_SIDE} voxels a side`);
  const { origin, axes } = grid.indexToWorld;
  const type = typeOfValues(grid.values);
  const handedness = Math.sign(determinant(grid.indexToWorld));
  const quaternion = quaternionOf(grid.indexToWorld, handedness);
  // Four zeros after the header say that no extensions follow.
  const header = new Uint8Array(NIFTI1_BYTES + 4);
  const fields: Record<FieldName, readonly number[]> = {
    dim: [3, ...grid.size, 1, 1, 1, 1],
    intent: [0],
    datatype: [...DATATYPES].filter(([, known]) => known.type === type && !known.channels).map(([code]) => code),
    bitpix: [8 * bytesPer(type)],
    pixdim: [handedness, ...axes.map(length), 1, 1, 1, 1],
    voxOffset: [header.length],
    scaling: [grid.slope, grid.intercept],
    units: [MILLIMETRES],
    qformCode: [quaternion ? SCANNER_SPACE : 0],
    sformCode: [SCANNER_SPACE],
    quaternion: quaternion ?? [],
    qoffset: origin,
    srows: [0, 1, 2].flatMap((i) => [...axes.map((axis) => axis[i]), origin[i]]),
  };
  for (const [name, [offset, stored]] of Object.entries(NIFTI1_FIELDS)) {
    const numbers = newValues(stored, fields[name as FieldName].length);
    numbers.set(fields[name as FieldName]);
    header.set(bytesOf(numbers), offset);
  }
  viewOf(header).setInt32(0, NIFTI1_BYTES, true);
  header.set(new TextEncoder().encode('n+1'), NIFTI1_BYTES - 4);
  const bytes = joinBytes([header, bytesOf(grid.values)]);
  return gzip ? new Uint8Array(gzipSync(bytes, { level: 3, mtime: 0 })) : bytes;
}
