import type { DisplayImage, LinearImage } from '../../base/image.ts';
import { add } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Shader } from '../../gpu/shader.ts';
import { rgb } from '../../scene/fields.ts';
import type { Medium } from '../../scene/medium.ts';
import { familyOf, TONE_MAPS, type Development } from '../../scene/render-settings.ts';
import { isVisible, type Scene } from '../../scene/scene.ts';
import type { Size } from './film.ts';

const PIXELS_AT_ONCE = 2 ** 20;

/** Whether it may give more light than its opacity can hold. */
function glows({ fire, emissionGrid, emission, absorption, scattering }: Medium): boolean {
  const sigmaT = add(rgb(absorption), rgb(scattering));
  return fire !== undefined || emissionGrid !== undefined || rgb(emission).some((own, c) => own > sigmaT[c]);
}

export function developmentOf({ display, render, volumes }: Scene): Development {
  const family = familyOf(render.mode);
  const hasGlow = family === 'physical' && volumes.some((entry) => isVisible(entry) && glows(entry.medium));
  return { ...display[family], ...(hasGlow && { hasGlow }) };
}

const toneOf = ({ exposure, toneMap, hasGlow = false }: Development) => ({
  gain: 2 ** exposure,
  curve: TONE_MAPS.indexOf(toneMap),
  hasGlow: Number(hasGlow),
});

/** Exposes and tone maps an image of any size, exactly as a canvas shows it. */
export async function toDisplay(shared: Gpu, image: LinearImage, development: Development): Promise<DisplayImage> {
  const gpu = shared.createContext();
  const kernel = await gpu.kernel('film/quantize');
  const total = image.width * image.height;
  const pixels = new Uint8ClampedArray(4 * total);
  const most = Math.min(total, PIXELS_AT_ONCE);
  const [radiance, bytes] = [gpu.storage('radiance', 16 * most), gpu.storage('screen colours', 4 * most)];
  try {
    for (let first = 0; first < total; first += most) {
      const count = Math.min(most, total - first);
      gpu.writeBuffer(radiance, image.pixels.subarray(4 * first, 4 * (first + count)));
      kernel.run({ radiance, bytes, tone: toneOf(development) }, [count / 64]);
      pixels.set(new Uint8Array(await gpu.read(bytes, 4 * count)), 4 * first);
    }
  } finally {
    radiance.destroy();
    bytes.destroy();
    gpu.dispose();
  }
  return { width: image.width, height: image.height, pixels };
}

export interface Canvas extends Pick<GPUCanvasContext, 'getCurrentTexture'> {
  /** If the picture is to be blended over what is there: how that is encoded. */
  readonly over?: 'linear' | 'srgb';
}

export const OVER: GPUBlendComponent = { srcFactor: 'one', dstFactor: 'one-minus-src-alpha' };

/** Draws pictures on canvases. */
export class Presenter {
  private readonly pipelines = new Map<string, GPURenderPipeline>();

  private constructor(
    private readonly gpu: Gpu,
    private readonly shader: Shader,
  ) {}

  static async create(gpu: Gpu): Promise<Presenter> {
    return new Presenter(gpu, await gpu.shader('film/present'));
  }

  draw(picture: GPUTexture, { width, height }: Size, canvas: Canvas, development: Development): void {
    const { gpu, shader } = this;
    const { label } = shader;
    // Resizing a canvas and compiling a pipeline are not to be timed as the GPU's work.
    const target = gpu.commands(() => canvas.getCurrentTexture());
    const pipeline = this.pipelineFor(target, canvas.over !== undefined);
    const encode = (encoder: GPUCommandEncoder) => {
      const pass = encoder.beginRenderPass({
        label,
        colorAttachments: [{ view: target.createView(), loadOp: canvas.over ? 'load' : 'clear', storeOp: 'store' }],
      });
      pass.setPipeline(pipeline);
      pass.setBindGroup(
        0,
        shader.bind(pipeline, {
          picture,
          pictureSize: [width, height],
          tone: toneOf(development),
          isLinear: Number(canvas.over === 'linear'),
        }),
      );
      pass.draw(3);
      pass.end();
    };
    gpu.scheduler.submit({ seconds: 0, run: () => gpu.submit(label, encode) });
  }

  private pipelineFor({ format, sampleCount: count }: GPUTexture, blends: boolean): GPURenderPipeline {
    const { module, label } = this.shader;
    const descriptor = {
      label,
      layout: 'auto' as const,
      vertex: { module },
      multisample: { count },
      fragment: { module, targets: [{ format, ...(blends && { blend: { color: OVER, alpha: OVER } }) }] },
    };
    const key = String([format, count, blends]);
    const pipeline = this.pipelines.get(key) ?? this.gpu.commands((device) => device.createRenderPipeline(descriptor));
    this.pipelines.set(key, pipeline);
    return pipeline;
  }
}
