// The tiles of the pyramids in a library renderer's scene, from one picture to the next.
import { hasPyramids, withRefinement, type LoadedScene } from '../load/assets.ts';
import type { Renderer } from '../render/renderer.ts';
import { renderStill } from '../render/still.ts';
import type { Streamer } from '../stream/streamer.ts';
import { isStreamed } from '../volume/grid.ts';
import type { Refinement } from '../volume/pyramid-tiles.ts';
import type { DeviceSession } from './device-session.ts';

export const NO_TILES: Refinement = { tiles: new Map(), capacity: 0 };

export class PictureTiles {
  private streamer?: Streamer;
  /** Of the last picture. */
  private refinement?: Refinement;

  constructor(
    private readonly session: DeviceSession,
    private readonly context?: GPUCanvasContext,
  ) {}

  get notices(): readonly string[] {
    return this.streamer?.notices ?? [];
  }

  /** The last picture's, if the scene has its pyramids. With them, an edit that keeps the samples keeps them here too. */
  keptFor({ assets }: LoadedScene): Refinement | undefined {
    const isKept = assets.volumes.some(({ grid }) => isStreamed(grid) && this.refinement?.tiles.has(grid.pyramid));
    return isKept ? this.refinement : undefined;
  }

  /** Undefined if the signal cuts the reading short. A canvas shows the coarse level meanwhile. */
  async read(loaded: LoadedScene, signal: AbortSignal, onProgress?: () => void): Promise<LoadedScene | undefined> {
    if (!hasPyramids(loaded.assets)) return loaded;
    const { context, session } = this;
    const { refined, Streamer } = await import('../stream/streamer.ts');
    const options = { signal, onProgress, mostBytes: (await session.open()).gpu.budget.voxelBytes };
    const showCoarse = async (renderer: Renderer) => {
      if (!context || this.refinement) return;
      await renderStill(renderer, withRefinement(loaded, NO_TILES), { samples: 1, signal });
      if (renderer.samples > 0) await renderer.present(context);
    };
    const [reading, showing] = await Promise.allSettled([
      refined(loaded, options, (this.streamer ??= new Streamer())),
      session.use(showCoarse),
    ]);
    if (showing.status === 'rejected') throw showing.reason;
    if (reading.status === 'rejected') {
      if (signal.aborted) return undefined;
      throw reading.reason;
    }
    this.refinement = reading.value.assets.refinement;
    return reading.value;
  }

  clear(): void {
    this.refinement = undefined;
    this.streamer?.stop();
  }
}
