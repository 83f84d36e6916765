import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import { cameraMotionInputs, hasAperture } from '../camera.ts';
import type { Classifier } from '../classification/classifier.ts';
import type { GpuScene, IntegratorOptions } from '../integrator.ts';
import { lightDependencies } from '../keeps-samples.ts';
import { LightRig, type Lighting } from '../optics/lights.ts';
import { PhaseFunctions } from '../optics/phase.ts';
import { SurfaceStore } from '../surfaces.ts';
import { airInputs } from './air.ts';
import { DetailNoise } from './detail.ts';
import type { FireLight } from './fire-light.ts';
import type { InstanceBins } from './instance-bins.ts';
import { ROUNDS_PER_TURN, STEPS_PER_ROUND } from './lanes.ts';
import { layOutCache } from './light-cache/layout.ts';
import type { CachedScene } from './light-cache/light-cache.ts';
import { loopCountsOf, type LoopCounts } from './loop-counts.ts';
import { MajorantGrid, type Majorants } from './majorant-grid.ts';
import { mediaInputs } from './media-inputs.ts';
import { hasOwnEmission, physicalMedia, type PhysicalMedium } from './media.ts';
import { derivedInputs, settingsInputs } from './settings.ts';

export interface PhysicalScene {
  readonly media: readonly PhysicalMedium[];
  readonly majorants?: Majorants;
  readonly lighting: Lighting;
  /** All but the fast path tracer's ways to lower variance. */
  readonly inputs: Required<ShaderInputs>;
  readonly loops: LoopCounts;
  /** Undefined if there are no media. */
  readonly cached?: CachedScene;
}

const mayBeChannel = ({ classifiedDensity, interpolation, periodOf, motion }: PhysicalMedium): boolean =>
  classifiedDensity !== undefined && interpolation === 'linear' && !periodOf && !motion;

async function channelGroupInputs(gpuScene: GpuScene): Promise<ShaderInputs> {
  const { channelGroupsOf, groupInputs } = await import('../classification/channel-groups.ts');
  const transfers = gpuScene.scene.volumes.map(({ transferFunction }) => transferFunction);
  const groups = channelGroupsOf(gpuScene, transfers);
  return groups ? groupInputs(groups, gpuScene, transfers) : {};
}

/** Keeps on the GPU what the path tracers and the preview need to know of a scene. */
export class SceneInputs {
  private readonly lights: LightRig;
  private readonly majorants: MajorantGrid;
  private readonly phases: PhaseFunctions;
  private readonly detail: DetailNoise;
  private readonly surfaces: SurfaceStore;
  /** The code of these three is loaded when a scene first needs it. */
  private classifier?: Classifier;
  private fireLight?: FireLight;
  private instances?: InstanceBins;

  constructor(
    private readonly gpu: Gpu,
    private readonly options: IntegratorOptions,
  ) {
    this.lights = new LightRig(gpu);
    this.majorants = new MajorantGrid(gpu);
    this.phases = new PhaseFunctions(gpu);
    this.detail = new DetailNoise(gpu);
    this.surfaces = new SurfaceStore(gpu);
  }

  /** What an earlier call returned is no longer valid. */
  async update(gpuScene: GpuScene): Promise<PhysicalScene> {
    const { scene } = gpuScene;
    const { camera, render } = scene;
    const { media, majorants, lookUps, longestLists } = await this.updateMedia(gpuScene);
    const lighting = await this.lights.update(gpuScene);
    const surfaces = await this.surfaces.update(scene.surfaces, gpuScene.assets, render.lightSampling);
    // A fire without end has no table of cells to pick from, and that of a live one would be out of date.
    const isBounded =
      lookUps.conditions.FIRE && !lookUps.conditions.LIVE && !media.some(({ fire, periodOf }) => fire && periodOf);
    const samplesFire = render.integrator === 'fast' && render.lightSampling && isBounded;
    if (samplesFire) this.fireLight ??= new (await import('./fire-light.ts')).FireLight(this.gpu);
    const inUse = {
      EMISSION: media.some(hasOwnEmission),
      DEPTH_OF_FIELD: hasAperture(camera),
      SUN_DISCS: lighting.hasSunDisc,
    };
    const parts = mergeInputs(
      lookUps,
      lighting,
      majorants && samplesFire && this.fireLight ? await this.fireLight.update(lookUps, majorants.finest) : {},
      this.phases.update(
        media.map(({ phase }) => phase),
        gpuScene.assets.phaseTables,
      ),
      cameraMotionInputs(camera),
      airInputs(scene),
      surfaces,
      surfaces.conditions.OBJECT_CATCHERS
        ? (await import('../optics/distant-light.ts')).distantLightInputs(gpuScene)
        : {},
      settingsInputs(render, media, majorants),
      { conditions: { ...(this.options.isBatch && inUse), STATISTICS: Boolean(this.gpu.profile) } },
      { constants: { STEPS_PER_ROUND, ROUNDS_PER_TURN } },
    );
    const inputs = mergeInputs(parts, derivedInputs(parts, render.lightSampling ? surfaces.emitterCount : 0));
    const loops = loopCountsOf(scene, inputs, surfaces.loops, longestLists);
    const layout = media.length > 0 ? layOutCache(media, majorants, lighting, surfaces.greatestEmission) : undefined;
    const cached = layout && {
      layout,
      inputs: mergeInputs(inputs, layout.inputs),
      loops,
      dependencies: [majorants, ...lightDependencies(gpuScene)],
    };
    return { media, majorants, lighting, inputs, loops, cached };
  }

  /** After new live values. */
  refresh(): void {
    this.majorants.refresh();
  }

  dispose(): void {
    const { lights, classifier, majorants, fireLight, phases, detail, instances, surfaces } = this;
    for (const part of [lights, classifier, majorants, fireLight, phases, detail, instances, surfaces]) part?.dispose();
  }

  /** The media, with all that a look-up in them needs. */
  private async updateMedia(gpuScene: GpuScene) {
    const classifies = gpuScene.scene.volumes.some(({ medium }) => medium.from === 'transfer-function');
    if (classifies) this.classifier ??= new (await import('../classification/classifier.ts')).Classifier(this.gpu);
    const { classifier } = this;
    const classification = classifies && classifier ? await classifier.update(gpuScene) : {};
    const media = physicalMedia(
      gpuScene,
      (volume) => classifier?.maxExtinction(volume).reduce((a, b) => Math.max(a, b)) ?? 0,
    );
    const classified = media.map(({ classifiedDensity }, volume) =>
      classifiedDensity === undefined
        ? undefined
        : classifier && { bounds: classifier.maxExtinction(volume), boundsOver: classifier.boundsByRange(volume) },
    );
    const majorants = await this.majorants.update(media, classified);
    if (media.some(({ instances }) => instances))
      this.instances ??= new (await import('./instance-bins.ts')).InstanceBins(this.gpu);
    const instances = this.instances?.update(media) ?? {};
    const lookUps = mergeInputs(
      gpuScene.inputs,
      classification,
      mediaInputs(media),
      media.length > 1 && media.every(mayBeChannel) ? await channelGroupInputs(gpuScene) : {},
      majorants?.inputs ?? {},
      instances,
      await this.detail.update(media),
    );
    return { media, majorants, lookUps, longestLists: instances.longestLists };
  }
}
