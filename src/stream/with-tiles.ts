import { hasPyramids, type LoadedScene } from '../load/assets.ts';
import type { LoadingOptions } from './streamer.ts';

/** The scene with all the tiles that its picture needs, unless it has some. Only a pyramid loads the code for that. */
export async function withTiles(loaded: LoadedScene, options?: LoadingOptions): Promise<LoadedScene> {
  if (loaded.assets.refinement || !hasPyramids(loaded.assets)) return loaded;
  return (await import('./streamer.ts')).refined(loaded, options);
}
