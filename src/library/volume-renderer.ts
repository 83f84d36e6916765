import { InputError, quote } from '../base/errors.ts';
import { splitDepth } from '../base/image.ts';
import { finishPicture } from '../figure/finish.ts';
import { Gpu } from '../gpu/gpu.ts';
import { withRefinement, type LiveGrids, type LoadedScene } from '../load/assets.ts';
import { developmentOf, toDisplay } from '../render/film/display.ts';
import { MAX_FILM_SIDE } from '../render/film/film.ts';
import { keepsSamples } from '../render/keeps-samples.ts';
import type { Renderer } from '../render/renderer.ts';
import { renderStill, type Still } from '../render/still.ts';
import { filmPixelsWith, Tiling } from '../render/tiling.ts';
import { layersOf, type FilmLayers } from '../scene/layers.ts';
import { MAX_SAMPLES, samplesOf } from '../scene/render-settings.ts';
import type { Scene, SceneDraft, SceneInput } from '../scene/scene.ts';
import type { HostFrame, LiveOptions, LiveVoxelData, RendererOptions, RenderOptions, VolumeRenderer } from './api.ts';
import { NO_TILES, PictureTiles } from './picture-tiles.ts';
import type { Platform } from './platform.ts';
import type { Source } from './sources.ts';
import { CallQueue, type Call } from './call-queue.ts';
import { DeviceSession, type GpuLease } from './device-session.ts';
import type { HostDrawing } from './host-drawing.ts';
import type { LiveVoxels } from './live-voxels.ts';
import { liveGrids } from './voxels.ts';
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

/** Whether a finished picture of one is that of the other too, but for its exposure and tone map. */
function keepsPicture(before: LoadedScene, after: LoadedScene): boolean {
  const [one, other] = [before, after].map(({ scene: { render } }) =>
    String([render.width, render.height, render.denoise]),
  );
  return one === other && keepsSamples(before, after);
}

class LibraryRenderer implements VolumeRenderer {
  private readonly loader: SceneLoader;
  private current?: PreparedScene;
  private notices: readonly string[] = [];
  /** A picture in tiles is not on the GPU. */
  private tiled?: Still;
  /** Of the scene as it was last sized. */
  private tiling?: Tiling;
  private readonly pyramids: PictureTiles;
  private live?: LiveVoxels;
  private renderedLive?: LiveGrids;
  private drawing?: HostDrawing;
  private readonly calls = new CallQueue();
  private disposed = false;

  constructor(
    platform: Platform,
    private readonly session: DeviceSession,
    private readonly context?: GPUCanvasContext,
    /** The caller's. */
    private readonly device?: GPUDevice,
  ) {
    this.loader = new SceneLoader(platform, (draft) => this.sized(draft));
    this.pyramids = new PictureTiles(session, context);
  }

  get scene() {
    return this.current?.copy;
  }

  get notes() {
    const ofFiles = new Set(this.current?.loaded.assets.volumes.flatMap(({ volume }) => volume.notes));
    return [...ofFiles, ...this.notices, ...this.pyramids.notices];
  }

  load(source: Source, options: LoadOptions = {}) {
    const loading = this.loader.load(source);
    return this.enqueue(async () => this.commit(await loading(options)));
  }

  setScene(scene: SceneInput, options: SceneOptions = {}) {
    const loading = this.loader.setScene(scene, options.files);
    return this.enqueue(async () => this.commit(await loading(options)));
  }

  async setVoxels(path: string, data: LiveVoxelData, options: LiveOptions = {}) {
    const { scene, assets } = this.ready().loaded;
    const asset =
      assets.volumes[scene.volumes.findIndex(({ source }) => source.type === 'file' && source.path === path)];
    if (!this.live?.current.has(asset?.grid))
      throw new InputError(
        `the scene has no live voxels at ${quote(String(path))}: give them with live: true, and wait for that call`,
      );
    const show = this.live.take(asset.volume, data, options, this.calls.looks);
    return this.enqueue(() => ((this.tiled = undefined), show()));
  }

  render(options: RenderOptions = {}) {
    return this.enqueue(async (call) => {
      checkLimits(options);
      // New values are always shown, or a caller who is faster than the GPU would never see a picture.
      const live = this.live?.current.size ? this.live.current : undefined;
      if (live !== this.renderedLive) call.requirePicture();
      this.renderedLive = live;
      const superseded = call.watch();
      if (live && superseded.aborted) return { samples: 0, complete: false };
      const { context } = this;
      const { samples, seconds, signal, onProgress } = options;
      const stopping = signal ? AbortSignal.any([signal, superseded]) : superseded;
      const { loaded: coarse } = this.ready();
      const scene = this.sized(coarse.scene, layersOf(coarse.scene));
      const { tiles } = (this.tiling = new Tiling(scene));
      const finished = this.tiled?.complete ? this.tiled : undefined;
      if (finished && seconds === undefined && finished.samples >= (samples ?? samplesOf(scene.render)))
        return { samples: finished.samples, complete: true };
      const loaded = await this.pyramids.read({ ...coarse, scene }, stopping, () =>
        onProgress?.({ samples: 0, fraction: 0 }),
      );
      if (!loaded) {
        signal?.throwIfAborted();
        return { samples: 0, complete: false };
      }
      const still = await this.session.use(async (renderer) =>
        renderStill(renderer, await this.withLive(loaded, renderer), {
          ...{ samples, seconds, accumulate: true, live: context !== undefined, staysOnGpu: context !== undefined },
          signal: stopping,
          onProgress: (fraction) =>
            call.report(renderer.samples, () => onProgress?.({ samples: renderer.samples, fraction })),
          onSamples: () => context && renderer.present(context),
        }),
      );
      if (tiles.length > 1) this.tiled = still.complete ? still : (finished ?? still);
      else if (context) await (await this.session.open()).present(context);
      signal?.throwIfAborted();
      return { samples: still.samples, complete: still.complete };
    });
  }

  draw(frame: HostFrame) {
    // The caller's matrices are often those of a camera that goes on moving.
    const [viewMatrix, projectionMatrix] = [frame?.viewMatrix, frame?.projectionMatrix].map((each) =>
      Array.from(each ?? []),
    );
    this.calls.looks++;
    const taken = { ...frame, viewMatrix, projectionMatrix };
    return this.enqueue(async (call) => {
      checkLimits({ samples: taken.samples });
      if (!this.device) throw new InputError('draw needs the device of its textures: give it to createRenderer');
      const [{ loaded: given }, renderer] = [this.ready(), await this.session.open()];
      this.drawing ??= new (await import('./host-drawing.ts')).HostDrawing(renderer);
      const framed = await this.drawing.sceneIn(taken, given);
      const loaded = (await this.pyramids.read(framed, call.watch())) ?? withRefinement(framed, NO_TILES);
      this.tiled = undefined;
      this.tiling = new Tiling(loaded.scene);
      await this.drawing.draw(taken, await this.withLive(loaded, renderer));
      return { samples: renderer.samples, complete: true };
    });
  }

  readRadiance() {
    return this.calls.read(async () => {
      const { width, height, pixels } = (await this.read(false)).image;
      return { width, height, pixels: this.tiled ? pixels.slice() : pixels };
    });
  }

  readLayers() {
    return this.calls.read(async () => {
      const { colours, depth } = splitDepth((await this.read(true)).image.layers);
      const copies = Object.entries(colours).map(
        ([name, values]) => [name, this.tiled ? values.slice() : values] as const,
      );
      return { ...Object.fromEntries(copies), ...(depth && { Z: depth }) };
    });
  }

  readPixels() {
    return this.calls.read(async () => {
      const [development, { image }] = [developmentOf(this.ready().loaded.scene), await this.read(false)];
      return toDisplay((await this.session.open()).gpu, image, development);
    });
  }

  async encode(format: 'png' | 'exr') {
    if (format !== 'png' && format !== 'exr') throw new InputError('the format must be "png" or "exr"');
    return this.calls.read(() => (format === 'png' ? this.encodePng() : this.encodeExr()));
  }

  dispose() {
    return this.calls.change(async () => {
      if (this.disposed) return;
      this.disposed = true;
      this.current = this.tiled = undefined;
      this.pyramids.clear();
      this.drawing?.dispose();
      this.live?.dispose();
      this.context?.unconfigure();
      await this.session.close();
    });
  }

  private async encodeExr() {
    const { scene, loaded } = this.ready();
    const { image, samples } = await this.read(true);
    const { encodeRender, shotOf, timeOf } = await import('../formats/images/exr-render.ts');
    // A canvas may have been resized since the scene was set.
    const render = this.context
      ? { ...loaded.scene.render, width: image.width, height: image.height }
      : loaded.scene.render;
    return encodeRender(image, shotOf({ ...loaded.scene, render }, timeOf(scene)), samples);
  }

  /** On a device that replaces a lost one, live grids begin again with their first values. */
  private async withLive(loaded: LoadedScene, { gpu }: Renderer): Promise<LoadedScene> {
    if (!loaded.assets.volumes.some(({ grid }) => liveGrids.has(grid))) return loaded;
    if (this.live?.device !== gpu.device) this.live = await (await import('./live-voxels.ts')).LiveVoxels.create(gpu);
    await this.live.admit(loaded);
    return { ...loaded, assets: { ...loaded.assets, live: this.live.current } };
  }

  private async encodePng() {
    const [{ loaded }, { image }] = [this.ready(), await this.read(false)];
    const { height } = this.context ? image : loaded.scene.render;
    const finished = await finishPicture((await this.session.open()).gpu, image, loaded, height);
    return (await import('../formats/images/png.ts')).encodePng(finished);
  }

  private async commit(prepared: PreparedScene): Promise<Scene> {
    const { loaded } = prepared;
    const scene = this.sized(loaded.scene, layersOf(loaded.scene));
    const tiling = new Tiling(scene);
    const refinement = this.pyramids.keptFor(loaded);
    await this.session.use(async (renderer) => {
      await renderer.setScene(
        await this.withLive(withRefinement({ ...loaded, scene }, refinement), renderer),
        tiling.viewOf(0),
        tiling.layers,
      );
      this.notices = renderer.notices;
    });
    prepared.commit();
    this.live?.keep(loaded);
    if (!refinement) this.pyramids.clear();
    if (this.tiled && !keepsPicture(this.ready().loaded, loaded)) this.tiled = undefined;
    this.current = prepared;
    this.tiling = tiling;
    return prepared.copy;
  }

  private async read(hasLayers: boolean): Promise<Pick<Still, 'image' | 'samples'>> {
    this.ready();
    const { tiled, tiling } = this;
    if (tiled) return tiled;
    const renderer = await this.session.open();
    if (renderer.samples === 0 || tiling?.tiles.length !== 1)
      throw new Error('there is no picture yet: call render first');
    const image = tiling.emptyImage(hasLayers);
    tiling.paste(image, 0, await (hasLayers ? renderer.readLayered() : renderer.read()));
    return { image, samples: renderer.samples };
  }

  /** A canvas that one film cannot hold shows a smaller picture, stretched. */
  private sized<T extends SceneDraft>(scene: T, layers?: FilmLayers): T {
    if (!this.context) return scene;
    const { width, height } = this.context.canvas;
    const scale = Math.min(
      1,
      Math.sqrt(filmPixelsWith(layers) / (width * height)),
      MAX_FILM_SIDE / Math.max(width, height),
    );
    const side = (length: number) => Math.max(1, Math.floor(length * scale));
    return { ...scene, render: { ...scene.render, width: side(width), height: side(height), crop: undefined } };
  }

  private ready(): PreparedScene {
    if (this.disposed) throw new Error(DISPOSED);
    if (!this.current) throw new Error('the renderer has no scene: call load or setScene first');
    return this.current;
  }

  /** Ends any render that is under way, and runs `task` after it. */
  private enqueue<T>(task: (call: Call) => Promise<T>): Promise<T> {
    return this.calls.change((call) => (this.disposed ? Promise.reject(new Error(DISPOSED)) : task(call)));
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
  return new LibraryRenderer(platform, session, context, device);
}
