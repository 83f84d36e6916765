import type { Gpu } from '../../gpu/gpu.ts';
import type { Shader } from '../../gpu/shader.ts';
import type { Size } from '../film/film.ts';

const FORMAT = 'r32float';

/** Runs wgsl/film/linearize_depth.wgsl, into one texture for as long as the size stays. */
export class DepthConverter {
  private readonly gpu: Gpu;
  private readonly pipelines = new WeakMap<Shader, GPURenderPipeline>();
  private distances?: GPUTexture;

  constructor(shared: Gpu) {
    this.gpu = shared.createContext();
  }

  async convert(depth: GPUTexture, coefficients: readonly number[], size: Size): Promise<GPUTexture> {
    const { gpu } = this;
    const shader = await gpu.shader('film/linearize_depth', { conditions: { MULTISAMPLED: depth.sampleCount > 1 } });
    const [pipeline, target, { label }] = [this.pipelineOf(shader), this.textureOf(size), shader];
    const depthBuffer = { createView: () => depth.createView({ aspect: hasDepth(depth) ? 'depth-only' : 'all' }) };
    const unprojection = { coefficients, stretch: [depth.width / size.width, depth.height / size.height] };
    gpu.submit(label, (encoder) => {
      const pass = encoder.beginRenderPass({
        label,
        colorAttachments: [{ view: target.createView(), loadOp: 'clear', storeOp: 'store' }],
      });
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, shader.bind(pipeline, { depthBuffer, unprojection }));
      pass.draw(3);
      pass.end();
    });
    return target;
  }

  dispose(): void {
    this.distances?.destroy();
    this.gpu.dispose();
  }

  private pipelineOf(shader: Shader): GPURenderPipeline {
    const { module, label } = shader;
    const create = (device: GPUDevice) =>
      device.createRenderPipeline({
        label,
        layout: 'auto',
        vertex: { module },
        fragment: { module, targets: [{ format: FORMAT }] },
      });
    const pipeline = this.pipelines.get(shader) ?? this.gpu.commands(create);
    this.pipelines.set(shader, pipeline);
    return pipeline;
  }

  private textureOf({ width, height }: Size): GPUTexture {
    if (this.distances?.width === width && this.distances.height === height) return this.distances;
    this.distances?.destroy();
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    return (this.distances = this.gpu.createTexture({
      label: 'host depths',
      format: FORMAT,
      size: [width, height],
      usage,
    }));
  }
}

const hasDepth = ({ format }: GPUTexture): boolean => format.startsWith('depth');
