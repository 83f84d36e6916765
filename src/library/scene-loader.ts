import type { LoadedScene } from '../load/assets.ts';
import type { DataHost } from '../load/loader.ts';
import { SequenceLoader } from '../load/sequence.ts';
import { framesAmong, isNumbered } from '../scene/numbering.ts';
import { parseScene } from '../scene/parse.ts';
import { pathsOf } from '../scene/paths.ts';
import type { Scene, SceneDraft, SceneInput } from '../scene/scene.ts';
import type { Job } from './host/download.ts';
import { FileSet } from './host/file-set.ts';
import { loadScene } from './load-scene.ts';
import type { HostFactory, Platform } from './platform.ts';
import { addToFileSet, isSceneObject, sourceOpener, type Source, type VolumeData } from './sources.ts';

export interface LoadOptions {
  readonly signal?: AbortSignal;
  /** While files are fetched and read. The fraction is undefined when it cannot be told. */
  readonly onProgress?: (progress: { readonly task: string; readonly fraction?: number }) => void;
}

export interface SceneOptions extends LoadOptions {
  /** Data for paths in the scene. It is kept for as long as later scenes name those paths. */
  readonly files?: Readonly<Record<string, VolumeData>>;
}

/** A scene whose data is at hand. */
export interface PreparedScene {
  /** Complete, with its animation. */
  readonly scene: Scene;
  /** The same for callers, whose edits must not reach what the next scene is compared with. */
  readonly copy: Scene;
  /** The frame to show. */
  readonly loaded: LoadedScene;
  /** Makes this the scene that later ones build on. */
  commit(): void;
}

export type Loading = (options: LoadOptions) => Promise<PreparedScene>;

/** A call with a wrong argument fails in its turn, as any other does. */
function deferringFaults(take: () => Loading): Loading {
  try {
    return take();
  } catch (fault) {
    return () => Promise.reject(fault as Error);
  }
}

/** What overrides a scene before its camera is chosen. */
type Adjustment = (draft: SceneDraft) => SceneDraft;

/** Loads one scene after another, and remembers where their paths lead. Loadings must not overlap. */
export class SceneLoader {
  private hostFactories = new Map<string, HostFactory>();
  private loader?: SequenceLoader;
  private loading: { job: Job; hostFactories: ReadonlyMap<string, HostFactory> } = {
    job: {},
    hostFactories: this.hostFactories,
  };

  private readonly host: DataHost = {
    readVolume: async (source) => (await this.hostFor(source.path)).readVolume(source),
    readImage: async (path) => (await this.hostFor(path)).readImage(path),
    readPhaseRows: async (path) => (await this.hostFor(path)).readPhaseRows(path),
    readMesh: async (path) => (await this.hostFor(path)).readMesh(path),
    readCamera: async (path, name) => (await this.hostFor(path)).readCamera(path, name),
    generate: async (source) => (await this.hostFor('')).generate(source),
  };

  constructor(
    private readonly platform: Platform,
    private readonly adjust: Adjustment,
  ) {}

  /** Copies now whatever its caller could change, and leaves the rest to the function that it returns. */
  load(source: Source): Loading {
    if (isSceneObject(source)) return this.setScene(source);
    return deferringFaults(() => {
      const open = sourceOpener(source, this.platform);
      return async (options) => {
        const job = jobOf(options);
        const { draft, hostFactory } = await open(job);
        return this.prepare(draft, new Map(pathsOf(draft).map((path) => [path, hostFactory])), job);
      };
    });
  }

  /** As `load`. */
  setScene(input: SceneInput, files: SceneOptions['files'] = {}): Loading {
    return deferringFaults(() => {
      const draft = parseScene(input);
      const given = Object.entries(files);
      const fileSet = given.reduce((all, [path, data]) => addToFileSet(all, path, data), new FileSet());
      return async (options) => {
        const hostFactory = this.platform.hostFactoryOf(fileSet);
        const kept = [...this.hostFactories].filter(([path]) => pathsOf(draft).some((each) => leadsTo(each, path)));
        const hostFactories = new Map([...kept, ...given.map(([path]) => [path, hostFactory] as const)]);
        // The loader knows data by its path, which may now lead elsewhere.
        return this.prepare(draft, hostFactories, jobOf(options), given.length > 0 ? undefined : this.loader);
      };
    });
  }

  private async prepare(
    given: SceneDraft,
    hostFactories: Map<string, HostFactory>,
    job: Job,
    loader = new SequenceLoader(this.host),
  ) {
    this.loading = { job, hostFactories };
    const { scene, loaded } = await loadScene(loader, this.adjust(given));
    job.signal?.throwIfAborted();
    const commit = () => void Object.assign(this, { hostFactories, loader });
    return { scene, copy: structuredClone(scene), loaded, commit };
  }

  private async hostFor(path: string): Promise<DataHost> {
    const { job, hostFactories } = this.loading;
    job.signal?.throwIfAborted();
    const [, numbered] = [...hostFactories].find(([key]) => leadsTo(key, path)) ?? [];
    return (hostFactories.get(path) ?? numbered ?? this.platform.here)(job);
  }
}

const leadsTo = (written: string, path: string): boolean =>
  written === path || (isNumbered(written) && framesAmong(written, [path]).length > 0);

const jobOf = ({ signal, onProgress }: LoadOptions): Job => ({
  signal,
  onProgress: (task, fraction) => onProgress?.({ task, fraction }),
});
