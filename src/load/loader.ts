import { quote } from '../base/errors.ts';
import { groupBy } from '../base/group-by.ts';
import type { LinearImage } from '../base/image.ts';
import type { CameraRig } from '../mesh/camera-rig.ts';
import type { Mesh } from '../mesh/mesh.ts';
import { tabulate, type PhaseRows, type PhaseTable } from '../optics/phase-table.ts';
import { isTabulated, partsOf, tableKey, type TabulatedPhase } from '../optics/phase.ts';
import { linkOf, type CameraLink } from '../scene/camera.ts';
import type { Scene, SceneDraft, VolumeDraft } from '../scene/scene.ts';
import { isShape, withoutGridChoice, type BuiltInSource, type Source } from '../scene/source.ts';
import { isMesh } from '../scene/surfaces.ts';
import type { Volume } from '../volume/grid.ts';
import type { Assets, CameraFile, Layer, LoadedScene, VolumeAsset } from './assets.ts';
import { completeScene } from './automatic/complete.ts';
import { chooseGrid } from './choose-grid.ts';
import { shapeVolume } from './shapes.ts';
import { gridsOf, hasDecoded, vectorsWanted, type VolumeRequest } from './volume-grids.ts';

/** Where a scene's data comes from: the disk, the network, a drop, a worker. */
export interface DataHost {
  readVolume(source: VolumeRequest): Promise<Volume>;
  readImage(path: string): Promise<LinearImage>;
  readPhaseRows(path: string): Promise<PhaseRows>;
  readMesh(path: string): Promise<Mesh>;
  readCamera(path: string, name?: string): Promise<CameraRig>;
  generate(source: BuiltInSource): Promise<Volume>;
  /** Called before a medium is chosen for a file, by a host whose thread must stay responsive. */
  survey?(layer: Layer): Promise<void>;
}

/** Remembers what the last scene used, and nothing older. */
class RecentCache<T> {
  private kept = new Map<string, T>();

  /** Starts one scene's look-ups; `commit` forgets whatever they did not ask for. */
  open() {
    const used = new Map<string, T>();
    const get = async (key: string, load: () => T | Promise<T>, serves?: (value: T) => boolean): Promise<T> => {
      const known = used.get(key) ?? this.kept.get(key);
      const value = known !== undefined && (serves?.(known) ?? true) ? known : await load();
      used.set(key, value);
      return value;
    };
    return { get, commit: () => void (this.kept = used) };
  }
}

/** Most scenes have nothing for layers.ts to do, and need not download it. */
const mayHaveLayers = ({ volumes }: SceneDraft): boolean =>
  volumes.some(
    ({ source, transferFunction, colorGrid }) =>
      'channels' in source || (!transferFunction && (volumes.length > 1 || colorGrid !== undefined)),
  );

/** Fetches what a scene names and chooses what it leaves out. Loading an edited scene reads only what is new. */
export class AssetLoader {
  private readonly volumes = new RecentCache<Volume>();
  private readonly images = new RecentCache<LinearImage>();
  private readonly tables = new RecentCache<PhaseTable>();
  private readonly meshes = new RecentCache<Mesh>();
  private readonly cameras = new RecentCache<CameraFile>();

  constructor(private readonly host: DataHost) {}

  async load(draft: SceneDraft | Scene): Promise<LoadedScene> {
    const [volumes, images, tables] = [this.volumes.open(), this.images.open(), this.tables.open()];
    const [meshFiles, cameras] = [this.meshes.open(), this.cameras.open()];
    const keyOf = (source: Source) => JSON.stringify(withoutGridChoice(source));
    const named = draft.volumes.flatMap((entry) => vectorsWanted(entry).map((name) => [keyOf(entry.source), name]));
    const bySource = groupBy(named, ([key]) => key);
    const open = (source: Source, isWhole: boolean, ...more: string[]) => {
      const vectors = [...new Set([...(bySource.get(keyOf(source))?.map(([, name]) => name) ?? []), ...more])];
      const serves = (known: Volume) => hasDecoded(known, vectors);
      const read = () => this.read(withoutGridChoice(source), { vectors, isWhole });
      return volumes.get(`${keyOf(source)} ${isWhole && source.type === 'file'}`, read, serves);
    };
    const opened: VolumeAsset[] = [];
    for (const entry of draft.volumes) {
      // A period, like a grid of labels, has no coarser and finer parts.
      const volume = await open(entry.source, Boolean(entry.repeat?.length));
      const path = entry.labels?.path;
      const labels =
        path === undefined ? undefined : chooseGrid(await open({ type: 'file', path }, true), undefined, quote(path));
      const asset = { volume, labels, ...gridsOf(entry, volume) };
      if (!entry.medium && entry.source.type === 'file') await this.host.survey?.({ entry, asset });
      opened.push(asset);
    }
    const maps = new Map<string, LinearImage>();
    for (const light of draft.lights ?? [])
      if (light.type === 'environment')
        maps.set(light.path, await images.get(light.path, () => this.host.readImage(light.path)));
    const phaseTables = new Map<string, PhaseTable>();
    for (const phase of draft.volumes.flatMap(({ medium }) => (medium ? partsOf(medium.phase) : [])))
      if (isTabulated(phase))
        phaseTables.set(tableKey(phase), await tables.get(tableKey(phase), () => this.rowsOf(phase).then(tabulate)));
    const meshes = new Map<string, Mesh>();
    for (const { path } of draft.surfaces.filter(isMesh))
      meshes.set(path, await meshFiles.get(path, () => this.host.readMesh(path)));
    const link = linkOf(draft.camera);
    const cameraFile = link && (await cameras.get(JSON.stringify([link.path, link.name]), () => this.cameraOf(link)));

    const others = { images: maps, phaseTables, meshes, cameraFile };
    const decode = ({ source, repeat }: VolumeDraft, name: string) => open(source, Boolean(repeat?.length), name);
    const layers = mayHaveLayers(draft) ? await import('./layers.ts') : undefined;
    const found = await layers?.withLayers(draft, { volumes: opened, ...others }, decode);
    const { draft: layered = draft, volumes: chosen = opened, origins } = found ?? {};
    const scene = completeScene(layered, { volumes: chosen, ...others });
    // Completing the scene may have lit a fire or found labels, which names more grids.
    const complete = chosen.map((asset, index) => ({ ...asset, ...gridsOf(scene.volumes[index], asset.volume) }));
    const assets: Assets = { volumes: complete, ...others };
    for (const cache of [volumes, images, tables, meshFiles, cameras]) cache.commit();
    return { scene, assets, ...(origins && { origins }) };
  }

  private async cameraOf({ path, name }: CameraLink): Promise<CameraFile> {
    return new (await import('./rigged-camera.ts')).RiggedCamera(await this.host.readCamera(path, name));
  }

  private async rowsOf(phase: TabulatedPhase): Promise<PhaseRows> {
    if (phase.type === 'table') return this.host.readPhaseRows(phase.path);
    const { dropletRows, COLOUR_BANDS, GREY_BANDS } = await import('../optics/droplets.ts');
    return dropletRows(phase, phase.chromatic ? COLOUR_BANDS : GREY_BANDS);
  }

  private read(source: Source, wanted: Pick<VolumeRequest, 'vectors' | 'isWhole'>): Volume | Promise<Volume> {
    if (isShape(source)) return shapeVolume(source);
    return source.type === 'file' ? this.host.readVolume({ ...source, ...wanted }) : this.host.generate(source);
  }
}
