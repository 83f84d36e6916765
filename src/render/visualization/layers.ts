import { messageOf } from '../../base/errors.ts';
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Kernel } from '../../gpu/kernel.ts';
import type { Bindings, Shader } from '../../gpu/shader.ts';
import { OVER } from '../film/display.ts';
import type { Size } from '../film/film.ts';

const FORMAT = 'rgba16float';

/** A shader whose premultiplied fragments are blended over what is there. */
export interface BlendPipeline {
  readonly shader: Shader;
  readonly pipeline: GPURenderPipeline;
}

export interface Geometry {
  readonly buffer: GPUBuffer;
  readonly vertices: number;
  readonly instances?: number;
}

const pipelines = new WeakMap<Shader, BlendPipeline>();

export async function blendPipelineOf(
  gpu: Gpu,
  shader: Shader,
  layout: GPUVertexBufferLayout,
  topology: GPUPrimitiveTopology,
): Promise<BlendPipeline> {
  const { module, label } = shader;
  const compile = () =>
    gpu.device
      .createRenderPipelineAsync({
        label,
        layout: 'auto',
        vertex: { module, buffers: [layout] },
        primitive: { topology },
        fragment: { module, targets: [{ format: FORMAT, blend: { color: OVER, alpha: OVER } }] },
      })
      .catch((fault: unknown) => {
        throw new GpuError('shader', `the shader ${label} did not compile: ${messageOf(fault)}`);
      });
  const blending = pipelines.get(shader) ?? { shader, pipeline: await compile() };
  pipelines.set(shader, blending);
  return blending;
}

/** A picture that is rasterised back to front, a layer at a time: see wgsl/integrators/raster/composite_layer.wgsl. */
export class Layers {
  /** The picture so far. */
  readonly composited: GPUBuffer;
  /** Of that picture. */
  size: Size;
  private readonly layer: GPUTexture;

  constructor(
    private readonly gpu: Gpu,
    private readonly compositor: Kernel,
    readonly capacity: Size,
  ) {
    const { width, height } = (this.size = capacity);
    const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.TEXTURE_BINDING;
    this.layer = gpu.createTexture({ label: 'layer', format: FORMAT, size: [width, height], usage });
    this.composited = gpu.storage('composited layers', 16 * width * height);
  }

  /** Starts a picture of this size. */
  clear(size: Size): void {
    this.size = size;
    this.gpu.clear(this.composited, 0, 16 * size.width * size.height);
  }

  add({ shader, pipeline }: BlendPipeline, bindings: Bindings, { buffer, vertices, instances }: Geometry): void {
    const { label } = shader;
    const { layer, composited } = this;
    const { width, height } = this.size;
    this.gpu.submit(label, (encoder) => {
      const pass = encoder.beginRenderPass({
        label,
        colorAttachments: [{ view: layer.createView(), loadOp: 'clear', storeOp: 'store' }],
      });
      pass.setViewport(0, 0, width, height, 0, 1);
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, shader.bind(pipeline, bindings));
      pass.setVertexBuffer(0, buffer);
      pass.draw(vertices, instances);
      pass.end();
    });
    this.compositor.run({ ...bindings, layer, composited }, [width / 8, height / 8]);
  }

  dispose(): void {
    this.layer.destroy();
    this.composited.destroy();
  }
}
