import { InputError } from '../../base/errors.ts';
import { eachAxis } from '../../base/vector.ts';
import type { Volume } from '../../volume/grid.ts';
import { componentAxis, spaceThenTime, type Axes, type Axis } from '../axes.ts';
import { MissingFileError, type InputFile, type ReadOptions, type VolumeReader } from '../format.ts';
import { gunzipped } from '../inflate.ts';
import { baseName, hasShapeInName } from '../paths.ts';
import { readRaw } from '../raw.ts';
import { arrayInFile, readArray } from '../stored-array.ts';
import { checkSizes, LPS_BASIS, volumeOf } from '../voxels.ts';
import { DATATYPES, NIFTI2_BYTES, parseHeader, type NiftiHeader } from './header.ts';
import { placeImage } from './placement.ts';

/** Matrices, displacements, vectors, points and quaternions; then FSL's warps and their coefficients. */
const VECTOR_INTENTS = [1004, 1005, 1006, 1007, 1008, 1010, 2006, 2007, 2008, 2009];
const COLOUR_INTENTS = [2003, 2004];
/** ITK and ANTs write their fields with this intent, along their own axes. */
const PLAIN_VECTOR_INTENT = 1007;
const TIME_SERIES_INTENT = 2001;
const isStatistic = (intent: number): boolean => intent >= 2 && intent <= 24;

/** The fourth dimension is time, and the fifth holds the values of one voxel, whose meaning the intent gives. */
function axesOf(sides: readonly number[], intent: number): Axes {
  const axes = spaceThenTime(sides);
  const [fourth = 1, fifth = 1] = sides.slice(3);
  const withRole = (at: number, role: Omit<Axis, 'size'>): Axis[] => axes.with(at, { ...role, size: sides[at] });
  const meaning = COLOUR_INTENTS.includes(intent) ? 'colour' : 'vector';
  const hasComponents = meaning === 'colour' || VECTOR_INTENTS.includes(intent);
  // FSL, and many scripts, put components in the fourth dimension.
  if (fifth === 1)
    return { axes: hasComponents && fourth > 1 && fourth <= 9 ? withRole(3, { role: 'component', meaning }) : axes };
  if (hasComponents) return { axes: withRole(4, { role: 'component', meaning }) };
  if (isStatistic(intent)) return { axes: withRole(4, { role: 'channel', isQuantities: true }) };
  if (intent === TIME_SERIES_INTENT) return { axes };
  const ambiguity = 'The header has no intent that explains its fifth dimension';
  return { axes: fifth === 3 ? withRole(4, { role: 'component' }) : axes, ambiguity };
}

async function readImage(header: NiftiHeader, data: InputFile, options: ReadOptions): Promise<Volume> {
  const [rank, ...dim] = header.field('dim');
  if (!(rank >= 1 && rank <= 7)) throw new InputError(`its header declares ${rank} dimensions`);
  // Some writers count an unused dimension and give it no length.
  const sides = dim.slice(0, rank).map((side, i) => (i >= 3 && side === 0 ? 1 : side));
  checkSizes(sides);
  const [code] = header.field('datatype');
  const datatype = DATATYPES.get(code);
  if (!datatype) throw new InputError(`its voxels have NIfTI data type ${code}, which is not supported`);

  const intent = header.analyzeOrigin ? 0 : header.field('intent')[0];
  const { axes, ambiguity } = axesOf(sides, intent);
  const declaredOffset = Math.floor(header.field('voxOffset')[0]);
  const offset = header.single ? Math.max(declaredOffset, header.length + 4) : declaredOffset;
  const array = arrayInFile(data, offset, {
    axes: [...componentAxis(datatype.channels), ...axes],
    ambiguity,
    type: datatype.type,
    bigEndian: header.bigEndian,
  });

  const [slope, intercept] = header.field('scaling');
  const scaled = Number.isFinite(slope) && slope !== 0 && datatype.channels?.meaning !== 'colour';
  const scaling = scaled ? { slope, intercept: Number.isFinite(intercept) ? intercept : 0 } : {};
  const { indexToWorld, ...placement } = placeImage(
    header,
    eachAxis((i) => sides[i] ?? 1),
    options,
  );
  const basis = intent === PLAIN_VECTOR_INTENT && sides[4] === 3 ? LPS_BASIS : undefined;
  const contents = await readArray(array, { indexToWorld, basis, ...scaling }, options);
  const facts = { ...contents, ...placement, notes: [...contents.notes, ...placement.notes], anatomical: true };
  return volumeOf(header.analyzeOrigin ? 'analyze' : 'nifti', contents.grids, facts);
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
