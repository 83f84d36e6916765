import type { Bindings, Shader } from './shader.ts';

/** Records commands and submits them. */
export type Submit = (label: string, encode: (encoder: GPUCommandEncoder) => void) => void;

/** A compute shader with one entry point, ready to run in one context. */
export class Kernel {
  constructor(
    private readonly submit: Submit,
    readonly shader: Shader,
    private readonly pipeline: GPUComputePipeline,
  ) {}

  /** Submits one dispatch of this many workgroups. */
  run(bindings: Bindings, [x, y = 1, z = 1]: readonly number[], timestampWrites?: GPUComputePassTimestampWrites): void {
    const { label } = this.shader;
    this.submit(label, (encoder) => {
      const pass = encoder.beginComputePass(timestampWrites ? { label, timestampWrites } : { label });
      pass.setPipeline(this.pipeline);
      pass.setBindGroup(0, this.shader.bind(this.pipeline, bindings));
      pass.dispatchWorkgroups(Math.ceil(x), Math.ceil(y), Math.ceil(z));
      pass.end();
    });
  }
}
