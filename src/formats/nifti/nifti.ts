import { axisAligned, type Affine } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { eachAxis, scale, type Vec3 } from '../../base/vector.ts';
import type { Volume } from '../../volume/grid.ts';
import { MissingFileError, type InputFile, type ReadOptions, type VolumeReader } from '../format.ts';
import { gunzipped } from '../inflate.ts';
import { baseName, hasShapeInName } from '../paths.ts';
import { readRaw } from '../raw.ts';
import { channelNotes, checkSizes, fieldGrid, productOf, readVoxels, scaleWorld, volumeOf } from '../voxels.ts';
import { DATATYPES, NIFTI2_BYTES, parseHeader, type NiftiHeader } from './header.ts';

const MILLIMETRES_PER_UNIT: Partial<Record<number, number>> = { 1: 1000, 3: 0.001 };

function fromQuaternion(header: NiftiHeader, spacing: Vec3): Affine {
  const stored = header.field('quaternion');
  // A half turn has a = 0, which rounding in the other three may overshoot or miss.
  const norm = Math.hypot(...stored);
  const halfTurn = 1 - norm ** 2 < 1e-7;
  const [b, c, d] = halfTurn ? stored.map((part) => part / norm) : stored;
  const a = halfTurn ? 0 : Math.sqrt(1 - norm ** 2);
  const handedness = header.field('pixdim')[0] < 0 ? -1 : 1;
  return {
    origin: eachAxis((i) => header.field('qoffset')[i]),
    axes: [
      scale([a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)], spacing[0]),
      scale([2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)], spacing[1]),
      scale([2 * (b * d + a * c), 2 * (c * d - a * b), a * a + d * d - b * b - c * c], handedness * spacing[2]),
    ],
  };
}

/** As SPM places it: x toward the left, and the origin at the voxel that the header names, else at the centre. */
function placeAnalyze(named: readonly number[], size: Vec3, spacing: Vec3): Affine {
  const usable = named.some(Boolean) && named.every((index, i) => index > -size[i] && index < 2 * size[i]);
  const steps: Vec3 = [-spacing[0], spacing[1], spacing[2]];
  const origin = eachAxis((i) => -steps[i] * (usable ? named[i] - 1 : (size[i] - 1) / 2));
  return axisAligned(steps, origin);
}

function place(header: NiftiHeader, size: Vec3, notes: string[]): Affine {
  const spacing = eachAxis((i) => Math.abs(header.field('pixdim')[i + 1]) || 1);
  if (header.analyzeOrigin) {
    notes.push('Analyze files do not record left and right; the radiological order was assumed.');
    return placeAnalyze(header.analyzeOrigin, size, spacing);
  }
  const rows = header.field('srows');
  const column = (j: number): Vec3 => eachAxis((i) => rows[4 * i + j]);
  let map = axisAligned(spacing);
  if (header.field('sformCode')[0] > 0 && [0, 1, 2].some((j) => column(j).some(Boolean)))
    map = { origin: column(3), axes: [column(0), column(1), column(2)] };
  else if (header.field('qformCode')[0] > 0) map = fromQuaternion(header, spacing);
  else notes.push('The file gives no orientation, so left and right may be swapped.');
  const unit = MILLIMETRES_PER_UNIT[header.field('units')[0] & 7] ?? 1;
  return scaleWorld(map, [unit, unit, unit]);
}

async function readImage(header: NiftiHeader, data: InputFile, options: ReadOptions): Promise<Volume> {
  const [rank, ...dim] = header.field('dim');
  if (!(rank >= 1 && rank <= 7)) throw new InputError(`its header declares ${rank} dimensions`);
  // Some writers count an unused dimension and give it no length.
  const sides = dim.slice(0, rank).map((side, i) => (i >= 3 && side === 0 ? 1 : side));
  checkSizes(sides);
  const size = eachAxis((i) => sides[i] ?? 1);
  const timePoints = productOf(sides.slice(3));
  const [code] = header.field('datatype');
  const datatype = DATATYPES.get(code);
  if (!datatype) throw new InputError(`its voxels have NIfTI data type ${code}, which is not supported`);

  const notes = channelNotes(datatype.channels);
  const indexToWorld = place(header, size, notes);
  const declaredOffset = Math.floor(header.field('voxOffset')[0]);
  const offset = header.single ? Math.max(declaredOffset, header.length + 4) : declaredOffset;
  const layout = { ...datatype, size, timePoints, bigEndian: header.bigEndian };
  const values = await readVoxels(data, offset, layout, options);

  const [slope, intercept] = header.field('scaling');
  const scaled = Number.isFinite(slope) && slope !== 0 && datatype.channels?.meaning !== 'colour';
  const scaling = scaled ? { slope, intercept: Number.isFinite(intercept) ? intercept : 0 } : {};
  const grid = fieldGrid({ size, values, indexToWorld, ...scaling });
  return volumeOf(header.analyzeOrigin ? 'analyze' : 'nifti', [grid], { notes, timePoints, anatomical: true });
}

/** The other half of a pair, which may differ from this one in letter case and in being gzipped. */
async function openOtherHalf(file: InputFile, extension: string, options: ReadOptions): Promise<InputFile> {
  const [, stem, own = '', gz = ''] = /^(.*?)(\.[^.]*?)??(\.gz)?$/is.exec(baseName(file.name)) ?? [];
  const cases = /[A-Z]/.test(own) ? [extension.toUpperCase(), extension] : [extension, extension.toUpperCase()];
  const names = [...new Set([gz, '', '.gz'])].flatMap((suffix) => cases.map((ending) => stem + ending + suffix));
  for (const name of names) {
    const found = await options.companion?.(name);
    if (found) return gunzipped(found, options);
  }
  throw new MissingFileError(names[0]);
}

/** Reads a .nii file, or a pair from its .hdr. */
export const readNifti: VolumeReader = async (file, options) => {
  const header = parseHeader(await file.read(0, NIFTI2_BYTES));
  const single = header.single && !(/\.hdr(\.gz)?$/i.test(file.name) && file.size <= header.length + 4);
  return readImage({ ...header, single }, single ? file : await openOtherHalf(file, '.img', options), options);
};

/** Reads a pair from its .img. */
export const readNiftiImage: VolumeReader = async (file, options) => {
  if (hasShapeInName(file.name) && !(await openOtherHalf(file, '.hdr', options).catch(() => false)))
    return readRaw(file, options);
  const header = parseHeader(await (await openOtherHalf(file, '.hdr', options)).read(0, NIFTI2_BYTES));
  return readImage({ ...header, single: false }, file, options);
};
