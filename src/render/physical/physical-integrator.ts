import type { Gpu } from '../../gpu/gpu.ts';
import { mayPreview } from '../../scene/render-settings.ts';
import type { Scene } from '../../scene/scene.ts';
import type { Batch } from '../film/film.ts';
import type { GpuScene, GuideSource, Integrator, IntegratorOptions, Job } from '../integrator.ts';
import { LightCache } from './light-cache/light-cache.ts';
import { isRefracting, type PhysicalMedium } from './media.ts';
import type { PathTracer } from './path-tracer.ts';
import { Preview } from './preview.ts';
import { SceneInputs } from './scene-inputs.ts';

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

/** The light cache knows no refraction. Where there can be no preview, the final picture stands in for it. */
const wantsPreview = ({ render }: Scene, media: readonly PhysicalMedium[]): boolean =>
  render.quality === 'preview' && mayPreview(render) && !media.some(isRefracting);

/** The physical modes: a path tracer, or the preview. The two share the scene's inputs and the light cache. */
export class PhysicalIntegrator implements Integrator {
  private readonly inputs: SceneInputs;
  private readonly cache: LightCache;
  private pathTracer?: PathTracer;
  private readonly preview: Preview;
  private active: PathTracer | Preview;

  constructor(
    private readonly gpu: Gpu,
    options: IntegratorOptions,
  ) {
    this.inputs = new SceneInputs(gpu, options);
    this.cache = new LightCache(gpu);
    this.active = this.preview = new Preview(gpu, this.cache);
  }

  get guides(): GuideSource | undefined {
    return this.active.guides;
  }

  get previewStage(): 'draft' | 'full' | undefined {
    return this.active === this.preview ? this.preview.stage : undefined;
  }

  /** The preview's light cache has to be planned again. */
  get refresh(): (() => void) | undefined {
    const { inputs, pathTracer, active } = this;
    if (active !== pathTracer) return undefined;
    return () => {
      inputs.refresh();
      pathTracer.restart();
    };
  }

  async prepare(gpuScene: GpuScene): Promise<string[]> {
    const { scene, isDraft, layers } = gpuScene;
    const physical = await this.inputs.update(gpuScene);
    const previewed = wantsPreview(scene, physical.media) ? physical.cached : undefined;
    if (previewed) {
      await this.preview.prepare(previewed, physical, isDraft);
      this.active = this.preview;
    } else {
      // The page's first picture is a preview, and does not wait for this.
      this.pathTracer ??= new (await import('./path-tracer.ts')).PathTracer(this.gpu, this.cache);
      await this.pathTracer.prepare(scene, physical, layers);
      this.active = this.pathTracer;
    }
    return noticesFor(physical.media, scene);
  }

  begin(batch: Batch, isLive: boolean): Promise<Job> {
    return this.active.begin(batch, isLive);
  }

  dispose(): void {
    for (const part of [this.inputs, this.cache, this.pathTracer, this.preview]) part?.dispose();
  }
}
