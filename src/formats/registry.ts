// The one way in to every volume format. A new format is a reader and a line in FORMATS.
import { InputError } from '../base/errors.ts';
import type { Volume } from '../volume/grid.ts';
import { hasMagic } from './bytes.ts';
import { companionsAmong } from './companions.ts';
import type { InputFile, ReadOptions, Series, SeriesFinder, VolumeReader } from './format.ts';
import { gunzipped } from './inflate.ts';
import { checkLimit } from './limits.ts';
import { naming } from './naming.ts';
import { commonFolder, compareNames, extensionOf, hasShapeInName } from './paths.ts';
import { repaired } from './repair.ts';
import { readChosenSeries } from './series.ts';
import {
  HEAD_BYTES,
  isDicom,
  isMetaImage,
  isMrc,
  isNifti,
  isNpz,
  isTiff,
  magic,
  text,
  type Signature,
} from './signatures.ts';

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
  format('.vti .vtu', text(/^\s*<[^]*?VTKFile/i), async () => (await import('./vtk/xml.ts')).readVtkXml),
  format('.mha .mhd', isMetaImage, async () => (await import('./metaimage.ts')).readMetaImage),
  sliced('.tif .tiff .btf .lsm', isTiff, async () => (await import('./stacks/tiff.ts')).findTiffSeries),
  sliced('.png', magic('\x89PNG'), async () => (await import('./stacks/png.ts')).findPngSeries),
  RAW,
];

/** What operating systems and DICOM media leave in folders. */
const CLUTTER = /(^|\/)(__MACOSX\/.*|\.[^/]*|thumbs\.db|desktop\.ini|dicomdir)$/i;

/** In a mixed folder, a file that is a volume counts for more than a few stray pictures. */
const WHOLE_VOLUME_RANK = 32;

interface Candidate {
  /** Gunzipped. */
  readonly file: InputFile;
  readonly head: Uint8Array;
  /** The format that its content shows. */
  readonly format?: Format;
}

async function examine(given: InputFile, options: ReadOptions): Promise<Candidate> {
  options.signal?.throwIfAborted();
  const file = await gunzipped(given, options);
  const head = await file.read(0, HEAD_BYTES);
  return { file, head, format: FORMATS.find(({ signature }) => signature?.(head)) };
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
function sortByFormat(candidates: readonly Candidate[]): Map<Format, InputFile[]> {
  const seen = new Set(candidates.flatMap(({ format }) => format ?? []));
  if (seen.size === 0 && candidates.length === 1) checkNotPlaceholder(candidates[0]);
  const noHeaders = [...seen].every((format) => 'finder' in format);
  const sorted = new Map<Format, InputFile[]>(FORMATS.map((format) => [format, []]));
  for (const candidate of candidates) {
    const named = formatByName(candidate);
    // A slice that is too damaged to recognise is kept, so that it is refused and not left out in silence.
    const isSlice = named && 'finder' in named && seen.has(named);
    const trusted = seen.size === 0 || isSlice || (noHeaders && hasShapeInName(candidate.file.name));
    const found = candidate.format ?? (trusted ? named : undefined);
    if (found) sorted.get(found)?.push(candidate.file);
  }
  return new Map([...sorted].filter(([, files]) => files.length > 0));
}

async function findSeries(given: readonly InputFile[], options: ReadOptions): Promise<Series[]> {
  checkLimit('files', given.length);
  const files = given.length === 1 ? given : given.filter(({ name }) => !CLUTTER.test(name));
  const candidates: Candidate[] = [];
  const offered = [...given];
  for (const file of files.toSorted((a, b) => compareNames(a.name, b.name)))
    await naming(file.name, async () => {
      const candidate = await examine(file, options);
      // The viewers that come on DICOM media are archives too, under other extensions.
      const wanted = files.length === 1 || extensionOf(file.name) === '.zip';
      if (!(wanted && isArchive(candidate))) return void candidates.push(candidate);
      const entries = await (await import('./zip.ts')).openZip(candidate.file, options);
      for (const entry of entries.toSorted((a, b) => compareNames(a.name, b.name))) {
        offered.push(entry);
        if (!CLUTTER.test(entry.name)) candidates.push(await naming(entry.name, () => examine(entry, options)));
      }
    });

  const sorted =
    options.raw && candidates.length === 1 ? new Map([[RAW, [candidates[0].file]]]) : sortByFormat(candidates);
  if (sorted.size === 0) throw refusal(candidates);
  const root = commonFolder(candidates.map(({ file }) => file.name));
  const series: Series[] = [];
  for (const [format, members] of sorted) {
    if ('finder' in format) series.push(...(await (await format.finder())(members, options)));
    else
      for (const file of members) {
        const companion = companionsAmong(offered, file.name, root, options.companion);
        const read = async (chosen: ReadOptions) => (await format.reader())(file, { ...chosen, companion });
        series.push({
          name: file.name.slice(root.length),
          slices: WHOLE_VOLUME_RANK,
          read: (chosen) => naming(file.name, () => read(chosen)),
        });
      }
  }
  return series;
}

/**
 * Reads one file, a header with its data, or the files of a folder or zip archive. `options.companion` is asked for a
 * file only if it is not among `files`, by its path from the folder that they share.
 */
export function readVolume(files: readonly InputFile[], options: ReadOptions = {}): Promise<Volume> {
  const folder = commonFolder(files.map(({ name }) => name)).slice(0, -1);
  return naming(files.length === 1 ? files[0].name : folder || 'the selection', async () => {
    const volume = repaired(await readChosenSeries(await findSeries(files, options), options));
    options.signal?.throwIfAborted();
    options.onProgress?.(1);
    return volume;
  });
}
