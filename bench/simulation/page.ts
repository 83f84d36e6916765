// The real frame loop, renderer and scheduler, on a simulated device and a virtual clock.
import { Gpu } from '../../src/gpu/gpu.ts';
import type { Kernel } from '../../src/gpu/kernel.ts';
import {
  allModules,
  linkShader,
  loadLinker,
  type LinkedShader,
  type Linker,
  type ShaderSource,
  type Variant,
} from '../../src/gpu/link.ts';
import { Viewport, type ViewportStatus } from '../../src/library/viewport/viewport.ts';
import type { LoadedScene } from '../../src/load/assets.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { INTEGRATORS } from '../../src/render/integrators.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { generateVolume } from '../../src/volume/built-in/index.ts';
import { FRAME, VirtualClock, withGlobals } from './clock.ts';
import { SimulatedDevice, type Hardware } from './device.ts';
import { SimulatedKernels } from './kernels.ts';

const USER_AGENTS = {
  chrome: 'Mozilla/5.0 (Windows NT 10.0) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/140.0',
  firefox: 'Mozilla/5.0 (Windows NT 10.0; rv:145.0) Gecko/20100101 Firefox/145.0',
  iPhone: 'Mozilla/5.0 (iPhone; CPU iPhone OS 26_0 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko)',
};

export interface Screen {
  readonly width: number;
  readonly height: number;
  readonly density?: number;
  readonly browser?: keyof typeof USER_AGENTS;
}

const linked = new Map<string, Promise<LinkedShader>>();
const linkOnce: Linker = (source, variant) => {
  const key = JSON.stringify([source, variant.conditions, variant.constants]);
  const shader = linked.get(key) ?? linkShader(source, variant);
  linked.set(key, shader);
  return shader;
};

const refuse = () => Promise.reject(new Error('this scene names no file'));
const loader = new AssetLoader({
  readVolume: refuse,
  readImage: refuse,
  readPhaseRows: refuse,
  readMesh: refuse,
  readCamera: refuse,
  generate: generateVolume,
});

/** Only its kind of shaders matters, since nothing is computed. It never converges. */
export async function cloudScene(render: object): Promise<LoadedScene> {
  const medium = { scattering: 45, absorption: 0.25, phase: { type: 'henyey-greenstein', g: 0.65 } };
  const volumes = [{ source: { type: 'built-in', name: 'cloud', resolution: 16 }, medium }];
  const lights = [{ type: 'sun', direction: [1, 1, 0], angularSize: 0.5 }];
  const loaded = await loader.load(parseScene({ volumes, lights, render: { samples: 2 ** 24, ...render } }));
  // Loading a module takes real time, in which the virtual clock would run on.
  await Promise.all([
    INTEGRATORS[loaded.scene.render.mode](),
    loadLinker(),
    allModules(),
    import('../../src/render/physical/path-tracer.ts'),
  ]);
  return loaded;
}

class SimulatedGpu extends Gpu {
  constructor(
    device: GPUDevice,
    private readonly kernelModels: SimulatedKernels,
    parent?: Gpu,
  ) {
    super(device, 'simulated', linkOnce, parent);
  }

  override createContext(): Gpu {
    return new SimulatedGpu(this.device, this.kernelModels, this);
  }

  override async kernel(source: ShaderSource, variant?: Variant): Promise<Kernel> {
    const kernel = await super.kernel(source, variant);
    kernel.run = (bindings, groups) => this.kernelModels.run(kernel.shader, bindings, groups);
    return kernel;
  }
}

/** A picture that reached the canvas. */
export interface Presented {
  readonly time: number;
  readonly width: number;
  readonly coverage: number;
}

export class SimulatedPage {
  readonly clock = new VirtualClock();
  readonly device: SimulatedDevice;
  readonly kernels: SimulatedKernels;
  readonly presented: Presented[] = [];
  /** The last of each viewport. */
  readonly statuses: ViewportStatus[] = [];
  private readonly viewports: Viewport[] = [];
  private readonly viewport: Viewport;
  private readonly canvas: object;
  private readonly addViewport: () => { canvas: { width: number }; viewport: Viewport };
  private readonly restorers: (() => void)[];
  private fault?: unknown;

  constructor(hardware: Hardware, { width, height, density = 1, browser = 'chrome' }: Screen) {
    const nothing = () => undefined;
    const flags = new Proxy({}, { get: () => 0 });
    function Observer() {
      return { observe: nothing, disconnect: nothing };
    }
    const globals = withGlobals({
      ...{
        GPUBufferUsage: flags,
        GPUTextureUsage: flags,
        GPUMapMode: flags,
        GPUShaderStage: flags,
        devicePixelRatio: density,
      },
      ...{ ResizeObserver: Observer, IntersectionObserver: Observer, document: { addEventListener: nothing } },
      navigator: { userAgent: USER_AGENTS[browser], gpu: { getPreferredCanvasFormat: () => 'bgra8unorm' } },
    });
    this.restorers = [globals, this.clock.install()];
    this.device = new SimulatedDevice(this.clock, hardware);
    this.kernels = new SimulatedKernels(this.device);
    const gpu = new SimulatedGpu(this.device.asGpuDevice(), this.kernels);
    this.addViewport = () => {
      const canvas = { clientWidth: width, clientHeight: height, width, style: {}, getContext: () => context };
      const getCurrentTexture = () => ({ format: 'bgra8unorm', createView: nothing });
      const context: object = { canvas, configure: nothing, unconfigure: nothing, getCurrentTexture };
      const index = this.viewports.length;
      const viewport = new Viewport(canvas as unknown as HTMLCanvasElement, {
        gpu: async () => gpu,
        onError: (fault) => (this.fault = fault),
        onStatus: (status) => (this.statuses[index] = status),
      });
      this.viewports.push(viewport);
      return { canvas, viewport };
    };
    const { canvas, viewport } = this.addViewport();
    [this.canvas, this.viewport] = [canvas, viewport];
    this.device.onPresent = (time) =>
      this.presented.push({ time, width: canvas.width, coverage: this.kernels.coverage });
  }

  /** Shows another scene beside the first, at equal time. The kernels' models need it to be of another integrator. */
  compareWith(loaded: LoadedScene): void {
    const { viewport } = this.addViewport();
    this.viewport.pairWith(viewport);
    viewport.show(loaded).catch((fault: unknown) => (this.fault = fault));
  }

  /** Shows a scene, and returns when the GPU started on it. */
  async open(loaded: LoadedScene): Promise<number> {
    let isShown = false;
    this.viewport.show(loaded).then(
      () => (isShown = true),
      (fault: unknown) => (this.fault = fault),
    );
    await this.clock.runUntil(() => isShown || this.fault !== undefined);
    await this.rest(0);
    return this.kernels.log[0].start;
  }

  resize(clientWidth: number, clientHeight: number): void {
    Object.assign(this.canvas, { clientWidth, clientHeight });
    this.viewport.resize();
  }

  async rest(milliseconds: number): Promise<void> {
    await this.clock.run(milliseconds);
    if (this.fault) throw this.fault;
  }

  /** The share of the device's peak that dispatches which pass `counts` put to use between two times. */
  occupancy(from: number, to: number, counts: (name: string) => boolean = () => true): number {
    const { lanes, roundMicroseconds } = this.device.hardware;
    const inside = ({ start, end }: { start: number; end: number }) =>
      end > start ? Math.max(0, Math.min(end, to) - Math.max(start, from)) / (end - start) : 0;
    const useful = this.kernels.log.reduce(
      (sum, each) => sum + (counts(each.name) ? inside(each) * each.useful : 0),
      0,
    );
    return useful / ((lanes * 1000 * (to - from)) / roundMicroseconds);
  }

  /** Moves the camera once a frame. For each move: the first picture that shows it or a later one, and how soon. */
  async drag(loaded: LoadedScene, frames: number): Promise<(Presented & { latency: number })[]> {
    const edits: { time: number; picture?: Presented }[] = [];
    const { renderer } = this.viewport;
    if (!renderer) throw new Error('no scene is open');
    const setScene = renderer.setScene.bind(renderer);
    renderer.setScene = (...given) => (this.kernels.restart(), setScene(...given));
    await this.rest(FRAME - (this.clock.now % FRAME));
    for (let frame = 0; frame < frames; frame++) {
      const edit: (typeof edits)[number] = { time: this.clock.now };
      const camera = { ...loaded.scene.camera, position: [1 + frame / 100, 1, 4] as const };
      edits.push(edit);
      void this.viewport
        .show({ ...loaded, scene: { ...loaded.scene, camera } } as LoadedScene, true)
        .then((isDrawn) => isDrawn && (edit.picture = this.presented.at(-1)));
      await this.rest(FRAME);
    }
    await this.clock.runUntil(() => edits[frames - 1].picture !== undefined);
    return edits.map(({ time }, index) => {
      const picture = edits.slice(index).find((edit) => edit.picture)?.picture as Presented;
      return { ...picture, latency: picture.time - time };
    });
  }

  async close(): Promise<void> {
    let isClosed = false;
    void Promise.all(this.viewports.map((viewport) => viewport.dispose())).finally(() => (isClosed = true));
    await this.clock.runUntil(() => isClosed);
    for (const restore of this.restorers) restore();
  }
}
