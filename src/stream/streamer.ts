// Follows some views with the tiles that they need.
import { messageOf } from '../base/errors.ts';
import { groupBy } from '../base/group-by.ts';
import type { LoadedScene } from '../load/assets.ts';
import { DEFAULT_STREAMING_MEMORY } from '../scene/render-settings.ts';
import type { PyramidTile, Refinement } from '../volume/pyramid-tiles.ts';
import { selectTiles, type Selection } from './select-tiles.ts';
import { TileLoader } from './tile-loader.ts';
import { sceneDemands, type Demand } from './views.ts';

const MIB = 2 ** 20;
/** Chunks that failed are left alone for this long, however often the view changes. */
const RETRY_MILLISECONDS = 5000;

const NOTHING: Selection = { tiles: [], capacity: 0, isLimited: false };

/** `mostBytes` is what the device allows for all voxels. */
export const budgetOf = ({ scene }: LoadedScene, mostBytes = Infinity): number =>
  Math.min(MIB * (scene.render.streamingMemory ?? DEFAULT_STREAMING_MEMORY), mostBytes);

export class Streamer {
  private selection = NOTHING;
  private last?: { readonly tiles: readonly PyramidTile[]; readonly refinement: Refinement };
  private failure?: { readonly fault: unknown; readonly at: number };
  private onStep?: () => void;
  private readonly loader = new TileLoader({
    onChange: () => {
      this.onStep?.();
      this.onChange?.();
    },
    onFailure: (fault) => (this.failure ??= { fault, at: performance.now() }),
  });

  /** `onChange` is called often while tiles come. */
  constructor(private readonly onChange?: () => void) {}

  /** The fraction of the wanted tiles that have come or failed. */
  get progress(): number {
    return 1 - this.loader.pending / (this.selection.tiles.length || 1);
  }

  /** While paused, it starts no request. */
  set paused(isPaused: boolean) {
    this.loader.paused = isPaused;
  }

  get notices(): string[] {
    const { failure, selection } = this;
    if (selection.isLimited && selection.tiles.length === 0)
      return ['The coarsest level alone needs more than render.streamingMemory, so no finer one is shown.'];
    return failure ? [`Part of the volume stays at a coarser level: ${messageOf(failure.fault)}.`] : [];
  }

  /** The wanted tiles that have come. It is the same object for as long as they are the same. */
  get refinement(): Refinement | undefined {
    const { tiles: wanted, capacity } = this.selection;
    if (wanted.length === 0) return (this.last = undefined);
    const found = wanted.flatMap((each) => {
      const tile = this.loader.tileAt(each);
      return tile ? { pyramid: each.grid.pyramid, tile } : [];
    });
    const known = new Set(this.last?.tiles);
    const isSame = known.size === found.length && found.every(({ tile }) => known.has(tile));
    if (isSame && this.last?.refinement.capacity === capacity) return this.last.refinement;
    const byPyramid = [...groupBy(found, ({ pyramid }) => pyramid)].map(
      ([pyramid, own]) => [pyramid, own.map(({ tile }) => tile).sort(byPlace)] as const,
    );
    this.last = { tiles: found.map(({ tile }) => tile), refinement: { tiles: new Map(byPyramid), capacity } };
    return this.last.refinement;
  }

  /** With `isFinal`, no room is kept for other views. */
  follow(demands: readonly Demand[], budgetBytes: number, isFinal = false): void {
    if (this.failure && performance.now() - this.failure.at > RETRY_MILLISECONDS) this.forgetFailures();
    const selection = selectTiles(demands, budgetBytes);
    // A power of two lets most frames of an animation share their memory.
    const capacity = Math.min(selection.capacity, 2 ** Math.ceil(Math.log2(selection.tiles.length)));
    this.selection = isFinal ? { ...selection, capacity } : selection;
    this.loader.want(selection.tiles, selection.capacity, budgetBytes);
  }

  /** Waits for all the wanted tiles. It rejects at the first that fails, since the picture would then be another. */
  async complete({ signal, onProgress }: LoadingOptions = {}): Promise<void> {
    const onAbort = () => this.onStep?.();
    signal?.addEventListener('abort', onAbort);
    try {
      for (;;) {
        signal?.throwIfAborted();
        if (this.failure) throw this.failure.fault;
        if (this.loader.pending === 0) return;
        onProgress?.(this.progress);
        await new Promise<void>((resolve) => (this.onStep = resolve));
      }
    } catch (fault) {
      this.stop();
      throw fault;
    } finally {
      signal?.removeEventListener('abort', onAbort);
    }
  }

  /** Cancels all requests, and lets go of all tiles. */
  stop(): void {
    this.selection = NOTHING;
    this.last = undefined;
    this.loader.want([], 0, 0);
    this.forgetFailures();
  }

  private forgetFailures(): void {
    this.failure = undefined;
    this.loader.forgetFailures();
  }
}

const byPlace = ({ level, index: a }: PyramidTile, { level: other, index: b }: PyramidTile): number =>
  other - level || a[2] - b[2] || a[1] - b[1] || a[0] - b[0];

export interface LoadingOptions {
  readonly signal?: AbortSignal;
  readonly onProgress?: (fraction: number) => void;
  /** What the device allows for all voxels. The command leaves it out, so that all machines make the same picture. */
  readonly mostBytes?: number;
}

/** The scene with all the tiles that its picture needs. A streamer that is used again reads only what is new. */
export async function refined(
  loaded: LoadedScene,
  options: LoadingOptions = {},
  streamer = new Streamer(),
): Promise<LoadedScene> {
  streamer.follow(sceneDemands(loaded, loaded.scene.render), budgetOf(loaded, options.mostBytes), true);
  await streamer.complete(options);
  const { refinement, notices } = streamer;
  const volumes = loaded.assets.volumes.map((asset) =>
    notices.length > 0 ? { ...asset, volume: { ...asset.volume, notes: [...asset.volume.notes, ...notices] } } : asset,
  );
  return { ...loaded, assets: { ...loaded.assets, volumes, refinement } };
}
