import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type Bindings, type ShaderInputs } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import { Classifier } from '../classification/classifier.ts';
import type { Batch } from '../film/film.ts';
import type { Integrator, Stage } from '../integrator.ts';
import { blackbodyInputs } from '../optics/blackbody.ts';
import { LightRig } from '../optics/lights.ts';
import { phaseInputs } from '../optics/phase.ts';
import { Lanes, ROUNDS_PER_CLAIM, STEPS_PER_ROUND } from './lanes.ts';
import { MajorantGrid } from './majorant-grid.ts';
import { mediaInputs, physicalMedia, type PhysicalMedium } from './media.ts';
import { surfaceInputs } from './surfaces.ts';
import { Surveyor } from './surveyor.ts';

const NO_LIMIT = 2 ** 32 - 1;
const BOUNCES_OF_MODE: Partial<Record<RenderSettings['mode'], number>> = { emission: 0, 'single-scattering': 1 };

/** Ratio tracking plays roulette once this share of the light is left. */
const RATIO_TRACKING_LEVEL = 0.25;

/** llvmpipe silently ends all loops of an invocation after 65,535 iterations between them. */
const LOOP_ITERATIONS = 50_000;

function settingsOf({ mode, background, maxBounces, transmittance }: RenderSettings) {
  return {
    backdrop: typeof background === 'string' ? [0, 0, 0, 0] : [...rgb(background), 1],
    showsLights: Number(background === 'lights'),
    maxBounces: Math.min(BOUNCES_OF_MODE[mode] ?? NO_LIMIT, maxBounces ?? NO_LIMIT),
    shadowLevel: transmittance === 'delta' ? 1 : RATIO_TRACKING_LEVEL,
  };
}

/** A generous count of the loop iterations that one round can take. */
function iterationsPerRound({ volumes, surfaces, lights }: Scene, { conditions = {} }: ShaderInputs): number {
  const searches = conditions.CLASSIFIED ? 40 : 0;
  const perStep = 1 + volumes.length * (4 + searches) + (conditions.ISOSURFACES ? 25 : 0);
  return (STEPS_PER_ROUND + 1) * perStep + surfaces.length + 6 * lights.length + (conditions.DIPOLE ? 60 : 0) + 60;
}

function noticesFor(media: readonly PhysicalMedium[], { lights }: Scene): string[] {
  const notices: string[] = [];
  if (media.some(({ thinned }) => thinned)) notices.push('A medium is too dense to trace, and is rendered thinner.');
  const hasPinpoint = lights.some((light) =>
    light.type === 'sun' ? !light.angularSize : ['point', 'spot'].includes(light.type),
  );
  if (hasPinpoint && media.some(({ solid }) => solid?.roughness === 0 && !solid.usesDipole))
    notices.push('A light with no size cannot be traced through a boundary with no roughness: give one of them some.');
  return notices;
}

/** The physical modes. */
export class PathTracer implements Integrator {
  readonly guides: Surveyor;
  private readonly lights: LightRig;
  private readonly classifier: Classifier;
  private readonly majorants: MajorantGrid;
  private lanes?: Lanes;
  private batch?: Batch;
  private bindings: Bindings = {};
  private mostRounds = 0;

  constructor(private readonly gpu: Gpu) {
    this.guides = new Surveyor(gpu);
    this.lights = new LightRig(gpu);
    this.classifier = new Classifier(gpu);
    this.majorants = new MajorantGrid(gpu);
  }

  async prepare(stage: Stage): Promise<string[]> {
    const { scene } = stage;
    const classifies = scene.volumes.some(({ medium }) => medium.from === 'transfer-function');
    const classification = classifies ? await this.classifier.update(stage) : {};
    const media = physicalMedia(stage, (volume) =>
      this.classifier.maxExtinction(volume).reduce((a, b) => Math.max(a, b)),
    );
    const classified = media.map(({ classifiedDensity }, volume) =>
      classifiedDensity === undefined ? undefined : this.classifier.maxExtinction(volume),
    );
    const lights = await this.lights.update(stage);
    const inputs = mergeInputs(
      stage.inputs,
      classification,
      lights,
      mediaInputs(media),
      phaseInputs(media.map(({ phase }) => phase)),
      media.some(({ glow }) => glow) ? blackbodyInputs() : {},
      this.majorants.update(media, classified),
      surfaceInputs(scene.surfaces, scene.render.lightSampling, Boolean(lights.conditions?.SAMPLED_LIGHTS)),
      { constants: { STEPS_PER_ROUND, ROUNDS_PER_CLAIM }, bindings: { settings: settingsOf(scene.render) } },
    );
    const { SURFACES, SOLIDS, CLASSIFIED } = inputs.conditions;
    const conditions = {
      ...inputs.conditions,
      NORMALS: SURFACES || SOLIDS || CLASSIFIED,
    };
    const kernel = await this.gpu.kernel('integrators/path', { ...inputs, conditions });
    if (this.lanes?.kernel !== kernel) {
      this.lanes?.dispose();
      this.lanes = new Lanes(this.gpu, kernel);
    }
    this.bindings = inputs.bindings;
    this.guides.restart(inputs);
    this.mostRounds = LOOP_ITERATIONS / iterationsPerRound(scene, inputs);
    return noticesFor(media, scene);
  }

  begin(batch: Batch): void {
    this.batch = batch;
    this.lanes?.begin();
  }

  advance(seconds: number): Promise<number> {
    if (!this.lanes || !this.batch) throw new Error('the path tracer has no batch');
    return this.lanes.advance(this.batch, this.bindings, seconds, this.mostRounds);
  }

  dispose(): void {
    for (const part of [this.guides, this.lights, this.classifier, this.majorants, this.lanes]) part?.dispose();
  }
}
