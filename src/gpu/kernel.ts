import type { Bindings, Shader } from './shader.ts';

/** A compute shader with one entry point, ready to run. */
export class Kernel {
  constructor(
    private readonly device: GPUDevice,
    readonly shader: Shader,
    private readonly pipeline: GPUComputePipeline,
  ) {}

  /** Submits one dispatch of this many workgroups. */
  run(bindings: Bindings, [x, y = 1, z = 1]: readonly number[], timestampWrites?: GPUComputePassTimestampWrites): void {
    const { label } = this.shader;
    const encoder = this.device.createCommandEncoder({ label });
    const pass = encoder.beginComputePass(timestampWrites ? { label, timestampWrites } : { label });
    pass.setPipeline(this.pipeline);
    pass.setBindGroup(0, this.shader.bind(this.pipeline, bindings));
    pass.dispatchWorkgroups(Math.ceil(x), Math.ceil(y), Math.ceil(z));
    pass.end();
    this.device.queue.submit([encoder.finish()]);
  }
}
