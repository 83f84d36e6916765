import code from './smoke.wgsl?raw';

/** A small simulation that lives in two textures. `step` returns the one with the new densities. */
export function createSmoke(device: GPUDevice, size: readonly [number, number, number]) {
  const pipeline = device.createComputePipeline({
    layout: 'auto',
    compute: { module: device.createShaderModule({ code }) },
  });
  const usage = GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.STORAGE_BINDING;
  const textures = [0, 1].map(() =>
    device.createTexture({ dimension: '3d', size: [...size], format: 'rgba16float', usage }),
  );
  const buffer = device.createBuffer({ size: 8, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  const sampler = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });
  const groups = [0, 1].map((from) => {
    const resources = [{ buffer }, textures[from].createView(), sampler, textures[1 - from].createView()];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    return device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });
  });
  let [time, current] = [0, 0];

  return {
    step(seconds: number): GPUTexture {
      device.queue.writeBuffer(buffer, 0, Float32Array.of((time += seconds), seconds));
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, groups[current]);
      pass.dispatchWorkgroups(size[0] / 4, size[1] / 4, size[2] / 4);
      pass.end();
      device.queue.submit([encoder.finish()]);
      return textures[(current = 1 - current)];
    },
  };
}
