import type { LinearImage } from '../base/image.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { LoadedScene } from '../load/assets.ts';
import { samplesOf } from '../scene/render-settings.ts';
import { nextBatchSize, SAMPLES_BEFORE_JUDGING } from './batch-size.ts';
import { Darkroom } from './film/darkroom.ts';
import { developmentOf } from './film/display.ts';
import { Film, type Batch, type Region } from './film/film.ts';
import { GridStore } from './grids/grid-store.ts';
import type { GuideSource, Integrator, Stage } from './integrator.ts';
import { INTEGRATORS, type IntegratorLoader } from './integrators.ts';
import { keepsSamples } from './keeps-samples.ts';
import { forSinglePrecision } from './single-precision.ts';
import { gridsToStore, setStage } from './stage.ts';

/** Which pixels and samples of a scene to render. */
export interface View {
  /** The size of the whole picture. */
  readonly width: number;
  readonly height: number;
  /** One tile of it; all of it if left out. */
  readonly region?: Region;
  /** The index of the first sample, for a share of a render. */
  readonly firstSample?: number;
}

export interface Effort {
  /** About how long to work. */
  readonly seconds: number;
  /** Not to go beyond this count; the scene's if left out. */
  readonly samples?: number;
  /** About how long new samples may take to reach the film. Left out, equal renders are equal to the last bit. */
  readonly batchSeconds?: number;
}

/** The film's contents, from which a render can go on. */
export interface FilmState {
  readonly samples: number;
  readonly bytes: Uint8Array;
}

interface Setup {
  readonly stage: Stage;
  readonly view: Required<View>;
  readonly store: GridStore;
  readonly film: Film;
  readonly integrator: Integrator;
  readonly notices: readonly string[];
}

/** Renders one scene at a time, progressively. Calls may overlap: they take effect in the order made. */
export class Renderer {
  private setup?: Setup;
  private sampleCount = 0;
  private underWay?: { batch: Batch; share: number; seconds: number };
  private secondsPerSample = Infinity;
  private developed = false;
  /** Whether adaptive sampling has finished every pixel. */
  private isClean = false;
  private readonly integrators = new Map<IntegratorLoader, Integrator>();
  private readonly darkroom: Darkroom;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    readonly gpu: Gpu,
    private readonly options: { maxVoxelBytes?: number } = {},
  ) {
    this.darkroom = new Darkroom(gpu);
  }

  /** Per pixel, in the film. */
  get samples(): number {
    return this.sampleCount;
  }

  /** `samples`, and the part of the next batch that is done. */
  get progress(): number {
    return this.sampleCount + (this.underWay ? this.underWay.share * this.underWay.batch.sampleCount : 0);
  }

  /** Whether the film has the scene's samples, or has reached the scene's noise level everywhere. */
  get converged(): boolean {
    return this.isClean || (this.setup !== undefined && this.sampleCount >= samplesOf(this.setup.stage.scene.render));
  }

  /** What the user should know of how the scene is rendered, a line each. */
  get notices(): readonly string[] {
    return this.setup?.notices ?? [];
  }

  get voxelBytes(): number {
    return this.setup?.store.bytes ?? 0;
  }

  /** Redoes only what differs from the last scene. If this fails, that scene and its samples are still there. */
  setScene(given: LoadedScene, { width, height, region, firstSample = 0 }: View = given.scene.render): Promise<void> {
    const view = { width, height, firstSample, region: region ?? { x: 0, y: 0, width, height } };
    return this.inTurn(async () => {
      const loaded = forSinglePrecision(given);
      const old = this.setup;
      this.developed = false;
      if (old && JSON.stringify(view) === JSON.stringify(old.view) && keepsSamples(old.stage, loaded)) {
        this.setup = { ...old, stage: { ...old.stage, scene: loaded.scene } };
        return;
      }
      this.underWay = undefined;
      this.setup = await this.build(loaded, view, old);
      if (old) release(old, this.setup);
      this.setup.film.clear();
      this.sampleCount = 0;
      this.isClean = false;
    });
  }

  /** Does a slice of work. `samples` grows only when a whole batch is done. */
  advance({ seconds, samples, batchSeconds }: Effort): Promise<void> {
    return this.inTurn(async () => {
      const { stage, view, film, integrator } = this.ready();
      const wanted = (samples ?? samplesOf(stage.scene.render)) - this.sampleCount;
      const { noise } = stage.scene.render;
      if (wanted <= 0 || this.isClean) return;
      if (!this.underWay || this.underWay.batch.sampleCount > wanted) {
        const affordable = batchSeconds === undefined ? undefined : batchSeconds / this.secondsPerSample;
        const count = Math.min(wanted, nextBatchSize(this.sampleCount, film.width * film.height, noise, affordable));
        const batch = film.plan(view.region, stage.scene.render.seed, view.firstSample + this.sampleCount, count);
        integrator.begin(batch);
        this.underWay = { batch, share: 0, seconds: 0 };
      }
      const work = this.underWay;
      const guides = this.guidesToDenoise();
      if (guides && !guides.ready(this.sampleCount + work.batch.sampleCount))
        return guides.advance(view.region, seconds);
      const start = performance.now();
      // If the GPU fails, the batch starts again.
      this.underWay = undefined;
      work.share = await integrator.advance(seconds);
      work.seconds += (performance.now() - start) / 1000;
      if (work.share < 1) return void (this.underWay = work);
      film.add(work.batch);
      this.sampleCount += work.batch.sampleCount;
      this.secondsPerSample = work.seconds / work.batch.sampleCount;
      this.developed = false;
      await this.judgeNoise();
    });
  }

  /** Draws the newest picture over a configured canvas. Until a new scene has a sample, that is the old scene's. */
  present(context: Pick<GPUCanvasContext, 'getCurrentTexture'>): Promise<void> {
    return this.inTurn(async () => {
      if (this.sampleCount > 0) await this.develop();
      await this.darkroom.show(context, developmentOf(this.ready().stage.scene));
    });
  }

  /** The radiance of the view's region, denoised only if the scene says so. */
  read(): Promise<LinearImage> {
    return this.inTurn(async () => {
      await this.develop();
      return this.darkroom.read();
    });
  }

  saveFilm(): Promise<FilmState> {
    return this.inTurn(async () => ({
      samples: this.sampleCount,
      bytes: new Uint8Array(await this.gpu.read(this.ready().film.pixels)),
    }));
  }

  /** Goes on from a state that was saved with the same scene and view; with none, starts again. */
  restoreFilm(state?: FilmState): Promise<void> {
    return this.inTurn(async () => {
      const { film } = this.ready();
      if (state && state.bytes.length !== film.pixels.size) throw new Error('the saved film has another size');
      if (state) this.gpu.device.queue.writeBuffer(film.pixels, 0, state.bytes as Uint8Array<ArrayBuffer>);
      else film.clear();
      this.sampleCount = state?.samples ?? 0;
      this.underWay = undefined;
      this.developed = false;
      await this.judgeNoise();
    });
  }

  dispose(): Promise<void> {
    return this.inTurn(() => {
      if (this.setup) release(this.setup);
      for (const integrator of this.integrators.values()) integrator.dispose();
      this.integrators.clear();
      this.darkroom.dispose();
      this.setup = undefined;
    });
  }

  private async build(loaded: LoadedScene, view: Required<View>, old?: Setup): Promise<Setup> {
    const grids = gridsToStore(loaded.assets);
    const { width, height } = view.region;
    const integrator = await this.integratorFor(INTEGRATORS[loaded.scene.render.mode]);
    const store = old?.store.holds(grids)
      ? old.store
      : await GridStore.create(this.gpu, grids, this.options.maxVoxelBytes);
    let film = old?.film;
    try {
      if (film?.width !== width || film.height !== height) film = await Film.create(this.gpu, width, height);
      const stage = setStage(loaded, store, view.width, view.height);
      return {
        stage,
        view,
        store,
        film,
        integrator,
        notices: [...store.notices, ...(await integrator.prepare(stage))],
      };
    } catch (fault) {
      release({ store, film }, old);
      // The first fault is the one to report.
      await old?.integrator.prepare(old.stage).catch(() => undefined);
      throw fault;
    }
  }

  private async integratorFor(load: IntegratorLoader): Promise<Integrator> {
    const integrator = this.integrators.get(load) ?? new (await load())(this.gpu);
    this.integrators.set(load, integrator);
    return integrator;
  }

  private async judgeNoise(): Promise<void> {
    const { film, stage } = this.ready();
    const { noise } = stage.scene.render;
    this.isClean = noise !== undefined && this.sampleCount >= SAMPLES_BEFORE_JUDGING && (await film.finishClean(noise));
  }

  private async develop(): Promise<void> {
    if (this.developed) return;
    const { film, view } = this.ready();
    const guides = this.guidesToDenoise();
    // They are behind only if denoising was switched on late, or the film was restored.
    while (guides && !guides.ready(this.sampleCount)) await guides.advance(view.region, Infinity);
    await this.darkroom.develop(film, guides?.ready(this.sampleCount));
    this.developed = true;
  }

  private guidesToDenoise(): GuideSource | undefined {
    const { stage, integrator } = this.ready();
    return stage.scene.render.denoise ? integrator.guides : undefined;
  }

  private ready(): Setup {
    if (!this.setup) throw new Error('the renderer has no scene');
    return this.setup;
  }

  private inTurn<T>(task: () => T | Promise<T>): Promise<T> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

/** Frees what `kept` does not share. */
function release({ store, film }: { store: GridStore; film?: Film }, kept?: Setup): void {
  if (store !== kept?.store) store.dispose();
  if (film !== kept?.film) film?.dispose();
}
