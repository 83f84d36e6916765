import { dirname, resolve } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import type { LinearImage } from '../base/image.ts';
import { fileFromBytes, type InputFile, type ReadOptions } from '../formats/format.ts';
import { bytesOfUri, EMBEDDED_NAME } from '../formats/gltf/data-uri.ts';
import { commonFolder } from '../formats/paths.ts';
import { readVolume } from '../formats/registry.ts';
import type { StreamedVolume } from '../formats/zarr/stored-pyramid.ts';
import type { Assets } from '../load/assets.ts';
import type { DataHost } from '../load/loader.ts';
import type { VolumeRequest } from '../load/volume-grids.ts';
import type { CameraRig } from '../mesh/camera-rig.ts';
import type { Mesh } from '../mesh/mesh.ts';
import type { PhaseRows } from '../optics/phase-table.ts';
import { isEmbedded } from '../scene/file-placement.ts';
import { pathsOf } from '../scene/paths.ts';
import type { Scene } from '../scene/scene.ts';
import type { BuiltInSource } from '../scene/source.ts';
import { generateVolume } from '../volume/built-in/index.ts';
import { isStreamed, type ChunkSource, type Volume } from '../volume/grid.ts';
import { companionIn, filesAt, isWeb, locate, openFile, statOf } from './disk.ts';

/** Tells, without reading a file, that it is as it was. */
export type Stamp = readonly [path: string, size?: number, modified?: number];

export async function stampOf(path: string): Promise<Stamp> {
  const found = await statOf(path);
  return found ? [resolve(path), found.size, found.mtimeMs] : [resolve(path)];
}

/** Adds to `stamps` each file that it finds. */
const stampingCompanion =
  (folder: string, stamps: Stamp[]): ReadOptions['companion'] =>
  async (name, exact) => {
    const file = await companionIn(folder, name, exact);
    if (file) stamps.push(await stampOf(file.name));
    return file;
  };

export async function readVolumeAt(
  path: string,
  { files: listed, ...options }: ReadOptions & Pick<VolumeRequest, 'files'> = {},
): Promise<{ volume: StreamedVolume; stamps: Stamp[] }> {
  const files = await (listed
    ? Promise.all(listed.map(async (name) => openFile(await locate(path, name))))
    : filesAt(path));
  const names = files.map(({ name }) => name);
  // A folder's own stamp tells of files that come and go, which a list of files does not see.
  const stamps = await Promise.all([...new Set(listed ? names : [path, ...names])].map(stampOf));
  const companion = stampingCompanion(commonFolder(names), stamps);
  return { volume: await readVolume(files, { ...options, companion }), stamps };
}

/** The slow parts of loading, which another thread may do. */
export const READERS = { readVolumeAt, generateVolume };

/** Serves a scene whose paths start from `folder`. */
export class DiskHost implements DataHost {
  private readonly stamps = new Map<string, readonly Stamp[]>();
  /** Apart, since one file may hold both a mesh and the camera, which need different files beside it. */
  private readonly cameraStamps = new Map<string, readonly Stamp[]>();
  private readonly chunkStamps = new WeakMap<ChunkSource, ReadonlyMap<string, Stamp>>();

  constructor(
    readonly folder: string,
    private readonly readers = READERS,
  ) {}

  async readVolume(source: VolumeRequest): Promise<Volume> {
    if (isWeb(source.path)) return (await (await import('./file-set-host.ts')).webHost({})).readVolume(source);
    const options = { ...source, streamAbove: source.isWhole ? undefined : Infinity };
    const { volume, stamps } = await this.readers.readVolumeAt(await locate(this.folder, source.path), options);
    this.stamps.set(source.path, stamps);
    return volume.storedPyramid ? this.streamed(volume, source, stamps) : volume;
  }

  async readImage(path: string): Promise<LinearImage> {
    const { readImage } = await import('../formats/images/read-image.ts');
    return readImage(await this.open(path));
  }

  async readPhaseRows(path: string): Promise<PhaseRows> {
    const { readPhaseRows } = await import('../formats/phase-table.ts');
    return readPhaseRows(await this.open(path));
  }

  async readMesh(path: string): Promise<Mesh> {
    const { readMesh } = await import('../formats/gltf/read-mesh.ts');
    return readMesh(...(await this.openGltf(path, this.stamps)));
  }

  async readCamera(path: string, name?: string): Promise<CameraRig> {
    const { readCamera } = await import('../formats/gltf/read-camera.ts');
    return readCamera(...(await this.openGltf(path, this.cameraStamps)), name);
  }

  generate(source: BuiltInSource): Promise<Volume> {
    return this.readers.generateVolume(source);
  }

  /** Of all the files that were read for a scene, as they were then. With its assets, of the streamed chunks too. */
  stampsOf(scene: Scene, assets?: Assets): Stamp[] {
    const sources = new Set([...(assets?.refinement?.tiles.keys() ?? [])].map(({ source }) => source));
    const streamed = [...sources].flatMap((source) => [...(this.chunkStamps.get(source)?.values() ?? [])]);
    const whole = pathsOf(scene).flatMap((path) =>
      [this.stamps, this.cameraStamps].flatMap((all) => all.get(path) ?? []),
    );
    return [...new Set([...whole, ...streamed])];
  }

  private async streamed(volume: StreamedVolume, options: ReadOptions, read: readonly Stamp[]): Promise<Volume> {
    const { keyReaderOf, withPyramids } = await import('../formats/zarr/chunk-source.ts');
    const { decodeChunk } = await import('../formats/zarr/array.ts');
    const folder = volume.storedPyramid?.folder ?? '';
    const stamps = new Map(read.map((stamp) => [stamp[0], stamp]));
    const find = async (key: string) => {
      // One that is absent is stamped too, since it may be written later.
      const stamp = await stampOf(folder + key);
      if (!stamps.has(stamp[0])) stamps.set(stamp[0], stamp);
      const file = await companionIn(folder, key, true);
      if (!file && !(await statOf(folder || '.')))
        throw new InputError(`${quote(folder)} has gone since it was opened`);
      return file;
    };
    const streamed = withPyramids(volume, options, keyReaderOf(find), decodeChunk);
    for (const grid of streamed.grids) if (isStreamed(grid)) this.chunkStamps.set(grid.pyramid.source, stamps);
    return streamed;
  }

  private async openGltf(
    path: string,
    kept: Map<string, readonly Stamp[]>,
  ): Promise<[InputFile, ReadOptions['companion']]> {
    if (isEmbedded(path)) return [fileFromBytes(EMBEDDED_NAME, bytesOfUri(path)), undefined];
    const located = await locate(this.folder, path);
    const stamps = [await stampOf(located)];
    kept.set(path, stamps);
    return [await openFile(located), stampingCompanion(dirname(located), stamps)];
  }

  private async open(path: string): Promise<InputFile> {
    const located = await locate(this.folder, path);
    this.stamps.set(path, [await stampOf(located)]);
    return openFile(located);
  }
}
