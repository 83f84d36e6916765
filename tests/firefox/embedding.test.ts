// Live voxels, drawn into another renderer's frame.
import { mat4n } from 'wgpu-matrix';
import { expect, test } from 'vitest';
import { takeFaults } from '../support/firefox.ts';
import { libraryFolder, startFirefox } from './support.ts';

const page = await (await startFirefox(libraryFolder())).open();

/** In the page. A slab from z = −1 to 1 gets its density from a texture, and the host has a wall at z = 0.5. */
async function alphaBeforeWall(mode, viewMatrix, projectionMatrix) {
  const device = await (await navigator.gpu.requestAdapter()).requestDevice();
  const renderer = await window.tyndall.createRenderer({ device });
  const size = [4, 4, 4];
  const slab = {
    data: new Float32Array(64),
    size,
    spacing: [0.5, 0.5, 0.5],
    origin: [-0.75, -0.75, -0.75],
    live: true,
  };
  const transferFunction = {
    color: [[0, 1, 1, 1]],
    opacity: [
      [0, 0],
      [1, 0.75],
    ],
  };
  const volumes = [{ source: { type: 'file', path: 'v' }, medium: { absorption: Math.log(4) }, transferFunction }];
  await renderer.setScene({ volumes, lights: [], render: { mode } }, { files: { v: slab } });

  const { COPY_DST, RENDER_ATTACHMENT, TEXTURE_BINDING } = GPUTextureUsage;
  const values = device.createTexture({ dimension: '3d', size, format: 'r32float', usage: TEXTURE_BINDING | COPY_DST });
  device.queue.writeTexture(
    { texture: values },
    new Float32Array(64).fill(1),
    { bytesPerRow: 16, rowsPerImage: 4 },
    size,
  );
  const [target, depth] = ['rgba16float', 'depth24plus'].map((format) =>
    device.createTexture({ size: [8, 8], format, usage: RENDER_ATTACHMENT | TEXTURE_BINDING }),
  );
  const encoder = device.createCommandEncoder();
  const wall = { view: depth.createView(), depthClearValue: 0.45, depthLoadOp: 'clear', depthStoreOp: 'store' };
  encoder.beginRenderPass({ colorAttachments: [], depthStencilAttachment: wall }).end();
  device.queue.submit([encoder.finish()]);

  await renderer.setVoxels('v', values);
  await renderer.draw({ target, depth, viewMatrix, projectionMatrix, samples: 64 });
  const { pixels } = await renderer.readRadiance();
  await renderer.dispose();
  return pixels.reduce((sum, x, i) => sum + (i % 4 === 3 ? x : 0), 0) / 64;
}

test.each(['composite', 'multiple-scattering'])('in %s, half a unit of the slab lies before the wall', async (mode) => {
  const matrices = [mat4n.lookAt([0, 0, 5], [0, 0, 0], [0, 1, 0]), mat4n.ortho(-0.5, 0.5, -0.5, 0.5, 0, 10)];
  expect(await page.evaluate(alphaBeforeWall, mode, ...matrices.map((each) => [...each]))).toBeCloseTo(0.5, 1);
  expect(await takeFaults(page)).toEqual([]);
});
