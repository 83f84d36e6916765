import { Memo } from '../../../base/memo.ts';
import type { Vec3 } from '../../../base/vector.ts';
import type { Gpu } from '../../../gpu/gpu.ts';
import type { Kernel } from '../../../gpu/kernel.ts';
import type { Bindings, ShaderInputs } from '../../../gpu/shader.ts';
import type { Preparation } from '../../integrator.ts';
import type { LoopCounts } from '../loop-counts.ts';
import { AIR_PROBES_BYTES, airProbesStep } from './air-probes.ts';
import { COARSE_FLUENCE, draftSource, FINEST_FLUENCE, fullEffort, MOST_BATCH_SIZE } from './effort.ts';
import { FLUENCE_BYTES, FluenceGrid } from './fluence-grid.ts';
import { cellsAcross, type CacheLayout } from './layout.ts';
import { compileFit, RECORD_BYTES, SourceGrid, type FitKernels } from './source-grid.ts';
import { WalkQueue, type CacheStep, type WalkTracer } from './walk-queue.ts';

/**
 * The cache is built in this order: a coarse fluence that guides the final picture's paths, a rough source function for
 * a drag, and then both in full. Each stage depends on the scene alone.
 */
export type Stage = 'guide' | 'draft' | 'full';

/** In the buffer of the fluence, where each grid has two halves. */
const [COARSE_CELLS, FINE_CELLS] = [COARSE_FLUENCE, FINEST_FLUENCE].map(({ across }) => 2 * across ** 3);

export interface CachedScene {
  readonly layout: CacheLayout;
  readonly inputs: Required<ShaderInputs>;
  readonly loops: LoopCounts;
  /** What has been learnt is kept while these stay the same. */
  readonly dependencies: readonly unknown[];
}

interface Plan {
  readonly coarse: FluenceGrid;
  readonly steps: CacheStep[];
  /** Of each stage that is planned: its last step's successor, and what a shader reads it through. */
  readonly stages: Partial<Record<Stage, { end: number; bindings: Bindings }>>;
}

/** The GPU's side of wgsl/light_cache. */
export class LightCache {
  private readonly queue: WalkQueue;
  private readonly memo = new Memo<Plan>();
  private readonly sources: Partial<Record<Stage, SourceGrid>> = {};
  private buffers?: Record<'fluences' | 'records' | 'walkEnds' | 'airProbes', GPUBuffer>;
  private current?: { plan: Plan; tracer: WalkTracer };

  constructor(private readonly gpu: Gpu) {
    this.queue = new WalkQueue(gpu);
  }

  /** Plans the work up to a stage. Nothing is compiled or allocated before the first call. */
  async prepare({ layout, inputs, loops, dependencies }: CachedScene, stage: Stage): Promise<void> {
    const [place, trace, shade, fit, average] = await Promise.all([
      this.gpu.kernel('light_cache/place_walks', inputs),
      this.gpu.kernel('light_cache/trace', inputs),
      stage === 'guide' ? undefined : this.gpu.kernel('light_cache/shade_records', inputs),
      stage === 'guide' ? undefined : compileFit(this.gpu),
      stage !== 'guide' && inputs.conditions.ATMOSPHERE
        ? this.gpu.kernel('light_cache/average_probes', inputs)
        : undefined,
    ]);
    const buffers = this.allocate();
    const plan = this.memo.get(dependencies, () => this.planGuide(layout, buffers.fluences));
    if (fit && !plan.stages.full) this.planSources(plan, layout, fit, average);
    this.current = { plan, tracer: { place, trace, shade, loops, bindings: { ...inputs.bindings, ...buffers } } };
  }

  /** Of a stage that was planned: what is still to be submitted, and how to read it after that. */
  stage(name: Stage): Preparation & { bindings: Bindings } {
    const { queue, current } = this;
    const stage = current?.plan.stages[name];
    if (!stage) throw new Error(`the light cache has no ${name} stage`);
    return {
      get isSubmitted() {
        return queue.done >= stage.end;
      },
      submit: (seconds) => queue.submit(current.tracer, stage.end, seconds),
      bindings: { ...this.buffers, ...stage.bindings },
    };
  }

  dispose(): void {
    for (const buffer of Object.values(this.buffers ?? {})) buffer.destroy();
    for (const source of Object.values(this.sources)) source.dispose();
  }

  private allocate() {
    const { gpu } = this;
    return (this.buffers ??= {
      fluences: gpu.storage('fluence', (COARSE_CELLS + FINE_CELLS) * FLUENCE_BYTES),
      records: gpu.storage('walk records', MOST_BATCH_SIZE * RECORD_BYTES),
      airProbes: gpu.storage('air probes', AIR_PROBES_BYTES),
      walkEnds: gpu.storage('ends of walk records', 4 * MOST_BATCH_SIZE),
    });
  }

  private planGuide(layout: CacheLayout, fluences: GPUBuffer): Plan {
    const coarse = new FluenceGrid(layout, COARSE_FLUENCE, 0);
    const steps = coarse.steps();
    this.gpu.clear(fluences, 0, COARSE_CELLS * FLUENCE_BYTES);
    this.queue.restart(steps);
    return { coarse, steps, stages: { guide: { end: steps.length, bindings: coarse.bindings } } };
  }

  private planSources({ coarse, steps, stages }: Plan, layout: CacheLayout, fit: FitKernels, average?: Kernel): void {
    const full = fullEffort(layout.scatterings);
    const fine = full.fluence && new FluenceGrid(layout, full.fluence, COARSE_CELLS);
    const plans = [
      { name: 'draft', effort: draftSource(this.gpu.budget), fluence: coarse, before: [] },
      { name: 'full', effort: full.source, fluence: fine ?? coarse, before: fine?.steps(coarse) ?? [] },
    ] as const;
    for (const { name, effort, fluence, before } of plans) {
      const source = this.sourceFor(name, cellsAcross(layout, effort.across));
      const given = { ...this.buffers, ...fluence.bindings };
      const probes = average ? [airProbesStep(effort.batchSize, average, given)] : [];
      const end = steps.push(...before, ...source.steps(effort, given, fit), ...probes);
      stages[name] = { end, bindings: { ...fluence.bindings, ...source.bindings } };
    }
  }

  private sourceFor(stage: Stage, size: Vec3): SourceGrid {
    const held = this.sources[stage];
    if (held && String(held.size) === String(size)) return held;
    held?.dispose();
    return (this.sources[stage] = new SourceGrid(this.gpu, size));
  }
}
