import { budgetFor } from '../../gpu/budget.ts';
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { hasPyramids, type LoadedScene } from '../../load/assets.ts';
import { MAX_FILM_SIDE } from '../../render/film/film.ts';
import { Renderer } from '../../render/renderer.ts';
import { samplesOf } from '../../scene/render-settings.ts';
import type { GpuProvider } from './gpu-provider.ts';
import type { LiveStream } from './live-stream.ts';
import { ProgressiveRenderer, type CanvasSize } from './progressive-renderer.ts';

export interface ViewportStatus {
  readonly samples: number;
  readonly target: number;
  /** From 0 to 1. */
  readonly progress: number;
  /** Below 1 while a stand-in with fewer pixels is shown. The samples and the progress are then its own. */
  readonly scale: number;
  /** Whether the picture is the last: it has all its samples, or as much time as a peer that has. */
  readonly converged: boolean;
  /** The GPU's time since the samples last started again. */
  readonly gpuSeconds: number;
  readonly notices: readonly string[];
  /** While a pyramid's tiles are read: the fraction of those that the view needs which have come. */
  readonly streamed?: number;
  /** Why the picture is coarser than it should be. It is among the notices too. */
  readonly streamNotice?: string;
}

export interface ViewportOptions {
  readonly gpu: GpuProvider;
  /** Many times a second, while there is work. */
  readonly onStatus?: (status: ViewportStatus) => void;
  /** Rendering has stopped, until the next scene. A scene that cannot be shown rejects `show` instead. */
  readonly onError?: (fault: unknown) => void;
  /** The device was lost, and rendering goes on with a new one. */
  readonly onRecovered?: () => void;
  /** CSS pixels at the canvas's right that something lies over. The camera's middle moves to the middle of the rest. */
  readonly covered?: () => number;
}

interface Request {
  readonly loaded: LoadedScene;
  readonly isDragged: boolean;
  readonly resolve: (drawn: boolean) => void;
  readonly reject: (fault: unknown) => void;
}

/** Volumes are soft and every pixel costs paths, so the densest screens get fewer pixels than they have. */
const MAX_DENSITY = 2;
/** A scene that keeps losing the device is given up. */
const MAX_LOSSES_A_MINUTE = 4;
const LOSS_NOTICE_MILLISECONDS = 5000;
const STATUS_MILLISECONDS = 50;

/** Keeps a canvas showing a scene. It works only while there is something to gain and someone to see it. */
export class Viewport {
  private readonly context: GPUCanvasContext;
  private readonly observers: { disconnect(): void }[];
  private progressive?: ProgressiveRenderer;
  /** The last scene that the renderer accepted, which outlives a device. */
  private accepted?: LoadedScene;
  /** From the first scene that has a pyramid. */
  private stream?: LiveStream;
  private waiting?: Request;
  private drawing?: Request;
  private resized = false;
  private offScreen = false;
  private stopped = false;
  private isPaused = false;
  private holds = 0;
  private reportedAt = 0;
  private losses: number[] = [];
  private peer?: Viewport;
  private running?: Promise<void>;
  private readonly disposal = new AbortController();

  /** The canvas takes its size from its CSS box, which must not depend on its `width` and `height`. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly options: ViewportOptions,
  ) {
    const context = canvas.getContext('webgpu');
    if (!context) throw new Error('the canvas cannot be drawn on with WebGPU');
    this.context = context;
    // While the box changes, the last picture is cropped and not stretched.
    canvas.style.objectFit = 'cover';
    const sizes = new ResizeObserver(() => this.resize());
    const sightings = new IntersectionObserver((entries) => {
      this.offScreen = !entries[entries.length - 1].isIntersecting;
      this.wake();
    });
    this.observers = [sizes, sightings];
    sizes.observe(canvas);
    sightings.observe(canvas);
    document.addEventListener('visibilitychange', () => this.wake(), { signal: this.disposal.signal });
  }

  get renderer(): Renderer | undefined {
    return this.progressive?.renderer;
  }

  /** The scene that is being drawn. */
  get loaded(): LoadedScene | undefined {
    return this.accepted;
  }

  /** While paused, a new scene still gets its first picture. */
  get paused(): boolean {
    return this.isPaused;
  }

  set paused(paused: boolean) {
    this.isPaused = paused;
    this.wake();
  }

  /** True once the scene is on the canvas, false if a later one came first. If it rejects, the last scene stays. */
  show(loaded: LoadedScene, isDragged = false): Promise<boolean> {
    return new Promise((resolve, reject) => {
      this.waiting?.resolve(false);
      this.waiting = { loaded, isDragged, resolve, reject };
      this.stopped = false;
      this.wake();
    });
  }

  /** Pauses until the result is called. */
  hold(): () => void {
    let held = 1;
    this.holds++;
    return () => {
      this.holds -= held;
      held = 0;
      this.wake();
    };
  }

  /** Gives both viewports equal time on the GPU until the result is called. They stop when either has converged. */
  pairWith(peer: Viewport): () => void {
    [this.peer, peer.peer] = [peer, this];
    return () => {
      this.peer = peer.peer = undefined;
      for (const each of [this, peer]) each.wake();
    };
  }

  /** Call when `covered` changes; the canvas's own size is watched. */
  resize(): void {
    this.resized = true;
    this.wake();
  }

  async dispose(): Promise<void> {
    this.disposal.abort();
    this.progressive?.interrupt();
    for (const observer of this.observers) observer.disconnect();
    await this.running;
    this.stream?.stop();
    this.waiting?.resolve(false);
    this.drawing?.resolve(false);
    await this.renderer?.dispose();
    this.progressive = this.accepted = this.waiting = this.drawing = undefined;
    this.context.unconfigure();
  }

  private get hasWork(): boolean {
    const { progressive } = this;
    if (this.disposal.signal.aborted || this.stopped || document.hidden || this.offScreen) return false;
    if (this.waiting) return true;
    if (!this.accepted) return false;
    if (this.resized || !progressive?.drawn) return true;
    if (this.isAhead) return this.isOutOfTime && progressive.hasUnshownSamples;
    return (!progressive.finished || Boolean(this.stream?.isDue)) && !this.isHeld;
  }

  private get isHeld(): boolean {
    return this.isPaused || this.holds > 0;
  }

  /** A peer that has failed, or has nothing to show, holds nobody up. */
  private get isAhead(): boolean {
    const { peer, progressive } = this;
    if (!peer || peer.stopped || !(peer.accepted ?? peer.running)) return false;
    return (progressive?.gpuSeconds ?? 0) > (peer.progressive?.gpuSeconds ?? 0);
  }

  private get isOutOfTime(): boolean {
    return this.isAhead && Boolean(this.peer?.progressive?.finished);
  }

  private wake(): void {
    this.progressive?.interrupt();
    this.running ??= this.run().finally(() => {
      this.running = undefined;
      if (this.hasWork) this.wake();
      if (this.peer?.hasWork) this.peer.wake();
      else this.peer?.report();
    });
  }

  private async run(): Promise<void> {
    while (this.hasWork) {
      let progressive = this.progressive;
      try {
        progressive ??= await this.connect();
        await this.step(progressive);
      } catch (fault) {
        if (progressive && isLoss(fault)) {
          const { gpu } = progressive.renderer;
          // Work fails a moment before the device says that it is lost, and until then the provider would give it again.
          await Promise.race([
            gpu.device.lost,
            new Promise((resolve) => setTimeout(resolve, LOSS_NOTICE_MILLISECONDS)),
          ]);
          this.lose(gpu, fault);
        } else if (progressive === this.progressive) this.stop(fault);
      }
    }
    // The GPU's report that the picture on the canvas is the last may come at any time.
    if (this.progressive?.finished || this.peer) this.report();
  }

  private async step(progressive: ProgressiveRenderer): Promise<void> {
    // A drag must finish each picture that it starts, or it would show none.
    const busy = progressive.loaded && !progressive.drawn && this.waiting?.loaded.assets === this.accepted?.assets;
    if (!busy && this.waiting && !progressive.hasRoom) return progressive.waitForCapacity();
    if (!busy) await this.takeChanges(progressive);
    if (!this.waiting && progressive.mayRefine) await this.refine(progressive);
    const first = !progressive.drawn;
    await (!first && this.isAhead ? progressive.flush(this.context) : progressive.step(this.context));
    if (!progressive.loaded) return;
    if (progressive.drawn) {
      this.stream?.resume();
      this.drawing?.resolve(true);
      this.drawing = undefined;
    }
    const isNews = first && progressive.drawn;
    if (isNews || performance.now() - this.reportedAt > STATUS_MILLISECONDS) this.report();
    if (isNews || progressive.renderer.converged) await nextFrame();
  }

  private async takeChanges(progressive: ProgressiveRenderer): Promise<void> {
    const request = this.waiting;
    const loaded = request?.loaded ?? this.accepted;
    if (!loaded || !(request || this.resized || !progressive.loaded)) return;
    this.waiting = undefined;
    this.resized = false;
    try {
      if (hasPyramids(loaded.assets))
        this.stream ??= new (await import('./live-stream.ts')).LiveStream(() => this.onTiles());
      const frame = this.measure();
      const change = (refined: LoadedScene) => progressive.change(refined, frame, request?.isDragged);
      await (this.stream ? this.stream.show(loaded, frame, progressive.renderer.gpu, change) : change(loaded));
    } catch (fault) {
      if (!request) throw fault;
      if (!isLoss(fault)) return request.reject(fault);
      if (this.waiting) request.resolve(false);
      this.waiting ??= request;
      throw fault;
    }
    this.accepted = loaded;
    if (request) {
      this.drawing?.resolve(false);
      this.drawing = request;
    }
  }

  private async refine(progressive: ProgressiveRenderer): Promise<void> {
    if (this.stream?.isDue) await this.stream.update((refined) => progressive.refine(refined));
  }

  private onTiles(): void {
    if (this.stream?.isDue) this.wake();
    if (performance.now() - this.reportedAt > STATUS_MILLISECONDS || this.stream?.isSettled) this.report();
  }

  /** The size of the picture at rest. */
  measure(): CanvasSize {
    const [width, height] = [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1];
    const fitting = Math.min(
      Math.sqrt(budgetFor().filmPixels / (width * height)),
      MAX_FILM_SIDE / Math.max(width, height),
    );
    const pixels = (length: number) => Math.floor(length * Math.min(devicePixelRatio, MAX_DENSITY, fitting));
    return { width: pixels(width) || 1, height: pixels(height) || 1, covered: pixels(this.options.covered?.() ?? 0) };
  }

  private async connect(): Promise<ProgressiveRenderer> {
    const gpu = await this.options.gpu();
    const format = navigator.gpu.getPreferredCanvasFormat();
    this.context.configure({ device: gpu.device, format, alphaMode: 'premultiplied' });
    this.progressive = new ProgressiveRenderer(new Renderer(gpu));
    void gpu.device.lost.then(() => this.lose(gpu, new GpuError('lost', 'the GPU device was lost')));
    if (this.losses.length > 0) this.options.onRecovered?.();
    return this.progressive;
  }

  private lose(gpu: Gpu, fault: unknown): void {
    if (this.renderer?.gpu !== gpu) return;
    this.renderer.dispose().catch(() => undefined);
    this.progressive = undefined;
    this.losses = [...this.losses.filter((time) => Date.now() - time < 60_000), Date.now()];
    if (this.losses.length > MAX_LOSSES_A_MINUTE) this.stop(fault);
    this.wake();
  }

  private stop(fault: unknown): void {
    this.stopped = true;
    const requests = [this.drawing, this.waiting].filter((request) => request !== undefined);
    this.drawing = this.waiting = undefined;
    for (const { reject } of requests) reject(fault);
    if (requests.length === 0) this.options.onError?.(fault);
  }

  private report(): void {
    if (!this.progressive?.loaded) return;
    const { renderer, shown, progress, finished, gpuSeconds, loaded } = this.progressive;
    const { stream } = this;
    const isLast = !this.waiting && !this.resized && (stream?.isSettled ?? true);
    const converged = (finished || (this.isOutOfTime && !this.hasWork)) && isLast;
    this.reportedAt = performance.now();
    this.options.onStatus?.({
      ...shown,
      ...(finished && { samples: renderer.samples }),
      target: samplesOf(loaded.scene.render),
      progress,
      gpuSeconds,
      converged,
      notices: [...renderer.notices, ...(stream?.notices ?? [])],
      streamNotice: stream?.notices.at(0),
      streamed: stream && stream.progress < 1 ? stream.progress : undefined,
    });
  }
}

const isLoss = (fault: unknown): boolean => fault instanceof GpuError && fault.kind === 'lost';

/** A hidden tab has no frames, and the loop must still come round to see that. */
const nextFrame = (): Promise<unknown> =>
  new Promise((resolve) => {
    requestAnimationFrame(resolve);
    setTimeout(resolve, 100);
  });
