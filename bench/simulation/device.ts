// A WebGPU device that computes nothing, and only keeps time and counts memory.
import type { VirtualClock } from './clock.ts';

export interface Hardware {
  /** That run at once. */
  readonly lanes: number;
  readonly roundMicroseconds: number;
  /** From the end of some work until the host hears of it. */
  readonly waitMilliseconds: number;
  /** Each wait differs by up to this share. */
  readonly jitter?: number;
  /** As Firefox does: finished work is noticed only on a timer of the wait's length, or when something is submitted. */
  readonly polls?: boolean;
}

/** Between two dispatches. */
const LAUNCH_MILLISECONDS = 0.02;
/** Only buffers as small as counters have contents. */
const LARGEST_WITH_CONTENTS = 256;
const TEXEL_BYTES: Record<string, number> = { rgba32float: 16, rgba16float: 8, r16float: 2, r16uint: 2, r8uint: 1 };

export interface SimulatedBuffer {
  readonly size: number;
  readonly contents: Uint8Array<ArrayBuffer>;
}

/** Repeatable, and even enough for rounding and jitter. */
export function goldenSequence(): () => number {
  let u = 0;
  return () => (u = (u + 0.6180339887) % 1);
}

export class SimulatedDevice {
  /** When all that is submitted will be done. */
  busyUntil = 0;
  /** Buffers and textures: their bytes now and at most, and how many were made that are larger than counters. */
  readonly memory = { bytes: 0, peak: 0, allocations: 0 };
  longestDispatch = 0;
  onPresent?: (time: number) => void;
  private polled: { at: number; resolve: () => void }[] = [];
  private reportedAt = 0;
  private readonly random = goldenSequence();

  constructor(
    private readonly clock: VirtualClock,
    readonly hardware: Hardware,
  ) {
    if (hardware.polls) setInterval(() => this.poll(), hardware.waitMilliseconds);
  }

  /** Queues a dispatch that lasts this many rounds, and returns when it starts. */
  occupy(rounds: number): number {
    const start = Math.max(this.busyUntil, this.clock.now) + LAUNCH_MILLISECONDS;
    this.busyUntil = start + (rounds * this.hardware.roundMicroseconds) / 1000;
    this.longestDispatch = Math.max(this.longestDispatch, this.busyUntil - start);
    return start;
  }

  asGpuDevice(): GPUDevice {
    const nothing = () => undefined;
    const pipeline = { getBindGroupLayout: nothing };
    const present = () => this.onPresent?.(Math.max(this.busyUntil, this.clock.now));
    const encoder = {
      clearBuffer: ({ contents }: SimulatedBuffer, at = 0, size = Infinity) => contents.fill(0, at, at + size),
      copyBufferToBuffer: (from: SimulatedBuffer, _: number, to: SimulatedBuffer) =>
        to.contents.set(from.contents.subarray(0, to.contents.length)),
      beginRenderPass: () => ({ setPipeline: nothing, setBindGroup: nothing, draw: present, end: nothing }),
      finish: nothing,
    };
    const writeBuffer = ({ contents }: SimulatedBuffer, at: number, data: unknown) => {
      if (contents.length > 0 && data instanceof Uint32Array) contents.set(new Uint8Array(data.buffer), at);
    };
    // A verdict needs no work of the GPU, so it never arrives after the report of work that was submitted later.
    const { polls, waitMilliseconds, jitter = 0 } = this.hardware;
    const shortestWait = polls ? 1 : waitMilliseconds * (1 - jitter);
    const device = {
      pushErrorScope: nothing,
      ...{ createShaderModule: nothing, createSampler: () => ({}), createBindGroup: nothing },
      limits: { maxBufferSize: 2 ** 28, maxTextureDimension3D: 2048 },
      lost: new Promise(nothing),
      popErrorScope: () => new Promise((resolve) => setTimeout(resolve, shortestWait, null)),
      createCommandEncoder: () => encoder,
      createRenderPipeline: () => pipeline,
      createComputePipelineAsync: async () => pipeline,
      createBuffer: ({ size }: GPUBufferDescriptor) => {
        const contents = new Uint8Array(size <= LARGEST_WITH_CONTENTS ? size : 0);
        const mapping = { mapAsync: () => this.done(), getMappedRange: () => contents.buffer, unmap: nothing };
        return { size, contents, ...mapping, destroy: this.allocate(size) };
      },
      createTexture: ({ size, format }: GPUTextureDescriptor) => {
        const [width, height = 1, depthOrArrayLayers = 1] = size as number[];
        const destroy = this.allocate(width * height * depthOrArrayLayers * (TEXEL_BYTES[format] ?? 4));
        return { width, height, depthOrArrayLayers, format, createView: nothing, destroy };
      },
      queue: { submit: () => this.poll(), writeBuffer, writeTexture: nothing, onSubmittedWorkDone: () => this.done() },
    };
    return device as unknown as GPUDevice;
  }

  private wait(): number {
    return this.hardware.waitMilliseconds * (1 + (this.hardware.jitter ?? 0) * (2 * this.random() - 1));
  }

  private done(): Promise<void> {
    const at = Math.max(this.busyUntil, this.clock.now);
    return new Promise((resolve) => {
      if (this.hardware.polls) this.polled.push({ at, resolve });
      else this.clock.at((this.reportedAt = Math.max(this.reportedAt, at + this.wait())), resolve);
    });
  }

  private poll(): void {
    while (this.polled.length > 0 && this.polled[0].at <= this.clock.now)
      this.clock.at(this.clock.now + 1, this.polled.splice(0, 1)[0].resolve);
  }

  private allocate(bytes: number): () => void {
    const { memory } = this;
    if (bytes > LARGEST_WITH_CONTENTS) memory.allocations++;
    memory.peak = Math.max(memory.peak, (memory.bytes += bytes));
    let held = bytes;
    return () => {
      memory.bytes -= held;
      held = 0;
    };
  }
}
