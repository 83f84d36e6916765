import type { DataHost } from '../load/loader.ts';
import type { SceneDraft } from '../scene/scene.ts';
import type { Job } from './host/download.ts';
import type { FileSet } from './host/file-set.ts';

/** Somewhere that a scene's paths lead to. */
export type Place = (job: Job) => DataHost | Promise<DataHost>;

/** What loading needs, and differs between a browser and Node. */
export interface Platform {
  placeOf(fileSet: FileSet): Place;
  /** For the paths of a scene that was given as an object. */
  readonly here: Place;
  /** What a string or a URL names: something to fetch, or a scene on disk. */
  locate(address: string | URL): Promise<URL | { draft: SceneDraft; place: Place }>;
}
