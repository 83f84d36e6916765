import type { LayeredImage, LinearImage } from '../base/image.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { LoadedScene } from '../load/assets.ts';
import type { FilmLayers } from '../scene/layers.ts';
import { samplesOf } from '../scene/render-settings.ts';
import { FilmResolver } from './film/film-resolver.ts';
import { developmentOf, type Canvas } from './film/display.ts';
import { Film } from './film/film.ts';
import { omissionsFrom, withFewVolumes } from './instances.ts';
import type { GuideSource, Integrator, IntegratorOptions } from './integrator.ts';
import { INTEGRATORS, type IntegratorLoader } from './integrators.ts';
import { keepsSamples, keepsSetup } from './keeps-samples.ts';
import { buildSetup, completeView, refreshed, release, withNewFilm, type Setup, type View } from './setup.ts';
import { forSinglePrecision } from './single-precision.ts';
import { hiddenGrids, visibleVolumes } from './visible-volumes.ts';

export type { View };

export interface Effort {
  /** About how long a slice of work should take on the GPU. */
  readonly seconds: number;
  /** Not to go beyond this count; the scene's if left out. */
  readonly samples?: number;
  /** Someone is watching, so every pixel should get a sample before any gets many. */
  readonly isLive?: boolean;
  /** Someone is waiting for this very picture. */
  readonly isUrgent?: boolean;
}

const RESOLVING: Effort = { seconds: 0.04, isUrgent: true };

/** The film's contents, from which a render can go on. */
export interface FilmState {
  readonly samples: number;
  readonly bytes: Uint8Array;
}

/**
 * Renders one scene at a time, progressively. Calls may overlap: they take effect in the order made. Without a time
 * limit, equal renders are equal to the last bit, however they were cut into slices.
 */
export class Renderer {
  private setup?: Setup;
  private resolved = false;
  /** The scheduler's last failure that is dealt with. */
  private failure: unknown;
  private readonly integrators = new Map<IntegratorLoader, Integrator>();
  /** Its own, so that its errors reach no other renderer on the device. */
  private readonly context: Gpu;
  private readonly resolver: FilmResolver;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly gpu: Gpu,
    private readonly options: IntegratorOptions & { maxVoxelBytes?: number } = {},
  ) {
    this.context = gpu.createContext();
    this.resolver = new FilmResolver(this.context);
  }

  /** Per pixel, as reported. While a batch is under way that is a mean; it is 0 until every pixel has a sample. */
  get samples(): number {
    return this.setup?.accumulation.samples ?? 0;
  }

  /** The same with its fraction. */
  get progress(): number {
    return this.setup?.accumulation.progress ?? 0;
  }

  /** What `progress` will be once all that is submitted has run. */
  get expected(): number {
    return this.setup?.accumulation.expected ?? 0;
  }

  /** Whether the film has the scene's samples, or has reached the scene's noise level everywhere. */
  get converged(): boolean {
    if (!this.setup) return false;
    const { accumulation, gpuScene } = this.setup;
    return accumulation.isConverged || accumulation.complete >= samplesOf(gpuScene.scene.render);
  }

  get previewStage(): Integrator['previewStage'] {
    return this.setup?.integrator.previewStage;
  }

  /** What the user should know of how the scene is rendered, a line each. */
  get notices(): readonly string[] {
    return this.setup?.notices ?? [];
  }

  /** The GPU's time for all of this renderer's slices that are reported. */
  get gpuSeconds(): number {
    return this.context.scheduler.ownSeconds;
  }

  get voxelBytes(): number {
    return this.setup?.store.bytes ?? 0;
  }

  /** Redoes only what differs from the last scene. If this fails, that scene and its samples are still there. */
  setScene(given: LoadedScene, wanted: View = given.scene.render, layers?: FilmLayers): Promise<void> {
    const view = completeView(wanted);
    return this.enqueue(async () => {
      const visible = visibleVolumes(given);
      const loaded = withFewVolumes(forSinglePrecision(visible));
      const old = this.setup;
      this.invalidatePicture();
      const hasFilm = old && JSON.stringify([view, layers]) === JSON.stringify([old.view, old.gpuScene.layers]);
      if (hasFilm && keepsSamples(old.gpuScene, loaded)) {
        this.setup = { ...old, gpuScene: { ...old.gpuScene, scene: loaded.scene } };
        return;
      }
      old?.accumulation.abandon();
      if (hasFilm && old.integrator.refresh && keepsSetup(old.gpuScene, loaded)) {
        this.setup = refreshed(this.context, old, loaded);
        return;
      }
      this.context.beginScene();
      this.setup = await this.context.scheduler.excluding(async () => {
        const integrator = await this.integratorFor(INTEGRATORS[loaded.scene.render.mode]);
        const { maxVoxelBytes } = this.options;
        const [notices, hidden] = [omissionsFrom(visible), hiddenGrids(given)];
        return buildSetup(this.context, { loaded, hidden, view, layers, integrator, notices, maxVoxelBytes }, old);
      });
      this.failure = this.context.scheduler.failure;
      if (old) release(old.store, old.accumulation.film.storage, this.setup);
      await this.warmUp();
      this.context.releaseShaders();
    });
  }

  /** Submits a slice of work if the GPU has room for it, and else waits for the GPU's next report. */
  async advance(effort: Effort): Promise<void> {
    if (!(await this.submit(effort))) await this.nextReport();
  }

  /** Never waits for the GPU. False if there is nothing to submit before its next report. */
  submit({ seconds, samples, isLive = false, isUrgent }: Effort): Promise<boolean> {
    return this.enqueue(async () => {
      const { gpuScene, accumulation } = this.checked();
      if (this.converged || accumulation.convergenceTest || !this.context.scheduler.hasRoom(seconds, isUrgent))
        return false;
      const goal = samples ?? samplesOf(gpuScene.scene.render);
      const guides = this.guidesToDenoise();
      if (guides && !guides.ready(Math.min(accumulation.expected + 1, accumulation.batchEnd(goal))))
        await guides.submit(accumulation.film, seconds);
      else if (!(await accumulation.submit(goal, seconds, isLive))) return false;
      this.invalidatePicture();
      return true;
    });
  }

  nextReport(): Promise<void> {
    return this.setup?.accumulation.convergenceTest ?? this.context.scheduler.nextReport();
  }

  /** As `submit`, for the work that makes a picture of the film. After the last of it, `present` waits for nothing. */
  submitPicture(effort: Effort): Promise<'waiting' | 'submitted' | 'done'> {
    return this.enqueue(() => this.resolveSlice(effort));
  }

  /** Draws the newest picture over a configured canvas. Until a new scene has a sample, that is the old scene's. */
  present(canvas: Canvas): Promise<void> {
    return this.enqueue(async () => {
      if (this.samples > 0) await this.resolve();
      await this.resolver.show(canvas, developmentOf(this.ready().gpuScene.scene));
    });
  }

  /** The radiance of the view's region, denoised only if the scene says so. */
  read(): Promise<LinearImage> {
    return this.enqueue(async () => {
      await this.resolve();
      return this.verified(this.resolver.read());
    });
  }

  /** The picture that was last resolved, as a canvas has it. It may be of an earlier view, and waits for no sample. */
  readLast(): Promise<LinearImage> {
    return this.enqueue(async () => {
      if (this.resolver.isPartial) await this.resolve();
      return this.verified(this.resolver.read());
    });
  }

  /** As `read`, with the layers that were given to `setScene`. */
  readLayered(): Promise<LayeredImage> {
    return this.enqueue(async () => {
      await this.resolve();
      const image = await this.verified(this.resolver.read());
      const { gpuScene, accumulation } = this.ready();
      if (!gpuScene.layers) return image;
      const { readLayers } = await import('./film/read-layers.ts');
      const [guides, { texture }] = [this.guidesToDenoise()?.ready(accumulation.samples), this.resolver];
      const denoised = guides && texture && { guides, texture, image };
      return {
        ...image,
        layers: await this.verified(readLayers(this.context, accumulation.film, gpuScene.layers, denoised)),
      };
    });
  }

  saveFilm(): Promise<FilmState> {
    return this.enqueue(async () => {
      const bytes = await this.verified(this.ready().accumulation.film.save());
      return { samples: this.samples, bytes };
    });
  }

  /** Goes on from a state that was saved with the same scene and view; with none, starts again. */
  restoreFilm(state?: FilmState): Promise<void> {
    return this.enqueue(async () => {
      const old = this.ready();
      const { region, storage } = old.accumulation.film;
      this.setup = await withNewFilm(this.context, old, state && Film.planesIn(state.bytes, region, storage.layers));
      release(old.store, storage, this.setup);
      this.invalidatePicture();
      if (state) await this.setup.accumulation.restore(state.bytes, state.samples);
    });
  }

  dispose(): Promise<void> {
    return this.enqueue(() => {
      if (this.setup) release(this.setup.store, this.setup.accumulation.film.storage);
      for (const integrator of this.integrators.values()) integrator.dispose();
      this.integrators.clear();
      this.resolver.dispose();
      this.context.dispose();
      this.setup = undefined;
    });
  }

  private async integratorFor(load: IntegratorLoader): Promise<Integrator> {
    const integrator = this.integrators.get(load) ?? new (await load())(this.context, this.options);
    this.integrators.set(load, integrator);
    return integrator;
  }

  /** Compiles and allocates side by side what the first picture will need. A fault shows when it is needed. */
  private async warmUp(): Promise<void> {
    const [{ film }, guides] = [this.ready().accumulation, this.guidesToDenoise()];
    await Promise.allSettled([guides?.warmUp(film), this.resolver.warmUp(film, guides !== undefined)]);
  }

  private invalidatePicture(): void {
    this.resolved = false;
    this.resolver.restart();
  }

  private async resolve(): Promise<void> {
    for (let state; state !== 'done';) {
      state = await this.resolveSlice(RESOLVING);
      if (state === 'waiting') await this.context.scheduler.nextReport();
    }
  }

  private async resolveSlice({ seconds, isUrgent }: Effort): Promise<'waiting' | 'submitted' | 'done'> {
    const { film, samples } = this.checked().accumulation;
    const guides = this.guidesToDenoise();
    // They fall behind if denoising is switched on late, if the film is restored, or if a report brings more samples
    // than were expected.
    const lagging = guides && !guides.ready(samples) ? guides : undefined;
    if (lagging) this.invalidatePicture();
    if (this.resolved) return 'done';
    if (!this.context.scheduler.hasRoom(seconds, isUrgent)) return 'waiting';
    if (lagging) await lagging.submit(film, seconds);
    else this.resolved = await this.resolver.resolve(film, guides?.ready(samples), seconds);
    return this.resolved ? 'done' : 'submitted';
  }

  /** Throws, once, if work in flight has failed. What the film had stays, and the next slice begins a new batch. */
  private checked(): Setup {
    const [setup, { failure }] = [this.ready(), this.context.scheduler];
    if (!failure || failure === this.failure) return setup;
    this.failure = failure;
    setup.accumulation.abandon();
    this.invalidatePicture();
    throw failure.fault;
  }

  /** A read-back, unless a slice before it has failed. */
  private async verified<T>(reading: Promise<T>): Promise<T> {
    await Promise.allSettled([reading, this.context.scheduler.mark()]);
    this.checked();
    return reading;
  }

  private guidesToDenoise(): GuideSource | undefined {
    const { gpuScene, integrator } = this.ready();
    return gpuScene.scene.render.denoise ? integrator.guides : undefined;
  }

  private ready(): Setup {
    if (!this.setup) throw new Error('the renderer has no scene');
    return this.setup;
  }

  private enqueue<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => undefined);
    return result;
  }
}
