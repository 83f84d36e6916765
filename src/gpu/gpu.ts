import { messageOf } from '../base/errors.ts';
import { budgetFor, type Budget } from './budget.ts';
import { compileKernel, compileShader, type Program } from './compile.ts';
import { DeviceState } from './device-state.ts';
import { ErrorScopes } from './error-scopes.ts';
import { GpuError, type GpuFailure } from './errors.ts';
import { Kernel, type Submit } from './kernel.ts';
import { linkShader, type Linker, type ShaderSource, type Variant } from './link.ts';
import { Scheduler } from './scheduler.ts';
import type { Shader } from './shader.ts';
import type { Workarounds } from './workarounds.ts';

/** Asked for at the most that an adapter offers, since they decide how large a volume can be. */
const RAISED_LIMITS = ['maxBufferSize', 'maxStorageBufferBindingSize', 'maxTextureDimension3D'] as const;

const keyOf = (source: ShaderSource, { conditions = {}, constants = {} }: Variant) =>
  JSON.stringify([source, Object.entries(conditions).filter(([, isOn]) => isOn), constants]);

/** A variant that a context has asked for. */
interface Held {
  readonly value: Promise<Shader | Kernel>;
  /** The count of `beginScene` calls at the last request; infinite for a shader that is the same in every scene. */
  readonly scene: number;
}

/**
 * A context on a device. Contexts share the queue and the compiled shaders, and each hears of its own errors only. For
 * that, all commands go through its methods or `commands`, and never straight to the device.
 */
export class Gpu {
  /** For tests and benchmarks. `loadSeconds` is the time spent uploading voxels and compiling. */
  readonly counters: DeviceState['counters'];
  readonly workarounds: Workarounds;
  readonly budget: Budget;
  readonly scheduler: Scheduler;
  private readonly shared: DeviceState;
  private readonly errors: ErrorScopes;
  private readonly held = new Map<string, Held>();
  private scene = 0;
  private batched?: Submit;

  constructor(
    readonly device: GPUDevice,
    /** The adapter, as a person would name it. */
    readonly name: string,
    readonly link: Linker = linkShader,
    private readonly parent?: Gpu,
  ) {
    this.shared = parent?.shared ?? new DeviceState(device);
    this.counters = this.shared.counters;
    this.workarounds = this.shared.workarounds;
    this.budget = parent?.budget ?? budgetFor(device);
    this.errors = new ErrorScopes(device);
    this.scheduler = new Scheduler(this.shared.queue, {
      capture: (commands) => this.errors.capture(commands),
      read: (buffer) =>
        buffer ? this.read(buffer) : this.readBack(4, (encoder, staging) => encoder.clearBuffer(staging)),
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

  /** A benchmark that sets this gets counts of the integrators' work added to it, which slows them a little. */
  get profile(): Record<string, number> | undefined {
    return this.shared.profile;
  }

  set profile(profile: Record<string, number> | undefined) {
    this.shared.profile = profile;
  }

  /** Another context on this device, for one renderer or one job, which disposes of it. */
  createContext(): Gpu {
    return new Gpu(this.device, this.name, this.link, this);
  }

  /** With a variant, the result is valid until `releaseShaders` follows a `beginScene`: each scene must ask anew. */
  shader(source: ShaderSource, variant?: Variant): Promise<Shader> {
    return this.hold('shader', source, variant, ({ shader }) => shader);
  }

  /** Valid for as long as the result of `shader`. */
  kernel(source: ShaderSource, variant?: Variant): Promise<Kernel> {
    const submit = this.submit.bind(this);
    return this.hold('kernel', source, variant, ({ shader, pipeline }) => {
      return new Kernel(submit, shader, pipeline as GPUComputePipeline);
    });
  }

  beginScene(): void {
    this.scene++;
  }

  /** Lets the cache evict the variants that were not asked for since `beginScene`. */
  releaseShaders(): void {
    for (const [key, { scene }] of this.held) if (scene < this.scene) this.release(key);
  }

  /** Counts the time that `task` takes as loading, once however many overlap. */
  async loading<T>(task: () => Promise<T>): Promise<T> {
    const { loads } = this.shared;
    if (loads.underWay++ === 0) loads.since = performance.now();
    try {
      return await task();
    } finally {
      if (--loads.underWay === 0) this.counters.loadSeconds += (performance.now() - loads.since) / 1000;
    }
  }

  /** Runs `issue`, which must not wait. If the GPU refuses any of it, this context's next read or report fails. */
  commands<T>(issue: (device: GPUDevice) => T): T {
    return this.errors.capture(() => issue(this.device));
  }

  submit(label: string, encode: (encoder: GPUCommandEncoder) => void): void {
    if (this.batched) return this.batched(label, encode);
    this.commands((device) => {
      const encoder = device.createCommandEncoder({ label });
      encode(encoder);
      device.queue.submit([encoder.finish()]);
    });
  }

  /** Joins the submissions of `issue`, which must neither wait nor read back, since each costs the driver some time. */
  batch(issue: () => void): void {
    if (this.batched) return issue();
    this.commands((device) => {
      const labels = new Set<string>();
      let encoder = device.createCommandEncoder();
      this.batched = (label, encode) => {
        // A shader's uniforms hold one dispatch's values.
        if (labels.has(label)) {
          device.queue.submit([encoder.finish()]);
          encoder = device.createCommandEncoder();
          labels.clear();
        }
        labels.add(label);
        encode(encoder);
      };
      try {
        issue();
        device.queue.submit([encoder.finish()]);
      } finally {
        this.batched = undefined;
      }
    });
  }

  /** Runs `create`, which must not wait, and turns what the GPU says of it into an error that names `what`. */
  checked<T>(what: string, create: () => T, kind: GpuFailure = 'invalid'): Promise<T> {
    return this.errors.checked(what, create, kind);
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

  /** Waits for all submitted work, and throws if any of this context's failed. */
  idle(): Promise<void> {
    return this.verified(this.shared.staging.polling(this.device.queue.onSubmittedWorkDone()));
  }

  createBuffer(descriptor: GPUBufferDescriptor): GPUBuffer {
    return this.commands((device) => device.createBuffer(descriptor));
  }

  createTexture(descriptor: GPUTextureDescriptor): GPUTexture {
    return this.commands((device) => device.createTexture(descriptor));
  }

  createSampler(descriptor: GPUSamplerDescriptor): GPUSampler {
    return this.commands((device) => device.createSampler(descriptor));
  }

  /** A storage buffer of zeros that can be written and read back. */
  storage(label: string, size: number): GPUBuffer {
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    return this.createBuffer({ label, size, usage });
  }

  /** A sampled texture that holds `data`, whose rows are tightly packed. Three sizes make a 3D one. */
  texture(label: string, format: GPUTextureFormat, size: readonly number[], data?: ArrayBufferView): GPUTexture {
    // Before a first partial write, Dawn zeroes a texture from one buffer as large, unless it can be drawn to.
    const [width, height = 1, depth = 1] = size;
    const mayExceedBuffer = !data && (4 * width + 256) * height * depth > this.device.limits.maxBufferSize;
    const texture = this.createTexture({
      label,
      format,
      size: [...size],
      dimension: size.length === 3 ? '3d' : '2d',
      usage:
        GPUTextureUsage.TEXTURE_BINDING |
        GPUTextureUsage.COPY_SRC |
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
    const target = { texture, origin: [...origin] };
    this.commands(({ queue }) => queue.writeTexture(target, bytes, layout, [width, height, depth]));
  }

  /** To the start of `buffer`. */
  writeBuffer(buffer: GPUBuffer, data: ArrayBuffer | ArrayBufferView): void {
    this.commands(({ queue }) => queue.writeBuffer(buffer, 0, data as ArrayBuffer | ArrayBufferView<ArrayBuffer>));
  }

  clear(buffer: GPUBuffer, offset = 0, size = buffer.size - offset): void {
    this.submit('clear', (encoder) => encoder.clearBuffer(buffer, offset, size));
  }

  /** All of `from`, to the start of `to`. */
  copy(from: GPUBuffer, to: GPUBuffer): void {
    this.submit('copy', (encoder) => encoder.copyBufferToBuffer(from, 0, to, 0, from.size));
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

  /** The first context also frees what all of them share. The device is its owner's to destroy. */
  dispose(): void {
    for (const key of this.held.keys()) this.release(key);
    if (!this.parent) this.shared.dispose();
  }

  private hold<T extends Shader | Kernel>(
    kind: 'shader' | 'kernel',
    source: ShaderSource,
    variant: Variant | undefined,
    use: (program: Program) => T,
  ): Promise<T> {
    const key = kind + keyOf(source, variant ?? {});
    const compile = () =>
      this.loading(() => (kind === 'kernel' ? compileKernel : compileShader)(this, source, variant));
    const known = this.held.get(key);
    const value = known?.value ?? this.unlessLost(this.shared.programs.acquire(key, this, compile)).then(use);
    if (!known) value.catch(() => this.held.get(key)?.value === value && this.release(key));
    this.held.set(key, { value, scene: Math.max(known?.scene ?? 0, variant ? this.scene : Infinity) });
    return value as Promise<T>;
  }

  private release(key: string): void {
    this.held.delete(key);
    this.shared.programs.release(key, this);
  }

  private readBack(size: number, copy: (encoder: GPUCommandEncoder, to: GPUBuffer) => void): Promise<ArrayBuffer> {
    return this.verified(this.commands(() => this.shared.staging.read(size, copy)));
  }

  /** The result of work that was just submitted, unless it or a command before it failed. */
  private async verified<T>(result: Promise<T>): Promise<T> {
    const [outcome, check] = await Promise.allSettled([result, this.errors.check()]);
    if (this.shared.loss) throw this.shared.loss;
    if (check.status === 'rejected') throw check.reason;
    if (outcome.status === 'fulfilled') return outcome.value;
    throw new GpuError('lost', `the GPU device was lost: ${messageOf(outcome.reason)}`);
  }

  private unlessLost<T>(result: Promise<T>): Promise<T> {
    return result.catch((fault: unknown) => Promise.reject(this.shared.loss ?? fault));
  }
}
