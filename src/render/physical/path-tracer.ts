import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import type { Scene } from '../../scene/scene.ts';
import { hasAperture } from '../camera.ts';
import { Classifier } from '../classification/classifier.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, IntegratorOptions, Job, GpuScene } from '../integrator.ts';
import { blackbodyInputs } from '../optics/blackbody.ts';
import { LightRig } from '../optics/lights.ts';
import { phaseInputs } from '../optics/phase.ts';
import { FireLight } from './fire-light.ts';
import { LanePool, ROUNDS_PER_TURN, STEPS_PER_ROUND } from './lanes.ts';
import { MajorantGrid } from './majorant-grid.ts';
import { mediaInputs } from './media-inputs.ts';
import { emits, isRefracting, physicalMedia, type PhysicalMedium } from './media.ts';
import { PathJob } from './path-job.ts';
import { derivedInputs, isPreview, settingsInputs } from './settings.ts';
import { SunMap } from './sun-map.ts';
import { emitterCount, surfaceInputs } from './surfaces.ts';
import { FeaturePass } from './feature-pass.ts';
import { VarianceReduction } from './variance-reduction.ts';
import { PixelCompaction } from './pixel-compaction.ts';

/** A generous count of the loop iterations that one round can take. */
function iterationsPerRound({ volumes, surfaces, lights }: Scene, { conditions = {} }: ShaderInputs): number {
  const searches = conditions.CLASSIFIED ? 40 : 0;
  const perStep = 1 + volumes.length * (7 + searches) + (conditions.ISOSURFACES ? 25 : 0);
  const perRound = (STEPS_PER_ROUND + 1) * perStep + surfaces.length + 6 * lights.length + (conditions.DIPOLE ? 60 : 0);
  // The reference tracks a shadow ray and the path in one round, and looks emission up apart.
  return (conditions.REFERENCE ? 3 : 1) * perRound + 40;
}

function noticesFor(media: readonly PhysicalMedium[], { lights }: Scene): string[] {
  const notices: string[] = [];
  if (media.some(({ thinned }) => thinned))
    notices.push('Where a medium is too dense to trace, it is rendered thinner.');
  const hasPinpoint = lights.some((light) =>
    light.type === 'sun' ? !light.angularSize : ['point', 'spot'].includes(light.type),
  );
  if (
    hasPinpoint &&
    media.filter(isRefracting).some(({ solid }) => solid?.roughness === 0 && solid.subsurface === 'random-walk')
  )
    notices.push('A light with no size cannot be traced through a boundary with no roughness: give one of them some.');
  return notices;
}

/** The physical modes, with the fast integrator or the reference. */
export class PathTracer implements Integrator {
  readonly guides: FeaturePass;
  private readonly lights: LightRig;
  private readonly classifier: Classifier;
  private readonly majorants: MajorantGrid;
  private readonly sunMap: SunMap;
  private readonly fireLight: FireLight;
  private readonly compaction: PixelCompaction;
  private lanes?: LanePool;
  private readonly varianceReduction = new VarianceReduction();

  constructor(
    private readonly gpu: Gpu,
    private readonly options: IntegratorOptions,
  ) {
    this.guides = new FeaturePass(gpu);
    this.lights = new LightRig(gpu);
    this.classifier = new Classifier(gpu);
    this.majorants = new MajorantGrid(gpu);
    this.sunMap = new SunMap(gpu);
    this.fireLight = new FireLight(gpu);
    this.compaction = new PixelCompaction(gpu);
  }

  async prepare(gpuScene: GpuScene): Promise<string[]> {
    const { gpu } = this;
    const { scene } = gpuScene;
    const { media, inputs, backgroundVaries } = await this.gather(gpuScene);
    const { conditions, bindings } = inputs;
    const [trace, rayBounds, compaction] = await Promise.all([
      gpu.kernel('integrators/lanes', inputs),
      conditions.ONLY_CELLS ? gpu.kernel('integrators/lanes/ray_bounds', inputs) : undefined,
      gpu.kernel('integrators/lanes/compact_pixels', inputs),
      conditions.SUN_MAP && this.sunMap.fill(),
      scene.render.denoise && this.guides.compile(inputs),
    ]);
    const perTurn = ROUNDS_PER_TURN * iterationsPerRound(scene, inputs);
    const mostTurns = Math.max(1, Math.floor(gpu.workarounds.mostLoopIterations / perTurn));
    if (this.lanes?.kernel !== trace) {
      this.lanes?.dispose();
      this.lanes = new LanePool(gpu, trace);
    }
    this.compaction.restart({ rayBounds, compaction, bindings, backgroundVaries: backgroundVaries && !!rayBounds });
    this.lanes.restart({ bindings, mostTurns, isPreview: isPreview(scene.render) });
    this.guides.restart(inputs, hasAperture(scene.camera));
    return noticesFor(media, scene);
  }

  async begin(batch: Batch, isLive: boolean): Promise<Job> {
    const { lanes, compaction } = this;
    if (!lanes) throw new Error('the path tracer has no scene');
    const queue = await compaction.reserve(batch.film, lanes.counters);
    return new PathJob(batch, compaction.begin(batch, queue), lanes.begin(batch, queue, isLive));
  }

  dispose(): void {
    const parts = [this.guides, this.lights, this.classifier, this.majorants, this.sunMap, this.fireLight];
    for (const part of [...parts, this.compaction, this.lanes]) part?.dispose();
  }

  /** The media, with all that a look-up in them needs. */
  private async gatherMedia(gpuScene: GpuScene) {
    const { classifier } = this;
    const classifies = gpuScene.scene.volumes.some(({ medium }) => medium.from === 'transfer-function');
    const classification = classifies ? await classifier.update(gpuScene) : {};
    const media = physicalMedia(gpuScene, (volume) =>
      classifier.maxExtinction(volume).reduce((a, b) => Math.max(a, b)),
    );
    const classified = media.map(({ classifiedDensity }, volume) =>
      classifiedDensity === undefined ? undefined : classifier.maxExtinction(volume),
    );
    const majorants = this.majorants.update(media, classified);
    const blackbody = media.some(({ fire }) => fire) ? blackbodyInputs() : {};
    const lookUps = mergeInputs(
      gpuScene.inputs,
      classification,
      mediaInputs(media),
      majorants?.inputs ?? {},
      blackbody,
    );
    return { media, majorants, lookUps };
  }

  /** Everything that the shaders need to know of a scene. */
  private async gather(gpuScene: GpuScene) {
    const { camera, render, surfaces } = gpuScene.scene;
    const { media, majorants, lookUps } = await this.gatherMedia(gpuScene);
    const lighting = await this.lights.update(gpuScene);
    const isFast = render.integrator === 'fast';
    const sun = isFast && lookUps.conditions.DENSITIES ? lighting.keySun : undefined;
    const fires = isFast && render.lightSampling ? media.flatMap(({ fire }) => fire ?? []) : [];
    const { conditions, splitting, resamples } = this.varianceReduction.choose({
      render,
      media,
      conditions: { ...lookUps.conditions, ...lighting.conditions },
      sunFraction: sun?.fraction,
      depthAcross: majorants?.depthAcross ?? 0,
    });
    const inUse = { EMISSION: media.some(emits), DEPTH_OF_FIELD: hasAperture(camera), SUN_DISCS: lighting.hasSunDisc };
    const parts = mergeInputs(
      lookUps,
      lighting,
      majorants && sun ? this.sunMap.update(lookUps, majorants.finest, sun, splitting) : {},
      majorants && fires.length > 0 ? await this.fireLight.update(fires, majorants.finest) : {},
      phaseInputs(media.map(({ phase }) => phase)),
      surfaceInputs(surfaces, render.lightSampling),
      settingsInputs(render, media, resamples),
      { conditions: { ...conditions, ...(this.options.isBatch && inUse), STATISTICS: Boolean(this.gpu.profile) } },
      { constants: { STEPS_PER_ROUND, ROUNDS_PER_TURN } },
    );
    const inputs = mergeInputs(parts, derivedInputs(parts, render.lightSampling ? emitterCount(surfaces) : 0));
    return { media, inputs, backgroundVaries: lighting.backgroundVaries };
  }
}
