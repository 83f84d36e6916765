import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import type { Region } from '../film/film.ts';
import type { GuideSource } from '../integrator.ts';
import { Pacer } from '../pacer.ts';

const LEAST_PIXELS = 4096;

/** A ray costs about as much as a sample. The later ones smooth edges and shadows. */
const raysFor = (samples: number) => 1 + 2 * Math.min(Math.floor(Math.sqrt(samples) / 2), 6);
/** A scan's samples have little noise, so its guides must have less. */
const scanRaysFor = (samples: number) => 1 + 2 * Math.min(Math.floor((3 * samples) / 8), 6);
/** The blur of a lens needs many more. */
const lensRaysFor = (samples: number) => Math.min(Math.max(2 ** Math.floor(Math.log2(samples || 1)), 4), 64);

/** Marches the denoiser's guides through the path tracer's scene, a few rows at a time. */
export class Surveyor implements GuideSource {
  private readonly pacer = new Pacer(LEAST_PIXELS);
  private inputs = mergeInputs();
  private guides?: GPUBuffer;
  private rays = 0;
  private row = 0;

  constructor(private readonly gpu: Gpu) {}

  /** Takes the path tracer's inputs. Nothing is compiled or allocated unless guides are asked for. */
  restart(inputs: ShaderInputs): void {
    this.inputs = mergeInputs(inputs, { conditions: { SMOOTH_DENSITY: true } });
    this.rays = this.row = 0;
  }

  ready(samples: number): GPUBuffer | undefined {
    const { DEPTH_OF_FIELD, CLASSIFIED } = this.inputs.conditions;
    const wanted = (DEPTH_OF_FIELD ? lensRaysFor : CLASSIFIED ? scanRaysFor : raysFor)(samples);
    return this.rays >= wanted ? this.guides : undefined;
  }

  async advance({ x, y, width, height }: Region, seconds: number): Promise<void> {
    const kernel = await this.gpu.kernel('guides/survey', this.inputs);
    const bytes = width * height * kernel.shader.sizeOf('Guide');
    if (this.guides?.size !== bytes) {
      this.dispose();
      this.guides = await this.gpu.checked("the denoiser's guides", () => this.gpu.storage('guides', bytes));
    }
    const rows = Math.min(8 * Math.ceil(this.pacer.budget(seconds) / width / 8), height - this.row);
    const endRow = this.row + rows;
    const survey = { filmOrigin: [x, y], filmSize: [width, height], firstRow: this.row, endRow, index: this.rays };
    const start = performance.now();
    kernel.run({ ...this.inputs.bindings, survey, guides: this.guides }, [width / 8, rows / 8]);
    await this.gpu.idle();
    this.pacer.record(rows * width, (performance.now() - start) / 1000);
    this.row = endRow % height;
    if (this.row === 0) this.rays++;
  }

  dispose(): void {
    this.guides?.destroy();
    this.guides = undefined;
    this.rays = this.row = 0;
  }
}
