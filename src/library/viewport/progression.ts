import type { LoadedScene } from '../../load/assets.ts';
import { keepsSamples } from '../../render/keeps-samples.ts';
import type { Renderer, View } from '../../render/renderer.ts';
import { faceOf, samplesOf } from '../../scene/render-settings.ts';
import { Ladder } from './ladder.ts';

/** A canvas in device pixels. The camera's middle is in the middle of what `covered`, at the right, leaves free. */
export interface Frame {
  readonly width: number;
  readonly height: number;
  readonly covered: number;
}

/** Changes that follow each other within this many seconds are a drag. */
const DRAG_SECONDS = 0.3;
/** A first picture that takes longer than this is begun again with fewer pixels. */
const LATE_SECONDS = 0.6;
const SLICE_SECONDS = { moving: 0.012, resting: 0.03 };
/** A rung is left at `leave` samples; the next one replaces its picture at `show`, when it looks no worse. */
const RUNG_SAMPLES = { physical: { show: 2, leave: 4 }, visualization: { show: 1, leave: 1 } };

const now = (): number => performance.now() / 1000;

/** Takes a scene from a quick, coarse first picture up to the converged one. It never waits but for the GPU. */
export class Progression {
  loaded?: LoadedScene;
  view?: Required<View>;
  /** Whether the scene has reached the canvas. */
  drawn = false;
  /** Of the picture on the canvas: its samples, and its sides as a share of the whole picture's. */
  shown = { samples: 0, scale: 0 };
  private frame: Frame = { width: 1, height: 1, covered: 0 };
  private ladder = new Ladder(1);
  private rung = 0;
  private preview = false;
  private changedAt = -Infinity;
  private shownAt = -Infinity;
  private spentSeconds = 0;
  private stale = false;

  constructor(readonly renderer: Renderer) {}

  get coarse(): boolean {
    return this.rung > 0 || this.preview;
  }

  /** From 0 to 1: towards the next sharper picture while a stand-in is shown, and then towards the last sample. */
  get progress(): number {
    if (!this.loaded || this.finished) return Number(this.finished);
    const { render } = this.loaded.scene;
    const { show, leave } = RUNG_SAMPLES[faceOf(render.mode)];
    const goal = this.coarse ? leave : this.shown.scale < 1 ? show : Infinity;
    return Math.min(1, this.renderer.progress / Math.min(goal, samplesOf(render)));
  }

  get sharp(): boolean {
    return this.drawn && !this.coarse && this.renderer.samples > 0;
  }

  get finished(): boolean {
    return this.drawn && !this.stale && !this.coarse && this.renderer.converged;
  }

  /** If this fails, the last scene goes on. */
  async change(loaded: LoadedScene, frame: Frame): Promise<void> {
    const resized = JSON.stringify(frame) !== JSON.stringify(this.frame);
    if (!resized && this.loaded && keepsSamples(this.loaded, loaded)) {
      await this.begin(loaded, frame, this.ladder, this.rung, this.preview);
    } else {
      const ladder = resized ? new Ladder(frame.width * frame.height) : this.ladder;
      const dragged = !resized && now() - this.changedAt < DRAG_SECONDS;
      const preview = dragged && loaded.scene.render.mode === 'multiple-scattering';
      await this.begin(loaded, frame, ladder, ladder.moving, preview);
      this.changedAt = now();
    }
    this.drawn = false;
    this.stale = this.renderer.samples > 0;
  }

  /** Does a slice of work, and presents the picture if there is a better one. */
  async step(context: GPUCanvasContext): Promise<void> {
    const { renderer, loaded, ladder, frame } = this;
    if (!loaded) return;
    const { render } = loaded.scene;
    const { show, leave } = RUNG_SAMPLES[faceOf(render.mode)];
    const has = (samples: number) => renderer.converged || renderer.samples >= Math.min(samples, samplesOf(render));
    const resting = now() - this.changedAt > DRAG_SECONDS;

    if (!this.stale || this.drawn) {
      if (this.drawn && !this.stale && resting && this.coarse && has(leave))
        await this.begin(loaded, frame, ladder, ladder.above(this.rung), false);
      await this.advance(SLICE_SECONDS[resting ? 'resting' : 'moving']);
    }
    // Showing a picture has its price, and each new sample changes it less.
    const due = now() - this.shownAt > Math.min(this.spentSeconds / 4, 1) || has(this.coarse ? leave : Infinity);
    if (this.stale && (!this.drawn || (due && has(show)))) {
      await renderer.present(sizedTo(context, this.view?.region ?? frame));
      this.shownAt = now();
      this.shown = { samples: renderer.samples, scale: 1 / ladder.divisor(this.rung) };
      if (!this.drawn && !resting) this.changedAt = now();
      this.drawn = true;
      this.stale = false;
    } else if (!this.drawn && this.spentSeconds > LATE_SECONDS) {
      ladder.record(this.rung, this.spentSeconds / Math.max(renderer.progress, 0.1));
      if (ladder.moving > this.rung) await this.begin(loaded, frame, ladder, ladder.moving, this.preview);
    }
  }

  private async advance(seconds: number): Promise<void> {
    const { renderer } = this;
    const end = now() + seconds;
    do {
      const [before, start] = [renderer.samples, now()];
      await renderer.advance({ seconds: Math.max(end - start, seconds / 2), batchSeconds: 8 * seconds });
      this.spentSeconds += now() - start;
      if (renderer.samples === before) continue;
      if (before === 0) this.ladder.record(this.rung, this.spentSeconds);
      this.stale = true;
    } while (now() < end - seconds / 2 && !renderer.converged);
  }

  private async begin(loaded: LoadedScene, frame: Frame, ladder: Ladder, rung: number, preview: boolean) {
    const shrink = (pixels: number) => Math.round(pixels / ladder.divisor(rung));
    const [width, height, x] = [shrink(frame.width) || 1, shrink(frame.height) || 1, shrink(frame.covered)];
    const view = { width: width + x, height, region: { x, y: 0, width, height }, firstSample: 0 };
    const { render } = loaded.scene;
    const quality = preview ? 'preview' : render.quality;
    const settings = { ...render, denoise: render.denoise ?? true, quality };
    await this.renderer.setScene({ ...loaded, scene: { ...loaded.scene, render: settings } }, view);
    Object.assign(this, { loaded, view, frame, ladder, rung, preview });
    if (this.renderer.progress === 0) this.spentSeconds = 0;
    this.stale &&= this.renderer.samples > 0;
  }
}

/** The canvas gets the film's size, and the browser enlarges it. A new size clears it, so that waits for the drawing. */
function sizedTo(context: GPUCanvasContext, { width, height }: { width: number; height: number }) {
  const { canvas } = context;
  const getCurrentTexture = () => {
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    return context.getCurrentTexture();
  };
  return { getCurrentTexture };
}
