import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs } from '../../gpu/shader.ts';
import type { FilmLayers } from '../../scene/layers.ts';
import type { Scene } from '../../scene/scene.ts';
import { hasAperture } from '../camera.ts';
import type { Batch } from '../film/film.ts';
import type { Job, Preparation } from '../integrator.ts';
import { FeaturePass } from './feature-pass.ts';
import { LanePool, ROUNDS_PER_TURN } from './lanes.ts';
import { layerInputs, layerLoopCount, NO_LAYERS } from './layer-inputs.ts';
import type { LightCache } from './light-cache/light-cache.ts';
import { PathJob } from './path-job.ts';
import { PixelCompaction } from './pixel-compaction.ts';
import type { PhysicalScene } from './scene-inputs.ts';
import { SunMap, sunToMap } from './sun-map.ts';
import { chooseVarianceReduction } from './variance-reduction.ts';

/** The final picture, from the fast integrator or the reference. */
export class PathTracer {
  readonly guides: FeaturePass;
  /** Forgets the paths, the pixels' spans and the guides of the scene that was last prepared. */
  restart = (): void => undefined;
  private readonly sunMap: SunMap;
  private readonly compaction: PixelCompaction;
  private lanes?: LanePool;
  private preparations: readonly Preparation[] = [];

  constructor(
    private readonly gpu: Gpu,
    private readonly cache: LightCache,
  ) {
    this.guides = new FeaturePass(gpu);
    this.sunMap = new SunMap(gpu);
    this.compaction = new PixelCompaction(gpu);
  }

  async prepare(scene: Scene, physical: PhysicalScene, layers?: FilmLayers): Promise<void> {
    const { gpu, cache } = this;
    const { inputs, guide, sunMap } = this.withVarianceReduction(scene, physical);
    const ofLayers = layers ? layerInputs(scene, layers) : NO_LAYERS;
    const laneInputs = mergeInputs(inputs, ofLayers);
    const { conditions, bindings } = laneInputs;
    const mapInputs = mergeInputs(inputs, guide?.layout.inputs ?? {});
    // The denoiser's guides take the shadows in the air from the sun map.
    const guideInputs = mergeInputs(physical.inputs, conditions.ATMOSPHERE ? sunMap : {});
    const [trace, rayBounds, compaction, sweep] = await Promise.all([
      gpu.kernel('integrators/lanes', laneInputs),
      conditions.ONLY_CELLS ? gpu.kernel('integrators/lanes/ray_bounds', physical.inputs) : undefined,
      gpu.kernel('integrators/lanes/compact_pixels', mergeInputs(physical.inputs, ofLayers)),
      conditions.SUN_MAP ? gpu.kernel('integrators/path/sun_map_sweep', mapInputs) : undefined,
      guide && cache.prepare(guide, 'guide'),
      scene.render.denoise && this.guides.compile(guideInputs),
    ]);
    const fluence = guide && cache.stage('guide');
    const filling = sweep && this.sunMap.filling(sweep, { ...mapInputs.bindings, ...fluence?.bindings });
    this.preparations = [fluence, filling].filter((preparation) => preparation !== undefined);

    // After a preview the kernel is a new one, of the same shader.
    if (this.lanes?.kernel.shader !== trace.shader) {
      this.lanes?.dispose();
      this.lanes = new LanePool(gpu, trace);
    }
    const perTurn = ROUNDS_PER_TURN * (physical.loops.perRound + (layers ? layerLoopCount(scene, layers) : 0));
    this.restart = () => {
      this.lanes?.restart({
        bindings,
        mostTurns: Math.max(1, Math.floor(gpu.workarounds.mostLoopIterations / perTurn)),
      });
      const backgroundVaries = physical.lighting.backgroundVaries && rayBounds !== undefined;
      this.compaction.restart({ rayBounds, compaction, bindings, backgroundVaries });
      this.guides.restart(guideInputs, this.preparations, hasAperture(scene.camera));
    };
    this.restart();
  }

  async begin(batch: Batch, isLive: boolean): Promise<Job> {
    const { lanes, compaction, preparations } = this;
    if (!lanes) throw new Error('the path tracer has no scene');
    const queue = await compaction.reserve(batch.film, lanes.counters);
    return new PathJob(batch, preparations, compaction.begin(batch, queue), lanes.begin(batch, queue, isLive));
  }

  dispose(): void {
    for (const part of [this.guides, this.sunMap, this.compaction, this.lanes]) part?.dispose();
  }

  /** `guide` is there if the light cache is to guide the paths. */
  private withVarianceReduction({ render }: Scene, { media, majorants, lighting, inputs, cached }: PhysicalScene) {
    // With live values, a sun map and a light cache would be made again for every frame's few samples.
    const { DENSITIES, LIVE } = inputs.conditions;
    const sun =
      cached && render.integrator === 'fast' && DENSITIES && !LIVE ? sunToMap(majorants, lighting) : undefined;
    const { conditions, splitting } = chooseVarianceReduction({
      ...{ render, media, conditions: inputs.conditions },
      sunFraction: sun?.fraction,
      depthAcross: majorants?.depthAcross ?? 0,
    });
    const dependencies = [conditions.GUIDING, ...(cached?.dependencies ?? [])];
    const sunMap = majorants && sun ? this.sunMap.update(majorants, sun, splitting, dependencies) : {};
    return {
      inputs: mergeInputs(inputs, sunMap, { conditions }),
      sunMap,
      guide: conditions.GUIDING ? cached : undefined,
    };
  }
}
