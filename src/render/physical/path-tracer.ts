import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import type { Scene } from '../../scene/scene.ts';
import { Classifier } from '../classification/classifier.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Job, Stage } from '../integrator.ts';
import { blackbodyInputs } from '../optics/blackbody.ts';
import { LightRig } from '../optics/lights.ts';
import { phaseInputs } from '../optics/phase.ts';
import { GlowTable } from './glow-table.ts';
import { LanePool, ROUNDS_PER_TURN, STEPS_PER_ROUND } from './lanes.ts';
import { MajorantGrid } from './majorant-grid.ts';
import { mediaInputs, physicalMedia, type PhysicalMedium } from './media.ts';
import { PathJob } from './path-job.ts';
import { derivedInputs, isPreview, mainMedium, settingsInputs } from './settings.ts';
import { SunMap } from './sun-map.ts';
import { surfaceInputs } from './surfaces.ts';
import { Surveyor } from './surveyor.ts';
import { forkingFor, hasShortPaths, mayResample } from './tactics.ts';
import { Triage } from './triage.ts';

/** A generous count of the loop iterations that one round can take. */
function iterationsPerRound({ volumes, surfaces, lights }: Scene, { conditions = {} }: ShaderInputs): number {
  const searches = conditions.CLASSIFIED ? 40 : 0;
  const perStep = 1 + volumes.length * (5 + searches) + (conditions.ISOSURFACES ? 25 : 0);
  return (STEPS_PER_ROUND + 1) * perStep + surfaces.length + 6 * lights.length + (conditions.DIPOLE ? 60 : 0) + 40;
}

function noticesFor(media: readonly PhysicalMedium[], { lights }: Scene): string[] {
  const notices: string[] = [];
  if (media.some(({ thinned }) => thinned)) notices.push('A medium is too dense to trace, and is rendered thinner.');
  const hasPinpoint = lights.some((light) =>
    light.type === 'sun' ? !light.angularSize : ['point', 'spot'].includes(light.type),
  );
  if (hasPinpoint && media.some(({ solid }) => solid?.roughness === 0 && solid.subsurface === 'random-walk'))
    notices.push('A light with no size cannot be traced through a boundary with no roughness: give one of them some.');
  return notices;
}

/** The physical modes. */
export class PathTracer implements Integrator {
  readonly guides: Surveyor;
  private readonly lights: LightRig;
  private readonly classifier: Classifier;
  private readonly majorants: MajorantGrid;
  private readonly sunMap: SunMap;
  private readonly glowTable: GlowTable;
  private readonly triage: Triage;
  private lanes?: LanePool;
  // The code for each slows every path a little, so it is left out until a scene gains by it. Then it stays, and is
  // switched by a uniform, so that edits do not go on compiling.
  private hasForked = false;
  private hasResampled = false;

  constructor(private readonly gpu: Gpu) {
    this.guides = new Surveyor(gpu);
    this.lights = new LightRig(gpu);
    this.classifier = new Classifier(gpu);
    this.majorants = new MajorantGrid(gpu);
    this.sunMap = new SunMap(gpu);
    this.glowTable = new GlowTable(gpu);
    this.triage = new Triage(gpu);
  }

  async prepare(stage: Stage): Promise<string[]> {
    const { gpu } = this;
    const { media, inputs } = await this.gather(stage);
    const [trace, outline, triage] = await Promise.all([
      gpu.kernel('integrators/path', inputs),
      inputs.conditions.ONLY_CELLS ? gpu.kernel('integrators/path/ray_bounds', inputs) : undefined,
      gpu.kernel('integrators/path/compact_pixels', inputs),
      inputs.conditions.SUN_MAP && this.sunMap.fill(),
      stage.scene.render.denoise && this.guides.compile(inputs),
    ]);
    const perTurn = ROUNDS_PER_TURN * iterationsPerRound(stage.scene, inputs);
    const mostTurns = Math.max(1, Math.floor(gpu.workarounds.mostLoopIterations / perTurn));
    if (this.lanes?.kernel !== trace) {
      this.lanes?.dispose();
      this.lanes = new LanePool(gpu, trace);
    }
    const { conditions, bindings } = inputs;
    this.triage.restart({ outline, triage, bindings, backgroundVaries: Boolean(conditions.VARYING_BACKGROUND) });
    this.lanes.restart({ bindings, mostTurns, isPreview: isPreview(stage.scene.render) });
    this.guides.restart(inputs);
    return noticesFor(media, stage.scene);
  }

  async begin(batch: Batch, isLive: boolean): Promise<Job> {
    const { lanes, triage } = this;
    if (!lanes) throw new Error('the path tracer has no scene');
    const queue = await triage.reserve(batch.film, lanes.counters);
    return new PathJob(batch, triage.begin(batch, queue), lanes.begin(batch, queue, isLive));
  }

  dispose(): void {
    const parts = [this.guides, this.lights, this.classifier, this.majorants, this.sunMap, this.glowTable];
    for (const part of [...parts, this.triage, this.lanes]) part?.dispose();
  }

  /** Everything that the shaders need to know of a scene. */
  private async gather(stage: Stage): Promise<{ media: PhysicalMedium[]; inputs: Required<ShaderInputs> }> {
    const { scene } = stage;
    const { classifier } = this;
    const classifies = scene.volumes.some(({ medium }) => medium.from === 'transfer-function');
    const classification = classifies ? await classifier.update(stage) : {};
    const media = physicalMedia(stage, (volume) => classifier.maxExtinction(volume).reduce((a, b) => Math.max(a, b)));
    const classified = media.map(({ classifiedDensity }, volume) =>
      classifiedDensity === undefined ? undefined : classifier.maxExtinction(volume),
    );
    const majorants = this.majorants.update(media, classified);
    const glows = media.flatMap(({ glow }) => glow ?? []);
    const matter = mergeInputs(
      stage.inputs,
      classification,
      mediaInputs(media),
      majorants?.inputs ?? {},
      glows.length > 0 ? blackbodyInputs() : {},
    );

    const lights = await this.lights.update(stage);
    const { keySun } = this.lights;
    const mapsSun = majorants && keySun && matter.conditions.DENSITIES;
    const samplesGlow = majorants && glows.length > 0 && scene.render.lightSampling;
    const main = mainMedium(media);
    const isFinal = !isPreview(scene.render);
    const forking = forkingFor(main, mapsSun && isFinal ? keySun.share : 0);
    const resamples = isFinal && mayResample(matter) && hasShortPaths(main, majorants?.depthAcross ?? 0);
    this.hasForked ||= forking.forkRate > 0;
    this.hasResampled ||= resamples;
    const conditions = {
      FORKS: Boolean(mapsSun) && this.hasForked,
      RESAMPLING: mayResample(matter) && this.hasResampled,
      STATISTICS: Boolean(this.gpu.profile),
    };
    const parts = mergeInputs(
      matter,
      lights,
      mapsSun ? this.sunMap.update(matter, majorants.finest, keySun, forking) : {},
      samplesGlow ? await this.glowTable.update(glows, majorants.finest) : {},
      phaseInputs(media.map(({ phase }) => phase)),
      surfaceInputs(scene.surfaces, scene.render.lightSampling),
      settingsInputs(scene.render, main, resamples),
      { conditions, constants: { STEPS_PER_ROUND, ROUNDS_PER_TURN } },
    );
    return { media, inputs: mergeInputs(parts, derivedInputs(parts)) };
  }
}
