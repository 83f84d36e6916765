import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import { mergeInputs, type Bindings, type ShaderInputs } from '../../gpu/shader.ts';
import type { Batch, Film } from '../film/film.ts';
import type { GuideSource, Job, Preparation } from '../integrator.ts';
import { RowSweep } from '../row-sweep.ts';
import { GUIDE_BYTES, leastPixels } from './feature-pass.ts';
import type { CachedScene, LightCache } from './light-cache/light-cache.ts';
import { emits, mainMedium } from './media.ts';
import type { PhysicalScene } from './scene-inputs.ts';
import { SunMap, sunToMap } from './sun-map.ts';

/** The map is filled again in each frame of a drag. */
const SUN_MAP_ACROSS = 80;

/** Builds the light cache, and then sweeps the film once for each sample. */
class PreviewJob implements Job {
  progress: number;
  private sample: number;
  private sweep?: RowSweep;

  constructor(
    private readonly batch: Batch,
    private readonly preparations: readonly Preparation[],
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
    const { sample } = this;
    if (sample >= this.batch.end) return false;
    const preparation = this.preparations.find(({ isSubmitted }) => !isSubmitted);
    if (preparation) {
      preparation.submit(seconds);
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
  private setup?: { kernel: Kernel; bindings: Bindings; filling?: Preparation };
  private readonly sunMap: SunMap;

  constructor(
    private readonly gpu: Gpu,
    private readonly cache: LightCache,
  ) {
    this.pacer = new Pacer(gpu.scheduler, leastPixels(gpu));
    this.sunMap = new SunMap(gpu, SUN_MAP_ACROSS);
  }

  async prepare(scene: CachedScene, physical: PhysicalScene, isDraft: boolean): Promise<void> {
    const { gpu, cache } = this;
    const is = scene.inputs.conditions;
    const isOpenGround = is.ATMOSPHERE && !(is.BODIES || is.LAMPS || physical.media.some(emits));
    const sunMap = is.ATMOSPHERE && is.DENSITIES ? this.shadowsInAir(scene, physical) : {};
    const inputs = mergeInputs(scene.inputs, sunMap, { conditions: { SURFACE_WALKS: is.SURFACES && !isOpenGround } });
    const [kernel, sweep] = await Promise.all([
      gpu.kernel('integrators/preview', inputs),
      inputs.conditions.SUN_MAP
        ? gpu.kernel('integrators/path/sun_map_sweep', mergeInputs(physical.inputs, sunMap))
        : undefined,
      cache.prepare(scene, 'full'),
    ]);
    this.setup = { kernel, bindings: inputs.bindings, filling: sweep && this.sunMap.filling(sweep, inputs.bindings) };
    this.stage = isDraft && !cache.stage('full').isSubmitted ? 'draft' : 'full';
    if (!inputs.conditions.SURFACE_WALKS) this.dropGuides();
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
    return new PreviewJob(batch, setup.filling ? [cache, setup.filling] : [cache], sweepFor);
  }

  dispose(): void {
    this.dropGuides();
    this.sunMap.dispose();
  }

  private shadowsInAir({ dependencies }: CachedScene, { media, majorants, lighting }: PhysicalScene): ShaderInputs {
    const sun = sunToMap(majorants, lighting);
    const unsplit = { lobe: 0, splitRate: 0, transportScale: 1, medium: mainMedium(media).index };
    return majorants && sun ? this.sunMap.update(majorants, sun, unsplit, dependencies) : {};
  }

  private dropGuides(): void {
    this.guides?.dispose();
    this.guides = undefined;
  }
}
