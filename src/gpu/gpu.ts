import { messageOf } from '../base/errors.ts';
import { budgetFor, type Budget } from './budget.ts';
import { compilationError, GpuError, type GpuFailure } from './errors.ts';
import { Kernel } from './kernel.ts';
import { linkShader, type Linker, type ShaderSource, type Variant } from './link.ts';
import { ReadBack } from './read-back.ts';
import { Scheduler } from './scheduler.ts';
import { Shader } from './shader.ts';
import { workaroundsFor, type Workarounds } from './workarounds.ts';

/** Asked for at the most that an adapter offers, since they decide how large a volume can be. */
const RAISED_LIMITS = ['maxBufferSize', 'maxStorageBufferBindingSize', 'maxTextureDimension3D'] as const;

const keyOf = (source: ShaderSource, { conditions = {}, constants = {} }: Variant) =>
  JSON.stringify([source, Object.entries(conditions).filter(([, isOn]) => isOn), constants]);

/** A device, with the shaders that have been compiled for it. Any number of renderers may share one. */
export class Gpu {
  /** For tests and benchmarks. `loadSeconds` is the time spent uploading voxels and compiling. */
  readonly counters = { shadersCompiled: 0, voxelBytesUploaded: 0, loadSeconds: 0 };
  /** A benchmark that sets this gets counts of the integrators' work added to it, which slows them a little. */
  profile?: Record<string, number>;
  readonly workarounds: Workarounds;
  readonly budget: Budget;
  readonly scheduler = new Scheduler((buffer) =>
    buffer ? this.read(buffer) : this.readBack(4, (encoder, staging) => encoder.clearBuffer(staging)),
  );
  private readonly staging: ReadBack;
  private loads = { underWay: 0, since: 0 };
  private readonly shaders = new Map<string, Promise<Shader>>();
  private readonly kernels = new Map<string, Promise<Kernel>>();
  private failure?: GpuError;

  private readonly onError = ({ error }: GPUUncapturedErrorEvent) => {
    this.failure ??= new GpuError('invalid', `the GPU refused a command: ${error.message}`);
  };

  constructor(
    readonly device: GPUDevice,
    /** The adapter, as a person would name it. */
    readonly name: string,
    readonly link: Linker = linkShader,
  ) {
    this.workarounds = workaroundsFor(device);
    this.budget = budgetFor(device);
    this.staging = new ReadBack(device, this.workarounds.pollsOnSubmit);
    device.addEventListener('uncapturederror', this.onError);
    void device.lost.then(({ message }) => {
      this.failure = new GpuError('lost', `the GPU device was lost${message ? `: ${message}` : ''}`);
    });
  }

  /** Asks for no optional feature but those named. Everything also runs within the default limits. */
  static async open(
    adapter: GPUAdapter,
    name?: string,
    requiredFeatures: GPUFeatureName[] = [],
    link?: Linker,
  ): Promise<Gpu> {
    const { description, vendor, architecture, device } = adapter.info;
    const ownName = device || description || `${vendor} ${architecture}`.trim() || 'WebGPU';
    const requiredLimits = Object.fromEntries(RAISED_LIMITS.map((limit) => [limit, adapter.limits[limit]]));
    return new Gpu(
      await adapter.requestDevice({ label: 'tyndall', requiredFeatures, requiredLimits }),
      name ?? ownName,
      link,
    );
  }

  shader(source: ShaderSource, variant: Variant = {}): Promise<Shader> {
    return remember(this.shaders, keyOf(source, variant), () =>
      this.loading(async () => {
        const label = typeof source === 'string' ? source : source.name;
        const linked = await this.link(source, variant);
        this.counters.shadersCompiled++;
        let shader: Shader | undefined;
        try {
          return await this.checked(
            `the shader ${label}`,
            () => (shader = new Shader(this.device, label, linked)),
            'shader',
          );
        } catch (fault) {
          shader?.dispose();
          throw (shader && (await compilationError(shader.module))) ?? fault;
        }
      }),
    );
  }

  kernel(source: ShaderSource, variant: Variant = {}): Promise<Kernel> {
    return remember(this.kernels, keyOf(source, variant), () =>
      this.loading(async () => {
        const conditions = { HOIST_UNIFORMS: this.workarounds.hoistUniforms, ...variant.conditions };
        const shader = await this.shader(source, { ...variant, conditions });
        const descriptor = { label: shader.label, layout: 'auto', compute: { module: shader.module } } as const;
        const pipeline = await this.device.createComputePipelineAsync(descriptor).catch((fault: unknown) => {
          throw (
            this.failure ?? new GpuError('shader', `the shader ${shader.label} did not compile: ${messageOf(fault)}`)
          );
        });
        return new Kernel(this.device, shader, pipeline);
      }),
    );
  }

  /** Counts the time that `task` takes as loading, once however many overlap. */
  async loading<T>(task: () => Promise<T>): Promise<T> {
    if (this.loads.underWay++ === 0) this.loads.since = performance.now();
    try {
      return await task();
    } finally {
      if (--this.loads.underWay === 0) this.counters.loadSeconds += (performance.now() - this.loads.since) / 1000;
    }
  }

  /** Runs `create`, which must not wait, and turns what the GPU says of it into an error that names `what`. */
  async checked<T>(what: string, create: () => T, kind: GpuFailure = 'invalid'): Promise<T> {
    this.device.pushErrorScope('validation');
    this.device.pushErrorScope('out-of-memory');
    let result: T;
    let verdicts: Promise<GPUError | null>[];
    try {
      result = create();
    } finally {
      verdicts = [this.device.popErrorScope(), this.device.popErrorScope()];
    }
    const [memory, validation] = await Promise.all(verdicts);
    if (memory) throw new GpuError('out-of-memory', `the GPU has too little memory for ${what}`);
    if (validation) throw new GpuError(kind, `the GPU refused ${what}: ${validation.message}`);
    return result;
  }

  /** As `checked`, for something that owns GPU memory: if any part of it is refused, the rest is freed. */
  async allocate<T extends { dispose(): void }>(what: string, create: () => T): Promise<T> {
    let made: T | undefined;
    try {
      return await this.checked(what, () => (made = create()));
    } catch (fault) {
      made?.dispose();
      throw fault;
    }
  }

  /** Waits for all submitted work, and throws if any of it failed. */
  async idle(): Promise<void> {
    await this.staging.polling(this.device.queue.onSubmittedWorkDone());
    this.throwIfFailed();
  }

  /** A storage buffer of zeros that can be written and read back. */
  storage(label: string, size: number): GPUBuffer {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    return this.device.createBuffer({ label, size, usage });
  }

  /** A sampled texture that holds `data`, whose rows are tightly packed. Three sizes make a 3D one. */
  texture(label: string, format: GPUTextureFormat, size: readonly number[], data?: ArrayBufferView): GPUTexture {
    // Before a first partial write, Dawn zeroes a texture from one buffer as large, unless it can be drawn to.
    const [width, height = 1, depth = 1] = size;
    const mayExceedBuffer = !data && (4 * width + 256) * height * depth > this.device.limits.maxBufferSize;
    const texture = this.device.createTexture({
      label,
      format,
      size: [...size],
      dimension: size.length === 3 ? '3d' : '2d',
      usage:
        GPUTextureUsage.TEXTURE_BINDING |
        GPUTextureUsage.COPY_DST |
        (mayExceedBuffer ? GPUTextureUsage.RENDER_ATTACHMENT : 0),
    });
    if (data) this.writeTexture(texture, [0, 0, 0], size, data);
    return texture;
  }

  writeTexture(texture: GPUTexture, origin: readonly number[], size: readonly number[], data: ArrayBufferView): void {
    const [width, height = 1, depth = 1] = size;
    const layout = { bytesPerRow: data.byteLength / (height * depth), rowsPerImage: height };
    const bytes = data as ArrayBufferView<ArrayBuffer>;
    this.device.queue.writeTexture({ texture, origin: [...origin] }, bytes, layout, [width, height, depth]);
  }

  clear(buffer: GPUBuffer, offset = 0, size = buffer.size - offset): void {
    const encoder = this.device.createCommandEncoder({ label: 'clear' });
    encoder.clearBuffer(buffer, offset, size);
    this.device.queue.submit([encoder.finish()]);
  }

  /** All of `from`, to the start of `to`. */
  copy(from: GPUBuffer, to: GPUBuffer): void {
    const encoder = this.device.createCommandEncoder({ label: 'copy' });
    encoder.copyBufferToBuffer(from, 0, to, 0, from.size);
    this.device.queue.submit([encoder.finish()]);
  }

  read(buffer: GPUBuffer, size = buffer.size): Promise<ArrayBuffer> {
    return this.readBack(size, (encoder, staging) => encoder.copyBufferToBuffer(buffer, 0, staging, 0, size));
  }

  /** The texels in the top left corner of a 2D texture, with rows tightly packed. */
  async readTexture(texture: GPUTexture, bytesPerTexel: number, width: number, height: number): Promise<ArrayBuffer> {
    const rowBytes = width * bytesPerTexel;
    const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
    const padded = await this.readBack(bytesPerRow * height, (encoder, buffer) =>
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, [width, height]),
    );
    const packed = new Uint8Array(rowBytes * height);
    for (let y = 0; y < height; y++) packed.set(new Uint8Array(padded, y * bytesPerRow, rowBytes), y * rowBytes);
    return packed.buffer;
  }

  /** Frees the shaders' buffers. The device is its owner's to destroy. */
  dispose(): void {
    this.device.removeEventListener('uncapturederror', this.onError);
    for (const shader of this.shaders.values())
      void shader.then(
        (ready) => ready.dispose(),
        () => undefined,
      );
    this.staging.dispose();
    this.shaders.clear();
    this.kernels.clear();
  }

  private async readBack(
    size: number,
    copy: (encoder: GPUCommandEncoder, to: GPUBuffer) => void,
  ): Promise<ArrayBuffer> {
    const bytes = await this.staging.read(size, copy).catch((fault: unknown) => {
      this.throwIfFailed();
      throw new GpuError('lost', `the GPU device was lost: ${messageOf(fault)}`);
    });
    this.throwIfFailed();
    return bytes;
  }

  private throwIfFailed(): void {
    const { failure } = this;
    // A refused command spoils one picture, but a lost device stays lost.
    if (failure?.kind !== 'lost') this.failure = undefined;
    if (failure) throw failure;
  }
}

/** Caches a promise unless it fails. */
function remember<T>(cache: Map<string, Promise<T>>, key: string, make: () => Promise<T>): Promise<T> {
  const promise = cache.get(key) ?? make();
  cache.set(key, promise);
  promise.catch(() => cache.delete(key));
  return promise;
}
