import { quote } from '../../base/errors.ts';
import type { LinearImage } from '../../base/image.ts';
import { fileFromBlob, MissingFileError } from '../../formats/format.ts';
import { baseName, folderOf } from '../../formats/paths.ts';
import type { StreamedVolume } from '../../formats/zarr/stored-pyramid.ts';
import { budgetFor } from '../../gpu/budget.ts';
import type { Layer } from '../../load/assets.ts';
import type { DataHost } from '../../load/loader.ts';
import { hasDecoded, type VolumeRequest } from '../../load/volume-grids.ts';
import type { CameraRig } from '../../mesh/camera-rig.ts';
import type { Mesh } from '../../mesh/mesh.ts';
import type { PhaseRows } from '../../optics/phase-table.ts';
import type { BuiltInSource } from '../../scene/source.ts';
import type { Volume } from '../../volume/grid.ts';
import { DataCache } from './data-cache.ts';
import type { Job } from './download.ts';
import type { WorkerRequest } from './messages.ts';
import type { FileSet, NamedBlob } from './file-set.ts';
import { runInWorker, type Companion } from './run-in-worker.ts';

/** Of a dropped pyramid that is read whole, which takes a few seconds. */
const MOST_UNSTREAMED_BYTES = 2 ** 28;

const identities = new WeakMap<object, number>();
let identified = 0;

function identityOf(thing: object): number {
  if (!identities.has(thing)) identities.set(thing, identified++);
  return identities.get(thing) ?? 0;
}

/** Reads what the user has given, in a worker. It is cheap: make one for each load, and share the cache. */
export class BrowserHost implements DataHost {
  constructor(
    private readonly fileSet: FileSet,
    private readonly job: Job = {},
    private readonly cache = new DataCache(0),
  ) {}

  async readVolume(source: VolumeRequest): Promise<Volume> {
    const { path, series, timePoint = 0, axes, assume, fillValue, raw, resolution, vectors, isWhole } = source;
    const reading = [series, timePoint, axes, assume, fillValue, raw, resolution, Boolean(isWhole), source.files];
    const key = this.keyOf(path, reading);
    const read = async (): Promise<Volume> => {
      const files = await (source.files
        ? (await import('./listed-files.ts')).listedFiles(this.fileSet, path, source.files, this.find.bind(this))
        : this.find(path));
      const folder = files.length === 1 && !source.files ? folderOf(path) : `${path}/`;
      const companion = async (name: string, exact?: boolean) =>
        exact
          ? this.fileSet.findInStore(path, name, this.job)
          : (await this.fileSet.find(folder + name, this.job)).at(0);
      const mostLocalBytes = Math.min(MOST_UNSTREAMED_BYTES, budgetFor().decodedBytes / 2);
      const streamAbove = isWhole ? undefined : this.fileSet.streamingThreshold(path, mostLocalBytes);
      const request = { kind: 'volume', files, source: { ...source, streamAbove } } as const;
      const volume = await this.run<StreamedVolume>(request, `Reading ${baseName(path)}`, companion);
      if (!volume.storedPyramid) return volume;
      const [{ streamedFrom }, { decodeInWorker }] = await Promise.all([
        import('./streamed-volume.ts'),
        import('./decode-in-worker.ts'),
      ]);
      return streamedFrom(this.fileSet, source, volume, decodeInWorker);
    };
    return this.fileSet.volumes.get(path) ?? this.cache.get(key, read, (known) => hasDecoded(known, vectors));
  }

  readImage(path: string): Promise<LinearImage> {
    return this.cache.get(this.keyOf(path, 'image'), async () =>
      this.run({ kind: 'image', file: (await this.find(path))[0] }, `Reading ${baseName(path)}`),
    );
  }

  async readPhaseRows(path: string): Promise<PhaseRows> {
    const [{ readPhaseRows }, [file]] = await Promise.all([import('../../formats/phase-table.ts'), this.find(path)]);
    return readPhaseRows(fileFromBlob(file));
  }

  readMesh(path: string): Promise<Mesh> {
    return this.readGltf(path, { kind: 'mesh' });
  }

  readCamera(path: string, name?: string): Promise<CameraRig> {
    return this.readGltf(path, { kind: 'camera', name });
  }

  generate(source: BuiltInSource): Promise<Volume> {
    return this.cache.get(JSON.stringify(source), () =>
      this.run({ kind: 'generate', source }, `Making the ${source.name}`),
    );
  }

  async survey(layer: Layer): Promise<void> {
    return (await import('../../load/automatic/survey.ts')).survey(layer, this.job.signal);
  }

  private readGltf<Result extends object>(path: string, part: { kind: 'mesh' } | { kind: 'camera'; name?: string }) {
    // A texture that was missing may have been given since.
    const others = /\.glb$/i.test(path) ? 0 : this.fileSet.files.size;
    return this.cache.get(this.keyOf(path, [part, others]), async () => {
      const { gltfAt } = await import('./gltf-files.ts');
      const { file, companion } = await gltfAt(path, this.find.bind(this), this.fileSet, this.job);
      return this.run<Result>({ ...part, file }, `Reading ${baseName(file.name)}`, companion);
    });
  }

  /** Local data is known by its files, whatever path they are given under. */
  private keyOf(path: string, reading: unknown): string {
    const local = this.fileSet.findLocal(path);
    const origin = local.length > 0 ? [identityOf(local[0].blob), local.length] : [identityOf(this.fileSet), path];
    return JSON.stringify([origin, reading]);
  }

  private async find(path: string): Promise<readonly NamedBlob[]> {
    const files = await this.fileSet.find(path, this.job);
    if (files.length > 0) return files;
    const message = `the scene needs ${quote(path)}, which was not found with it`;
    throw Object.assign(new MissingFileError(path), { message });
  }

  private run<Result>(request: WorkerRequest, label: string, companion?: Companion) {
    const { signal, onProgress } = this.job;
    onProgress?.(label);
    return runInWorker<Result>(request, { signal, companion, onProgress: (fraction) => onProgress?.(label, fraction) });
  }
}
