import type { GpuProvider } from '../library/viewport/gpu-provider.ts';
import type { Picture } from './picture/picture.ts';
import type { Store } from './state/store.ts';

/** What the parts of the page share. */
export interface Page {
  readonly store: Store;
  readonly picture: Picture;
  readonly gpu: GpuProvider;
}
