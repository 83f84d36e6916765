import type { LoadedScene } from '../../load/assets.ts';
import { STRAGGLERS } from '../../render/integrator.ts';
import { keepsSamples } from '../../render/keeps-samples.ts';
import type { Effort, Renderer, View } from '../../render/renderer.ts';
import { familyOf, mayPreview, samplesOf } from '../../scene/render-settings.ts';
import { DynamicResolution } from './dynamic-resolution.ts';

/** A canvas in device pixels. The camera's middle is in the middle of what `covered`, at the right, leaves free. */
export interface CanvasSize {
  readonly width: number;
  readonly height: number;
  readonly covered: number;
}

/** A preview costs less than the final picture, so each has resolutions of its own. */
type Resolutions = Record<'final' | 'preview', DynamicResolution>;

/** Changes that follow each other within this many seconds are a drag. */
const DRAG_SECONDS = 0.3;
/** A drag that stands still for this long leaves time for the light cache. */
const PAUSE_SECONDS = 0.05;
/** A first picture that takes longer than this is begun again with fewer pixels. */
const LATE_SECONDS = 0.6;
/** Two slices may be ahead of an edit, so a slice is a small part of the quickest picture's time, within these. */
const SLICE_SECONDS = { least: 0.005, most: 0.03 };
/** A level is left at `leave` samples; the next one replaces its picture at `show`, when it looks no worse. */
const LEVEL_SAMPLES = { traced: { show: 2, leave: 4 }, marched: { show: 1, leave: 1 } };
/** A preview has no noise, so it stays on the canvas until the final picture has this many samples. */
const SAMPLES_AFTER_PREVIEW = 16;
const MOST_LEVELS_AT_ONCE = 1;
/** The film's memory is for whole multiples of this, so that it outlasts most steps of resizing a window. */
const CAPACITY_STEP = 32;

const now = (): number => performance.now() / 1000;

function resolutionsFor({ width, height }: CanvasSize): Resolutions {
  const final = new DynamicResolution(width * height);
  return { final, preview: new DynamicResolution(width * height, final) };
}

/** The scheduler's mark from before a picture. */
interface Timing {
  readonly mark: Promise<number>;
  start?: number;
}

/** One picture on the way to the last. */
interface Pass {
  readonly level: number;
  readonly isPreview: boolean;
  /** For a preview: whether it may do with a draft of the light cache. */
  readonly isDraft: boolean;
}

/**
 * Takes a scene from a quick, coarse first picture up to the converged one. It goes by the samples that are expected of
 * the work submitted, so that a picture is on its way to the canvas before any report of it has come back.
 */
export class ProgressiveRenderer {
  loaded?: LoadedScene;
  view?: Required<View>;
  /** Whether the scene has reached the canvas. */
  drawn = false;
  /** Of the picture on the canvas: its samples, and its sides as a fraction of the whole picture's. */
  shown = { samples: 0, scale: 0 };
  private frame: CanvasSize = { width: 1, height: 1, covered: 0 };
  private resolutions = resolutionsFor(this.frame);
  private pass: Pass = { level: 0, isPreview: false, isDraft: false };
  private wasDragged = false;
  /** Whether this pass has reached the canvas. */
  private isShown = false;
  /** Whether the canvas has a preview of this scene at full size. */
  private showsPreview = false;
  /** Whether new tiles, and not an edit, last started the samples again. */
  private isRefined = false;
  private changedAt = -Infinity;
  private gpuSecondsAtChange = 0;
  private begunAt = -Infinity;
  private shownAt = -Infinity;
  /** Until the time for this level's first picture is taken. */
  private timing?: Timing;
  /** Whether the film has changed since it was shown. */
  private stale = false;
  private endWait?: () => void;

  constructor(readonly renderer: Renderer) {}

  get coarse(): boolean {
    return this.pass.level > 0 || this.pass.isPreview;
  }

  /** From 0 to 1: towards the next sharper picture while a stand-in is shown, and then towards the last sample. */
  get progress(): number {
    if (!this.loaded || this.finished) return Number(this.finished);
    const { render } = this.loaded.scene;
    const { show, leave } = this.levelSamples;
    const goal = this.coarse ? leave : this.shown.scale < 1 ? show : Infinity;
    return Math.min(1, this.renderer.progress / Math.min(goal, samplesOf(render)));
  }

  get finished(): boolean {
    return this.drawn && !this.stale && !this.coarse && this.renderer.converged;
  }

  /** The GPU's time since the samples last started again, with that of the stand-ins. */
  get gpuSeconds(): number {
    return this.renderer.gpuSeconds - this.gpuSecondsAtChange;
  }

  /** Whether the film has a better picture than the canvas. */
  get hasUnshownSamples(): boolean {
    return this.stale && this.loaded !== undefined && this.has(this.levelSamples.show);
  }

  private get resolution(): DynamicResolution {
    return this.resolutions[this.pass.isPreview ? 'preview' : 'final'];
  }

  private get levelSamples(): { show: number; leave: number } {
    const isPhysical = this.loaded && familyOf(this.loaded.scene.render.mode) === 'physical';
    if (!isPhysical || this.renderer.previewStage) return LEVEL_SAMPLES.marched;
    return this.showsPreview ? { ...LEVEL_SAMPLES.traced, show: SAMPLES_AFTER_PREVIEW } : LEVEL_SAMPLES.traced;
  }

  /** `isDragged` says that more changes are to follow. If this fails, the last scene goes on. */
  async change(loaded: LoadedScene, frame: CanvasSize, isDragged = false): Promise<void> {
    const resized = JSON.stringify(frame) !== JSON.stringify(this.frame);
    if (!resized && this.loaded && keepsSamples(this.loaded, loaded)) {
      await this.begin(loaded, frame, this.resolutions, this.pass);
    } else {
      const resolutions = resized ? resolutionsFor(frame) : this.resolutions;
      const wasDragged = !resized && (isDragged || now() - this.changedAt < DRAG_SECONDS);
      const isPreview = mayPreview(loaded.scene.render);
      // A quick picture's time is mostly the uncertainty of its report, so a drag gets sharper by steps.
      const finest = wasDragged && this.pass.isPreview ? this.pass.level - MOST_LEVELS_AT_ONCE : 0;
      const level = Math.max(resolutions[isPreview ? 'preview' : 'final'].dragLevel, finest);
      await this.begin(loaded, frame, resolutions, { level, isPreview, isDraft: true });
      this.showsPreview = this.isRefined = false;
      this.wasDragged = wasDragged;
      this.changedAt = now();
      this.gpuSecondsAtChange = this.renderer.gpuSeconds;
    }
    this.drawn = false;
    this.stale = this.renderer.expected > 0;
  }

  /** Whether other tiles would neither hold an edit up nor throw away a picture that has not been seen. */
  get mayRefine(): boolean {
    return this.drawn && (this.isShown || this.renderer.converged);
  }

  /** Starts again with other tiles, at the resolution that it has reached. The canvas keeps its picture meanwhile. */
  async refine(loaded: LoadedScene): Promise<void> {
    await this.begin(loaded, this.frame, this.resolutions, this.pass);
    this.shown = { ...this.shown, samples: 0 };
    this.isRefined = true;
    this.gpuSecondsAtChange = this.renderer.gpuSeconds;
  }

  /** Submits a slice of work, or presents a better picture, or waits until there is room for one of those. */
  async step(context: GPUCanvasContext): Promise<void> {
    const { renderer, loaded, resolutions, frame } = this;
    if (!loaded) return;
    const { show, leave } = this.levelSamples;
    const resting = now() - this.changedAt > DRAG_SECONDS;
    const seconds = this.sliceSeconds;
    const effort = { seconds, isLive: true, isUrgent: !this.drawn || !resting };

    // Showing a picture has its price, and each new sample changes it less.
    const isOld = now() - this.shownAt > Math.min(Math.max((now() - this.begunAt) / 4, 4 * seconds), 1);
    const isBetter = this.has(Math.max(show, this.shown.scale === this.scale ? this.shown.samples + 1 : 0)) && isOld;
    const isLast = renderer.converged || (this.coarse && resting && this.has(leave) && this.shown.scale < this.scale);
    const isFirst = !this.drawn || (renderer.previewStage && !this.isShown);
    if (this.stale && (isFirst ? this.has(1) : isBetter || isLast)) return this.present(context, effort, resting);

    const next = this.drawn ? this.nextPass(loaded, resting) : this.quickerPass();
    if (next) await this.begin(loaded, frame, resolutions, next);

    // A stand-in is left before this, which spares it most of the film's planes and the wait for its longest paths.
    const soon = 8 ** Math.floor(Math.log2(Math.max(renderer.progress, 1)) / 3 + 1);
    const samples = Math.min(this.drawn ? (this.coarse ? soon : Infinity) : 1, samplesOf(loaded.scene.render));
    if (!(await renderer.submit({ ...effort, samples }))) return this.waitForCapacity();
    // The time for the light cache says nothing of the resolution.
    if (renderer.previewStage && renderer.expected === 0) this.startTiming();
    this.stale = true;
    if (this.drawn && this.has(1)) this.endTiming();
  }

  /** As `step`, but it adds no sample. */
  async flush(context: GPUCanvasContext): Promise<void> {
    if (this.hasUnshownSamples) await this.present(context, { seconds: this.sliceSeconds, isUrgent: true }, true);
  }

  /** Whether an edit would start at once. One that would only queue is better left for a later one to replace. */
  get hasRoom(): boolean {
    return this.renderer.gpu.scheduler.hasRoom(this.sliceSeconds / 2, true);
  }

  async waitForCapacity(): Promise<void> {
    await Promise.race([this.renderer.nextReport(), new Promise<void>((resolve) => (this.endWait = resolve))]);
  }

  /** Ends a step's wait, for an edit that need not share it. */
  interrupt(): void {
    this.endWait?.();
  }

  private get sliceSeconds(): number {
    const quickest = (this.resolutions.preview.isMeasured ? this.resolutions.preview : this.resolutions.final)
      .leastSeconds;
    return Math.min(Math.max(quickest / 16, SLICE_SECONDS.least), SLICE_SECONDS.most);
  }

  private get scale(): number {
    return 1 / this.resolution.divisor(this.pass.level);
  }

  /** Late paths are single pixels, which their neighbours fill in. Late rays are whole tiles, which would be holes. */
  private get stragglers(): number {
    return this.loaded && familyOf(this.loaded.scene.render.mode) === 'physical' ? STRAGGLERS : 0;
  }

  private has(samples: number): boolean {
    // Rays may be longer than expected, which leaves whole tiles of a marched picture empty. Nobody waits for these.
    const isVisualization = this.loaded && familyOf(this.loaded.scene.render.mode) === 'visualization';
    if ((this.isRefined || (isVisualization && this.drawn)) && this.renderer.samples === 0) return false;
    const wanted = Math.min(samples, this.loaded ? samplesOf(this.loaded.scene.render) : 0);
    return this.renderer.converged || this.renderer.expected >= wanted - this.stragglers;
  }

  private async present(context: GPUCanvasContext, effort: Effort, resting: boolean): Promise<void> {
    const { renderer } = this;
    const state = await renderer.submitPicture(effort);
    if (state !== 'done') return state === 'waiting' ? this.waitForCapacity() : undefined;
    await renderer.present(sizedTo(context, this.view?.region ?? this.frame));
    this.endTiming();
    this.shownAt = now();
    const samples = renderer.converged ? renderer.samples : Math.floor(renderer.expected + this.stragglers);
    this.shown = { samples, scale: this.scale };
    if (!this.drawn && !resting) this.changedAt = now();
    this.showsPreview = renderer.previewStage !== undefined && this.pass.level === 0;
    this.drawn = this.isShown = true;
    this.stale = false;
  }

  /** The one to go on with, if this one is done. */
  private nextPass({ scene: { render } }: LoadedScene, resting: boolean): Pass | undefined {
    const { level, isDraft } = this.pass;
    const stage = this.renderer.previewStage;
    const isDone = stage ? this.isShown : this.has(this.levelSamples.leave);
    // In a drag's pauses the light cache is refined, which a sharper picture does not wait for.
    const isRefining = stage === 'full' && !isDraft && level > 0;
    // After a drag the picture must not get noisier, unless its samples are to be seen as they are.
    const isBrief = render.quality === 'final' && (!this.wasDragged || render.denoise === false);
    const hasPaused = now() - this.changedAt > PAUSE_SECONDS;
    if (stage === 'draft' && isDone && (resting ? level === 0 : hasPaused) && !isBrief)
      return { ...this.pass, isDraft: false };
    const mayGoOn = resting || (stage !== undefined && !this.wasDragged);
    if (!mayGoOn || !this.coarse || !(isDone || isRefining)) return undefined;
    const isPreview = stage !== undefined && level > 0 && !isBrief;
    const finer = this.resolutions[isPreview ? 'preview' : 'final'].nextFinerLevel(level);
    this.showsPreview &&= !isBrief;
    return { level: finer, isPreview, isDraft: finer > 0 };
  }

  /** In place of a first picture that is late. */
  private quickerPass(): Pass | undefined {
    const { resolution, pass } = this;
    const spent = this.renderer.gpu.scheduler.busySeconds - (this.timing?.start ?? Infinity);
    if (spent > LATE_SECONDS) resolution.record(pass.level, spent / Math.max(this.renderer.progress, 0.1));
    return spent > LATE_SECONDS && resolution.dragLevel > pass.level
      ? { ...pass, level: resolution.dragLevel }
      : undefined;
  }

  private endTiming(): void {
    const { timing, resolution, pass } = this;
    this.timing = undefined;
    if (!timing) return;
    const marks = [timing.mark, this.renderer.gpu.scheduler.mark()];
    void Promise.all(marks).then(([start, end]) => resolution.record(pass.level, end - start));
  }

  private async begin(loaded: LoadedScene, frame: CanvasSize, resolutions: Resolutions, pass: Pass) {
    const { renderer } = this;
    const { level, isPreview, isDraft } = pass;
    const shrink = (pixels: number) => Math.round(pixels / resolutions.final.divisor(level));
    const [width, height, x] = [shrink(frame.width) || 1, shrink(frame.height) || 1, shrink(frame.covered)];
    const roundUp = (pixels: number) => CAPACITY_STEP * Math.ceil(pixels / CAPACITY_STEP);
    const capacity = { width: roundUp(frame.width), height: roundUp(frame.height) };
    const region = { x, y: 0, width, height };
    const view = { width: width + x, height, region, firstSample: 0, capacity, isDraft };
    const { render } = loaded.scene;
    const quality = isPreview ? 'preview' : render.quality;
    const settings = { ...render, denoise: render.denoise ?? true, quality };
    await renderer.setScene({ ...loaded, scene: { ...loaded.scene, render: settings } }, view);
    Object.assign(this, { loaded, view, frame, resolutions, pass });
    if (renderer.expected > 0) return;
    this.begunAt = now();
    this.stale = this.isShown = false;
    this.startTiming();
  }

  private startTiming(): void {
    const timing: Timing = (this.timing = { mark: this.renderer.gpu.scheduler.mark() });
    void timing.mark.then((start) => (timing.start = start));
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
