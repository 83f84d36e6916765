import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch, Film } from '../film/film.ts';
import { RowSweep } from '../row-sweep.ts';

const LEAST_PIXELS = 2 ** 14;
/** For each slot in one pass, with those of its layers. */
const MOST_BACKGROUND_SAMPLES = 64;

export interface CompactionKernels {
  /** Only for a scene that has nothing but voxels in it. */
  readonly rayBounds?: Kernel;
  readonly compaction: Kernel;
  readonly bindings: Bindings;
  /** Whether a pixel that misses the media needs samples of its own. */
  readonly backgroundVaries: boolean;
}

/** The passes over the film that one batch needs beside its paths. */
export interface CompactionPasses {
  readonly isQueueFilled: boolean;
  /** That the pixels of the background have, once all that is submitted has run. */
  readonly backgroundSamples: number;
  submit(seconds: number): void;
}

/** Drives wgsl/integrators/lanes/ray_bounds.wgsl and compact_pixels.wgsl. */
export class PixelCompaction {
  private readonly pacers: Record<'rayBounds' | 'compaction', Pacer>;
  private readonly ring: GrowingBuffer;
  private readonly pixelSpans: GrowingBuffer;
  private kernels?: CompactionKernels;
  private hasBounds = false;

  constructor(gpu: Gpu) {
    this.pacers = {
      rayBounds: new Pacer(gpu.scheduler, LEAST_PIXELS),
      compaction: new Pacer(gpu.scheduler, LEAST_PIXELS),
    };
    this.ring = new GrowingBuffer(gpu, 'queue of pixels');
    this.pixelSpans = new GrowingBuffer(gpu, 'pixel spans');
  }

  restart(kernels: CompactionKernels): void {
    this.kernels = kernels;
    this.hasBounds = false;
    for (const pacer of Object.values(this.pacers)) pacer.distrust();
  }

  /** The buffers of wgsl/integrators/lanes/work_queue.wgsl and pixel_spans.wgsl. */
  async reserve({ storage: { capacity, slots } }: Film, counters: GPUBuffer): Promise<Bindings> {
    const [ring, pixelSpans] = await Promise.all([
      this.ring.reserve(2 * 4 * slots),
      this.kernels?.rayBounds && this.pixelSpans.reserve(4 * capacity.width * capacity.height),
    ]);
    return { ring, pixelSpans, counters };
  }

  begin(batch: Batch, queue: Bindings): CompactionPasses {
    const { kernels, pacers } = this;
    if (!kernels) throw new Error('the path tracer has no scene');
    const { region, planes, usedPlanes, storage } = batch.film;
    const mostSamples = Math.ceil(MOST_BACKGROUND_SAMPLES / (1 + storage.layers)) * planes;
    const bindings = { ...kernels.bindings, ...batch.bindings, ...queue };
    const bounding =
      kernels.rayBounds && new RowSweep({ kernel: kernels.rayBounds, pacer: pacers.rayBounds, bindings }, region);
    let pass: { sweep: RowSweep; samples: number } | undefined;

    // A background that varies doubles its samples in each pass.
    const nextPass = (done: number, fillsQueue: boolean) => {
      const step = fillsQueue ? 1 : Math.min(Math.max(done, 1), mostSamples);
      const samples = kernels.backgroundVaries ? Math.min(done + step, batch.end) : batch.end;
      const compaction = {
        fillsQueue: Number(fillsQueue),
        backgroundSamples: samples,
        backgroundVaries: Number(kernels.backgroundVaries),
      };
      const extent = { planes: fillsQueue ? usedPlanes : Math.min(samples, planes), cost: Math.ceil(step / planes) };
      const settings = {
        kernel: kernels.compaction,
        pacer: pacers.compaction,
        bindings: { ...bindings, compaction },
        ...extent,
      };
      return { sweep: new RowSweep(settings, region), samples };
    };
    const passes = {
      isQueueFilled: false,
      backgroundSamples: batch.from,
      submit: (seconds: number) => {
        if (bounding && !this.hasBounds) {
          bounding.submit(seconds);
          this.hasBounds = bounding.isSubmitted;
          return;
        }
        pass ??= nextPass(passes.backgroundSamples, !passes.isQueueFilled);
        pass.sweep.submit(seconds);
        if (!pass.sweep.isSubmitted) return;
        passes.isQueueFilled = true;
        passes.backgroundSamples = pass.samples;
        pass = undefined;
      },
    };
    return passes;
  }

  dispose(): void {
    this.ring.dispose();
    this.pixelSpans.dispose();
  }
}
