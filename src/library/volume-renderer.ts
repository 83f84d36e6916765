import { InputError } from '../base/errors.ts';
import type { LinearImage } from '../base/image.ts';
import { budgetFor } from '../gpu/budget.ts';
import { Gpu } from '../gpu/gpu.ts';
import { developmentOf, toDisplay } from '../render/film/display.ts';
import { MAX_FILM_SIDE } from '../render/film/film.ts';
import { renderStill, viewsOf } from '../render/still.ts';
import { MAX_SAMPLES } from '../scene/render-settings.ts';
import type { Scene, SceneDraft, SceneInput } from '../scene/scene.ts';
import type { RendererOptions, RenderOptions, VolumeRenderer } from './api.ts';
import type { Platform } from './platform.ts';
import type { Source } from './sources.ts';
import { DeviceSession, type GpuLease } from './device-session.ts';
import { SceneLoader, type LoadOptions, type PreparedScene, type SceneOptions } from './scene-loader.ts';

export interface GpuPlatform extends Platform {
  openGpu(): Promise<GpuLease>;
}

const DISPOSED = 'the renderer was disposed of';

function checkLimits({ samples = 1, seconds = 1 }: RenderOptions): void {
  if (!Number.isInteger(samples) || samples < 1 || samples > MAX_SAMPLES)
    throw new InputError(`samples is ${samples}, but must be a whole number from 1 to ${MAX_SAMPLES}`);
  if (!(seconds > 0)) throw new InputError(`seconds is ${seconds}, but must be a number above 0`);
}

class LibraryRenderer implements VolumeRenderer {
  private readonly loader: SceneLoader;
  private current?: PreparedScene;
  private notices: readonly string[] = [];
  /** A picture in tiles is not on the GPU. */
  private tiled?: LinearImage;
  private queue: Promise<unknown> = Promise.resolve();
  private superseded = new AbortController();
  private disposed = false;

  constructor(
    platform: Platform,
    private readonly session: DeviceSession,
    private readonly context?: GPUCanvasContext,
  ) {
    this.loader = new SceneLoader(platform, (draft) => this.sized(draft));
  }

  get scene() {
    return this.current?.scene;
  }

  get notes() {
    return [...(this.current?.loaded.assets.volumes.flatMap(({ volume }) => volume.notes) ?? []), ...this.notices];
  }

  load(source: Source, options: LoadOptions = {}) {
    return this.enqueue(async () => this.commit(await this.loader.load(source, options)));
  }

  setScene(scene: SceneInput, options: SceneOptions = {}) {
    return this.enqueue(async () => this.commit(await this.loader.setScene(scene, options)));
  }

  render(options: RenderOptions = {}) {
    return this.enqueue(async (superseded) => {
      checkLimits(options);
      const { context } = this;
      const { loaded } = this.ready();
      const scene = this.sized(loaded.scene);
      const { samples, seconds, signal, onProgress } = options;
      const still = await this.session.use((renderer) =>
        renderStill(
          renderer,
          { ...loaded, scene },
          {
            ...{ samples, seconds, accumulate: true, live: context !== undefined },
            signal: signal ? AbortSignal.any([signal, superseded]) : superseded,
            onProgress: (fraction) => onProgress?.({ samples: renderer.samples, fraction }),
            onSamples: () => context && renderer.present(context),
          },
        ),
      );
      if (viewsOf(scene.render).length > 1) this.tiled = still.image;
      else if (context) await (await this.session.open()).present(context);
      signal?.throwIfAborted();
      return { samples: still.samples, complete: still.complete };
    });
  }

  async readRadiance() {
    const { scene } = this.ready().loaded;
    if (this.tiled) return { ...this.tiled, pixels: this.tiled.pixels.slice() };
    const renderer = await this.session.open();
    if (renderer.samples === 0 || viewsOf(scene.render).length > 1)
      throw new Error('there is no picture yet: call render first');
    return renderer.read();
  }

  async readPixels() {
    const [development, image] = [developmentOf(this.ready().scene), await this.readRadiance()];
    return toDisplay((await this.session.open()).gpu, image, development);
  }

  async encode(format: 'png' | 'exr') {
    if (format === 'png') return (await import('../formats/images/png.ts')).encodePng(await this.readPixels());
    if (format === 'exr') return (await import('../formats/images/exr-encode.ts')).encodeExr(await this.readRadiance());
    throw new InputError('the format must be "png" or "exr"');
  }

  async dispose() {
    // The second time, there is nothing to do and nothing to complain of.
    await this.enqueue(async () => {
      this.disposed = true;
      this.current = this.tiled = undefined;
      this.context?.unconfigure();
      await this.session.close();
    }).catch(() => undefined);
  }

  private async commit(prepared: PreparedScene): Promise<Scene> {
    const { loaded } = prepared;
    await this.session.use(async (renderer) => {
      await renderer.setScene(loaded, viewsOf(loaded.scene.render)[0]);
      this.notices = renderer.notices;
    });
    prepared.commit();
    this.current = prepared;
    this.tiled = undefined;
    return prepared.scene;
  }

  /** A canvas that one film cannot hold shows a smaller picture, stretched. */
  private sized<T extends SceneDraft>(scene: T): T {
    if (!this.context) return scene;
    const { width, height } = this.context.canvas;
    const scale = Math.min(
      1,
      Math.sqrt(budgetFor().filmPixels / (width * height)),
      MAX_FILM_SIDE / Math.max(width, height),
    );
    const side = (length: number) => Math.max(1, Math.floor(length * scale));
    return { ...scene, render: { ...scene.render, width: side(width), height: side(height) } };
  }

  private ready(): PreparedScene {
    if (this.disposed) throw new Error(DISPOSED);
    if (!this.current) throw new Error('the renderer has no scene: call load or setScene first');
    return this.current;
  }

  /** Ends any render that is under way, and runs `task` after it. */
  private enqueue<T>(task: (superseded: AbortSignal) => Promise<T>): Promise<T> {
    this.superseded.abort();
    const { signal } = (this.superseded = new AbortController());
    const result = this.queue.then(() => (this.disposed ? Promise.reject(new Error(DISPOSED)) : task(signal)));
    this.queue = result.catch(() => undefined);
    return result;
  }
}

export async function createRendererOn(
  platform: GpuPlatform,
  { canvas, device }: RendererOptions,
): Promise<VolumeRenderer> {
  let context: GPUCanvasContext | undefined;
  const session = new DeviceSession(async () => {
    const borrowed = device && new Gpu(device, "the caller's device");
    const lease = borrowed ? { gpu: borrowed, close: () => borrowed.dispose() } : await platform.openGpu();
    if (!canvas) return lease;
    context = (canvas as OffscreenCanvas).getContext('webgpu') ?? undefined;
    if (!context) {
      lease.close();
      throw new InputError('the canvas has a context other than "webgpu" already');
    }
    const format = navigator.gpu.getPreferredCanvasFormat();
    context.configure({ device: lease.gpu.device, format, alphaMode: 'premultiplied' });
    return lease;
  });
  await session.open();
  return new LibraryRenderer(platform, session, context);
}
