import type { DataHost } from '../load/loader.ts';
import type { SceneDraft } from '../scene/scene.ts';
import type { Job } from './host/download.ts';
import type { FileSet } from './host/file-set.ts';

/** Somewhere that a scene's paths lead to. */
export type HostFactory = (job: Job) => DataHost | Promise<DataHost>;

/** What loading needs, and differs between a browser and Node. */
export interface Platform {
  hostFactoryOf(fileSet: FileSet): HostFactory;
  /** For the paths of a scene that was given as an object. */
  readonly here: HostFactory;
  /** What a string or a URL names: something to fetch, or a scene on disk. */
  locate(address: string | URL): Promise<URL | { draft: SceneDraft; hostFactory: HostFactory }>;
}
