import { bytesOf } from '../../library/host/data-cache.ts';
import { frameRange, framesOf } from '../../scene/frames.ts';
import type { Page } from '../page.ts';
import { cache, loadFrame } from '../state/loading.ts';
import type { State } from '../state/store.ts';

const MAX_AHEAD = 12;
const READERS = Math.min(4, Math.ceil(navigator.hardwareConcurrency / 2));

const sizes = new WeakMap<object, number>();

/** As many frames as fit in half of the cache; the other half keeps those just played, for scrubbing back. */
function framesAhead({ loaded: { assets } }: State): number {
  if (!sizes.has(assets)) sizes.set(assets, bytesOf(assets.volumes));
  return Math.min(MAX_AHEAD, Math.floor(cache.budgetBytes / 2 / (sizes.get(assets) || 1)));
}

const delay = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Plays every frame in turn, at the scene's rate or as fast as frames can be read and drawn. */
export class Player {
  private playback?: AbortController;
  private wanted?: number;

  constructor(
    private readonly page: Page,
    private readonly onChange: () => void,
  ) {}

  get playing(): boolean {
    return this.playback !== undefined;
  }

  stop(): void {
    this.playback?.abort();
    this.playback = undefined;
    this.onChange();
  }

  play(): void {
    if (this.playback) return;
    const mine = (this.playback = new AbortController());
    this.onChange();
    void this.run(mine.signal).finally(() => this.playback === mine && this.stop());
  }

  /** Goes to the last frame asked for, once the one that is being read has been shown. */
  async scrub(frame: number): Promise<void> {
    const busy = this.wanted !== undefined;
    this.wanted = frame;
    this.stop();
    if (busy) return;
    for (let reached: number | undefined; reached !== this.wanted;) await this.page.store.seek((reached = this.wanted));
    this.wanted = undefined;
  }

  private async run(signal: AbortSignal): Promise<void> {
    const { store, picture } = this.page;
    const fileSet = store.state?.fileSet;
    const reads = new Map<number, Promise<unknown>>();
    const queues = Array.from({ length: READERS }, (): Promise<unknown> => Promise.resolve());
    let due = performance.now();
    for (
      let { state } = store;
      state?.scene.animation && state.fileSet === fileSet && !signal.aborted;
      { state } = store
    ) {
      const now = state;
      const { animation } = state.scene;
      const frames = framesOf(frameRange(animation));
      const place = frames.findLastIndex((frame) => frame <= now.frame);
      const coming = (ahead: number) => frames[(place + ahead) % frames.length];
      // A frame that cannot be read is reported when its turn comes.
      const read = (frame: number) =>
        loadFrame(now, now.fileSet, frame, { signal }).then(
          () => undefined,
          () => undefined,
        );
      for (let ahead = 1; ahead <= framesAhead(state); ahead++) {
        const frame = coming(ahead);
        if (reads.has(frame)) continue;
        const reading = Promise.resolve(queues.shift()).then(() => read(frame));
        queues.push(reading);
        reads.set(frame, reading);
      }
      due = Math.max(due + 1000 / animation.fps, performance.now());
      await Promise.all([reads.get(coming(1)), picture.shown, delay(due - performance.now())]);
      reads.delete(coming(1));
      if (signal.aborted || store.busy || store.state?.fileSet !== fileSet || !(await store.seek(coming(1)))) return;
    }
  }
}
