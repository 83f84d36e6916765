// The one way in to every volume format. A new format is a reader and a line in FORMATS.
import { InputError, quote } from '../base/errors.ts';
import { hasMagic } from './bytes.ts';
import { companionsAmong } from './companions.ts';
import { type InputFile, type ReadOptions, type Series, type SeriesFinder, type VolumeReader } from './format.ts';
import { bunzipped } from './open-companion.ts';
import { gunzipped } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { naming } from './naming.ts';
import { baseName, commonFolder, compareNames, extensionOf, hasShapeInName } from './paths.ts';
import { repaired } from './repair.ts';
import { readChosenSeries } from './series.ts';
import {
  HEAD_BYTES,
  isBmp,
  isBzip2,
  isClassicNetCdf,
  isCube,
  isDatHeader,
  isDicom,
  isHdf5,
  isMetaImage,
  isMgh,
  isMrc,
  isNifti,
  isNpz,
  isOpenDx,
  isParallelVtk,
  isTiff,
  magic,
  text,
  type Signature,
} from './signatures.ts';
import { suspectParRec, unsupportedFormat } from './unsupported.ts';
import { findStores } from './zarr/find-stores.ts';
import type { StreamedVolume } from './zarr/stored-pyramid.ts';

type Format = {
  readonly extensions: readonly string[];
  readonly signature?: Signature;
} & ({ readonly reader: () => Promise<VolumeReader> } | { readonly finder: () => Promise<SeriesFinder> });

const format = (extensions: string, signature: Signature | undefined, reader: () => Promise<VolumeReader>): Format => ({
  extensions: extensions.split(' '),
  signature,
  reader,
});

/** A format that may spread one volume over many files. */
const sliced = (extensions: string, signature: Signature, finder: () => Promise<SeriesFinder>): Format => ({
  extensions: extensions.split(' '),
  signature,
  finder,
});

const RAW = format('.raw .bin .dat', undefined, async () => (await import('./raw.ts')).readRaw);

// prettier-ignore
const PHOTOGRAPHS = [
  sliced('.bmp', isBmp, async () => (await import('./stacks/bmp.ts')).findBmpSeries),
  sliced('.jpg .jpeg', magic('\xff\xd8\xff'), async () => (await import('./stacks/jpeg.ts')).findJpegSeries),
];

// prettier-ignore
const FORMATS: readonly Format[] = [
  sliced('.dcm .dicom .ima', isDicom, async () => (await import('./dicom/dicom.ts')).findDicomSeries),
  format('.nii .hdr', isNifti, async () => (await import('./nifti/nifti.ts')).readNifti),
  format('.img', undefined, async () => (await import('./nifti/nifti.ts')).readNiftiImage),
  format('.nrrd .nhdr', text(/^\s*NRRD00/i), async () => (await import('./nrrd/nrrd.ts')).readNrrd),
  format('.vdb', magic(' BDV'), async () => (await import('./vdb/vdb.ts')).readVdb),
  format('.nvdb', magic('NanoVDB'), async () => (await import('./vdb/nanovdb.ts')).readNanoVdb),
  format('.vol', magic('VOL\x03'), async () => (await import('./mitsuba.ts')).readMitsubaVolume),
  format('.npy', magic('\x93NUMPY'), async () => (await import('./numpy.ts')).readNpy),
  format('.npz', isNpz, async () => (await import('./numpy.ts')).readNpz),
  format('.mrc .map .ccp4 .rec .mrcs .st', isMrc, async () => (await import('./mrc.ts')).readMrc),
  format('.vtk', text(/^\s*#\s*vtk\s+datafile/i), async () => (await import('./vtk/legacy.ts')).readLegacyVtk),
  format('.vti .vtr .vts .vtu .pvti .pvtr .pvts .pvtu', text(/^\s*<[^]*?VTKFile/i), async () => (await import('./vtk/xml.ts')).readVtkXml),
  format('.mha .mhd', isMetaImage, async () => (await import('./metaimage.ts')).readMetaImage),
  sliced('.tif .tiff .btf .lsm .stk', isTiff, async () => (await import('./stacks/tiff.ts')).findTiffSeries),
  sliced('.png', magic('\x89PNG'), async () => (await import('./stacks/png.ts')).findPngSeries),
  RAW,
  format('.dat', isDatHeader, async () => (await import('./dat.ts')).readDatHeader),
  format('.mgh .mgz', isMgh, async () => (await import('./mgh.ts')).readMgh),
  format('.fits .fit .fts .fz', magic('SIMPLE  ='), async () => (await import('./fits/fits.ts')).readFits),
  format('.cube .cub', isCube, async () => (await import('./cube.ts')).readCube),
  format('.dx .dxbin', isOpenDx, async () => (await import('./opendx.ts')).readOpenDx),
  format('.h5 .hdf5 .hdf .he5 .nc4 .vtkhdf', isHdf5, async () => (await import('./hdf5/hdf5.ts')).readHdf5),
  format('.nc .cdf', isClassicNetCdf, async () => (await import('./netcdf/netcdf.ts')).readClassicNetCdf),
  ...PHOTOGRAPHS,
];

/** So few BMP or JPEG files beside others are previews of them. */
const MAX_PREVIEWS = 4;

/** What operating systems and DICOM media leave in folders. */
const IGNORED_FILES = /(^|\/)(__MACOSX\/.*|\.[^/]*|thumbs\.db|desktop\.ini|dicomdir)$/i;

/** In a mixed folder, a file that is a volume counts for more than a few stray pictures. */
const WHOLE_VOLUME_RANK = 32;
/** The first block of bzip2 data ends within this. */
const BZIP2_BLOCK_BYTES = 2 ** 20;

interface Candidate {
  /** Gunzipped. */
  readonly file: InputFile;
  /** Whether `file` is still packed by bzip2, which is slow, and so is undone only for what is read. */
  readonly bzipped: boolean;
  readonly head: Uint8Array;
  /** The format that its content shows. */
  readonly format?: Format;
}

async function examine(given: InputFile, options: ReadOptions): Promise<Candidate> {
  options.signal?.throwIfAborted();
  const file = await gunzipped(given, options);
  const stored = await file.read(0, HEAD_BYTES);
  const bzipped = isBzip2(stored);
  const head = bzipped
    ? (await import('./bzip2.ts')).bunzip2Unsized(await file.read(0, BZIP2_BLOCK_BYTES), HEAD_BYTES)
    : stored;
  return { file, bzipped, head, format: FORMATS.find(({ signature }) => signature?.(head)) };
}

const unpacked = async ({ file, bzipped }: Candidate): Promise<InputFile> =>
  bzipped ? naming(file.name, () => bunzipped(file)) : file;

async function allUnpacked(candidates: readonly Candidate[]): Promise<InputFile[]> {
  const files: InputFile[] = [];
  let bytes = 0;
  for (const candidate of candidates) {
    const file = await unpacked(candidate);
    if (candidate.bzipped) checkLimit('bytes', (bytes += file.size));
    files.push(file);
  }
  return files;
}

const isArchive = ({ head, format }: Candidate): boolean => !format && hasMagic(head, 'PK\x03\x04');

function formatByName({ file, head }: Candidate): Format | undefined {
  if (head.length === 0) return undefined;
  const extension = extensionOf(file.name);
  return (
    FORMATS.find(({ extensions }) => extensions.includes(extension)) ?? (hasShapeInName(file.name) ? RAW : undefined)
  );
}

function refusal(candidates: readonly Candidate[]): InputError {
  if (candidates.length === 0) return new InputError('it holds no files');
  for (const { file, head } of candidates) {
    const advice = head.length > 0 && unsupportedFormat(file.name, head);
    if (advice) return new InputError(`${candidates.length > 1 ? quote(baseName(file.name)) : 'it'} is ${advice}`);
  }
  if (candidates.length > 1) return new InputError(`none of its ${candidates.length} files is a volume or a slice`);
  const [{ head }] = candidates;
  if (head.length === 0) return new InputError('it is empty');
  return new InputError('it is not in a known volume format; if it is raw voxels, give it the extension .raw');
}

/** What was saved in place of the file, by a download that went wrong. */
function checkNotPlaceholder({ head }: Candidate): void {
  if (magic('version https://git-lfs')(head)) throw new InputError('it is a Git LFS pointer; run "git lfs pull"');
  if (text(/^\s*<(!doctype html|html)/i)(head)) throw new InputError('it is a web page, not a volume');
}

/** By content first, and by name only where that cannot mistake a header's data for a volume of its own. */
function sortByFormat(candidates: readonly Candidate[]): Map<Format, Candidate[]> {
  const recognised = candidates.flatMap(({ format }) => format ?? []);
  const seen = new Set(recognised);
  if (seen.size === 0 && candidates.length === 1) checkNotPlaceholder(candidates[0]);
  const onlyPreviews = recognised.length <= MAX_PREVIEWS && recognised.every((format) => PHOTOGRAPHS.includes(format));
  const noHeaders = [...seen].every((format) => 'finder' in format);
  const sorted = new Map<Format, Candidate[]>(FORMATS.map((format) => [format, []]));
  for (const candidate of candidates) {
    const named = formatByName(candidate);
    // A slice that is too damaged to recognise is kept, so that it is refused and not left out in silence.
    const isSlice = named && 'finder' in named && seen.has(named);
    const trusted = onlyPreviews || isSlice || (noHeaders && hasShapeInName(candidate.file.name));
    const found = candidate.format ?? (trusted ? named : undefined);
    if (found) sorted.get(found)?.push(candidate);
  }
  return new Map([...sorted].filter(([, files]) => files.length > 0));
}

async function findSeries(given: readonly InputFile[], options: ReadOptions): Promise<Series[]> {
  checkLimit('files', given.length);
  const { stores, others } = findStores(given, options.companion);
  const files = given.length === 1 ? others : others.filter(({ name }) => !IGNORED_FILES.test(name));
  const candidates: Candidate[] = [];
  const offered = [...given];
  for (const file of files.toSorted((a, b) => compareNames(a.name, b.name)))
    await naming(file.name, async () => {
      const candidate = await examine(file, options);
      // The viewers that come on DICOM media are archives too, under other extensions.
      const wanted = files.length === 1 || extensionOf(file.name) === '.zip';
      if (!(wanted && isArchive(candidate))) return void candidates.push(candidate);
      const entries = await (await import('./zip.ts')).openZip(await unpacked(candidate), options);
      const inside = findStores(entries);
      stores.push(...inside.stores);
      for (const entry of inside.others.toSorted((a, b) => compareNames(a.name, b.name))) {
        offered.push(entry);
        if (!IGNORED_FILES.test(entry.name)) candidates.push(await naming(entry.name, () => examine(entry, options)));
      }
    });

  const sorted = options.raw && candidates.length === 1 ? new Map([[RAW, candidates]]) : sortByFormat(candidates);
  if (sorted.size + stores.length === 0) throw refusal(candidates);
  const root = commonFolder(candidates.map(({ file }) => file.name));
  const series: Series[] = [];
  for (const [format, members] of sorted) {
    if ('finder' in format) {
      const companion = companionsAmong(
        offered,
        commonFolder(members.map(({ file }) => file.name)),
        root,
        options.companion,
      );
      series.push(...(await (await format.finder())(await allUnpacked(members), { ...options, companion })));
    } else
      for (const member of members) {
        const { file, head } = member;
        const companion = companionsAmong(offered, file.name, root, options.companion);
        const read = async (chosen: ReadOptions) => {
          const reading = (await format.reader())(await unpacked(member), { ...chosen, companion });
          return extensionOf(file.name) === '.rec' && !member.format ? reading.catch(suspectParRec) : reading;
        };
        series.push({
          name: file.name.slice(root.length),
          slices: WHOLE_VOLUME_RANK + Number(isParallelVtk(head)),
          read: (chosen) => naming(file.name, () => read(chosen)),
        });
      }
  }
  return [...series, ...stores.map((store) => ({ ...store, slices: WHOLE_VOLUME_RANK }))];
}

/**
 * Reads one file, a header with its data, or the files of a folder or zip archive. `options.companion` is asked for a
 * file only if it is not among `files`, by its path from the folder that they share.
 */
export function readVolume(files: readonly InputFile[], options: ReadOptions = {}): Promise<StreamedVolume> {
  const folder = commonFolder(files.map(({ name }) => name)).slice(0, -1);
  return naming(files.length === 1 ? files[0].name : folder || 'the selection', async () => {
    const volume = repaired(await readChosenSeries(await findSeries(files, options), options), options.fillValue);
    options.signal?.throwIfAborted();
    options.onProgress?.(1);
    return volume;
  });
}
