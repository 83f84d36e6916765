import type { Gpu } from '../../gpu/gpu.ts';
import { GrowingBuffer } from '../../gpu/growing-buffer.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import { Pacer } from '../../gpu/pacer.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import type { Film } from '../film/film.ts';
import type { GuideSource, Preparation } from '../integrator.ts';
import { RowSweep } from '../row-sweep.ts';

/** `PackedGuide` of wgsl/film/guide.wgsl. */
export const GUIDE_BYTES = 32;

/** The least slice of a pass that marches rays. A GPU should not need many reports to get up to speed. */
export const leastPixels = ({ budget }: Gpu): number => Math.max(2048, budget.firstLanes);

/** A ray costs about as much as a sample. The later ones smooth edges and shadows. */
const smokeRaysFor = (samples: number) => 1 + 2 * Math.min(Math.floor(Math.sqrt(samples) / 2), 6);
/** A scan's samples have little noise, so its guides must have less. */
const scanRaysFor = (samples: number) => 1 + 2 * Math.min(Math.floor((3 * samples) / 8), 6);
/** The blur of a lens or of motion needs many more. */
const blurRaysFor = (samples: number) => Math.min(Math.max(2 ** Math.floor(Math.log2(samples || 1)), 4), 64);

/** Marches the denoiser's guides through the path tracer's scene, a few rows at a time. */
export class FeaturePass implements GuideSource {
  private readonly pacer: Pacer;
  private readonly storage: GrowingBuffer;
  private inputs: ShaderInputs = {};
  private preparations: readonly Preparation[] = [];
  private guides?: GPUBuffer;
  private sweep?: RowSweep;
  private rays = 0;
  private raysFor = smokeRaysFor;

  constructor(private readonly gpu: Gpu) {
    this.pacer = new Pacer(gpu.scheduler, leastPixels(gpu));
    this.storage = new GrowingBuffer(gpu, "denoiser's guides");
  }

  compile(inputs: ShaderInputs): Promise<Kernel> {
    return this.gpu.kernel('integrators/feature_pass', inputs);
  }

  /** Takes the path tracer's inputs, and what fills its sun map. Nothing is compiled or allocated unless guides are asked for. */
  restart(inputs: ShaderInputs, preparations: readonly Preparation[], hasAperture: boolean): void {
    this.preparations = inputs.conditions?.SUN_MAP ? preparations : [];
    const isBlurred = hasAperture || inputs.conditions?.SHUTTER;
    this.raysFor = isBlurred ? blurRaysFor : inputs.conditions?.CLASSIFIED ? scanRaysFor : smokeRaysFor;
    this.inputs = inputs;
    this.pacer.distrust();
    this.sweep = undefined;
    this.rays = 0;
  }

  ready(samples: number): GPUBuffer | undefined {
    return this.rays >= this.raysFor(samples) ? this.guides : undefined;
  }

  warmUp({ storage: { capacity } }: Film): Promise<[Kernel, GPUBuffer]> {
    const bytes = capacity.width * capacity.height * GUIDE_BYTES;
    return Promise.all([this.compile(this.inputs), this.storage.reserve(bytes)]);
  }

  async submit(film: Film, seconds: number): Promise<void> {
    const preparation = this.preparations.find(({ isSubmitted }) => !isSubmitted);
    if (preparation) return preparation.submit(seconds);
    if (!this.sweep) {
      const [kernel, guides] = await this.warmUp(film);
      this.guides = guides;
      const bindings = { ...this.inputs.bindings, ...film.bindings, guides, featureRay: { index: this.rays } };
      this.sweep = new RowSweep({ kernel, pacer: this.pacer, bindings }, film.region);
    }
    this.sweep.submit(seconds);
    if (!this.sweep.isSubmitted) return;
    this.sweep = undefined;
    this.rays++;
  }

  dispose(): void {
    this.storage.dispose();
  }
}
