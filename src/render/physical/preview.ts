import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { Bindings } from '../../gpu/shader.ts';
import type { Batch, Film } from '../film/film.ts';
import type { GuideSource, Job, Preparation } from '../integrator.ts';
import { RowSweep } from '../row-sweep.ts';
import { GUIDE_BYTES, leastPixels } from './feature-pass.ts';
import type { CachedScene, LightCache } from './light-cache/light-cache.ts';

/** Builds the light cache, and then sweeps the film once for each sample. */
class PreviewJob implements Job {
  progress: number;
  private sample: number;
  private sweep?: RowSweep;

  constructor(
    private readonly batch: Batch,
    private readonly cache: Preparation,
    private readonly sweepFor: (sample: number) => RowSweep,
  ) {
    this.sample = batch.from;
    this.progress = batch.start;
  }

  get expected(): number {
    // The last rows must not pass for stragglers.
    return Math.max(this.batch.start, this.sample + 0.95 * (this.sweep?.fraction ?? 0));
  }

  get isCovered(): boolean {
    return this.progress >= 1;
  }

  get isDone(): boolean {
    return this.progress >= this.batch.end;
  }

  submit(seconds: number): boolean {
    const { sample, cache } = this;
    if (sample >= this.batch.end) return false;
    if (!cache.isSubmitted) {
      cache.submit(seconds);
      return true;
    }
    this.sweep ??= this.sweepFor(sample);
    this.sweep.submit(seconds, (fraction) => (this.progress = Math.max(this.progress, sample + fraction)));
    if (!this.sweep.isSubmitted) return true;
    this.sweep = undefined;
    this.sample++;
    return true;
  }
}

/** The preview writes the guides as it goes, so they are ready as soon as they have memory. */
class PreviewGuides implements GuideSource {
  private readonly storage: GrowingBuffer;
  private buffer?: GPUBuffer;

  constructor(gpu: Gpu) {
    this.storage = new GrowingBuffer(gpu, "preview's guides");
  }

  ready(): GPUBuffer | undefined {
    return this.buffer;
  }

  async warmUp({ storage: { capacity } }: Film): Promise<GPUBuffer> {
    return (this.buffer = await this.storage.reserve(capacity.width * capacity.height * GUIDE_BYTES));
  }

  async submit(film: Film): Promise<void> {
    await this.warmUp(film);
  }

  dispose(): void {
    this.storage.dispose();
  }
}

/** Drives wgsl/integrators/preview.wgsl. */
export class Preview {
  stage: 'draft' | 'full' = 'full';
  /** Only surfaces have noise, so a scene with none is not denoised. */
  guides?: PreviewGuides;
  private readonly pacer: Pacer;
  private setup?: { kernel: Kernel; bindings: Bindings };

  constructor(
    private readonly gpu: Gpu,
    private readonly cache: LightCache,
  ) {
    this.pacer = new Pacer(gpu.scheduler, leastPixels(gpu));
  }

  async prepare(scene: CachedScene, isDraft: boolean): Promise<void> {
    const { gpu, cache } = this;
    const { inputs } = scene;
    const [kernel] = await Promise.all([gpu.kernel('integrators/preview', inputs), cache.prepare(scene, 'full')]);
    this.setup = { kernel, bindings: inputs.bindings };
    this.stage = isDraft && !cache.stage('full').isSubmitted ? 'draft' : 'full';
    if (!inputs.conditions.SURFACES) this.dispose();
    else this.guides ??= new PreviewGuides(gpu);
    this.pacer.distrust();
  }

  async begin(batch: Batch): Promise<Job> {
    const { setup, pacer } = this;
    if (!setup) throw new Error('the preview has no scene');
    const cache = this.cache.stage(this.stage);
    const guides = await this.guides?.warmUp(batch.film);
    const bindings = { ...setup.bindings, ...cache.bindings, ...batch.bindings, guides };
    const sweepFor = (index: number) =>
      new RowSweep(
        { kernel: setup.kernel, pacer, bindings: { ...bindings, previewPass: { index } } },
        batch.film.region,
      );
    return new PreviewJob(batch, cache, sweepFor);
  }

  dispose(): void {
    this.guides?.dispose();
    this.guides = undefined;
  }
}
