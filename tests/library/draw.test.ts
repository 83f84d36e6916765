// Drawing into another renderer's frame: its camera, its depth buffer and its colours.
import { mat4n } from 'wgpu-matrix';
import { afterAll, describe, expect, test } from 'vitest';
import { halfTable } from '../../src/base/half.ts';
import { createRenderer } from '../../src/node/index.ts';
import { gpu } from '../support/gpu.ts';

const { device } = gpu;
const renderer = await createRenderer({ device });
afterAll(() => renderer.dispose());

const [WIDTH, HEIGHT] = [12, 8];
const BEHIND = [0, 0, 0.5, 1];
const { RENDER_ATTACHMENT, TEXTURE_BINDING, COPY_SRC } = GPUTextureUsage;
const textureOf = (format, more) =>
  device.createTexture({
    size: [WIDTH, HEIGHT],
    format,
    usage: RENDER_ATTACHMENT | TEXTURE_BINDING | COPY_SRC,
    ...more,
  });

/** A host's frame: a blue wall at this z in the world, seen from z = 10. */
function frameOf(z, projectionMatrix, { format = 'rgba16float', depthFormat = 'depth24plus', sampleCount = 1 } = {}) {
  const viewMatrix = mat4n.lookAt([0, 0, 10], [0, 0, 0], [0, 1, 0]);
  const [target, depth] = [textureOf(format), textureOf(depthFormat, { sampleCount })];
  const p = projectionMatrix;
  const depthClearValue = z === -Infinity ? 1 : (p[10] * (z - 10) + p[14]) / (p[11] * (z - 10) + p[15]);
  const stencil = depthFormat.includes('stencil') && { stencilLoadOp: 'clear', stencilStoreOp: 'store' };
  const encoder = device.createCommandEncoder();
  const ops = { loadOp: 'clear', storeOp: 'store' };
  encoder.beginRenderPass({ colorAttachments: [{ view: target.createView(), clearValue: BEHIND, ...ops }] }).end();
  const depthOps = { depthClearValue, depthLoadOp: 'clear', depthStoreOp: 'store', ...stencil };
  encoder
    .beginRenderPass({ colorAttachments: [], depthStencilAttachment: { view: depth.createView(), ...depthOps } })
    .end();
  device.queue.submit([encoder.finish()]);
  return { target, depth, viewMatrix, projectionMatrix };
}

async function pixelsOf({ target }) {
  if (target.format !== 'rgba16float') return [...new Uint8Array(await gpu.readTexture(target, 4, WIDTH, HEIGHT))];
  return [...new Uint16Array(await gpu.readTexture(target, 8, WIDTH, HEIGHT))].map((half) => halfTable()[half]);
}

const meanOf = (pixels) =>
  [0, 1, 2, 3].map((c) => pixels.reduce((sum, x, i) => sum + (i % 4 === c ? x : 0), 0) / (WIDTH * HEIGHT));

/** From z = −1 to 1, red, with an extinction of ln 2. */
const slab = (render, size = [8, 8, 32]) => [
  {
    volumes: [
      {
        source: { type: 'file', path: 'v' },
        medium: { absorption: Math.LN2, emission: [Math.LN2, 0, 0] },
        transferFunction: { color: [[0, 1, 0, 0]], opacity: [[0, 0.5]] },
      },
    ],
    lights: [{ type: 'sky', radiance: 9 }],
    render: { shading: 'none', ...render },
  },
  {
    files: {
      v: {
        data: new Float32Array(size[0] * size[1] * size[2]).fill(1),
        size,
        spacing: size.map((count) => 2 / count),
        origin: size.map((count) => 1 / count - 1),
      },
    },
  },
];
const through = (length) => [1 - 2 ** -length, 0, 0.5 * 2 ** -length, 1];
const near = (values, tolerance) =>
  values.map((value) => expect.toSatisfy((got) => Math.abs(got - value) <= tolerance, `${value} ± ${tolerance}`));

const NARROW = mat4n.perspective(0.02, WIDTH / HEIGHT, 1, 100);

describe("the host's surfaces hide what is behind them, and are seen through what is before", () => {
  test.each([
    ['composite', {}, 1, 0.003],
    [
      'composite',
      {
        shading: 'ambient',
        visualization: { ambientOcclusion: true, occlusionRadius: 1e-6, material: { ambient: 1 } },
      },
      1,
      0.003,
    ],
    ['slices', {}, 1, 0.005],
    ['splats', {}, 1, 0.03],
    ['multiple-scattering', {}, 64, 0.02],
    ['multiple-scattering', { denoise: true }, 64, 0.02],
    ['multiple-scattering', { integrator: 'reference' }, 64, 0.02],
    ['multiple-scattering', { quality: 'preview' }, 1, 0.02],
  ])('in %s %j', async (mode, settings, samples, tolerance) => {
    await renderer.setScene(...slab({ mode, ...settings }));
    for (const [z, length] of [
      [2, 0],
      [0.25, 0.75],
      [-Infinity, 2],
    ]) {
      const frame = frameOf(z, NARROW);
      expect(await renderer.draw({ ...frame, samples })).toEqual({ samples, complete: true });
      expect(meanOf(await pixelsOf(frame))).toEqual(near(through(length), tolerance));
    }
  });

  test.each([
    ['reversed depths', mat4n.perspectiveReverseZ(0.02, WIDTH / HEIGHT, 1), { depthFormat: 'depth32float' }],
    ['an orthographic camera', mat4n.ortho(-0.6, 0.6, -0.4, 0.4, -5, 50), { depthFormat: 'depth24plus-stencil8' }],
    ['four samples a pixel', NARROW, { sampleCount: 4 }],
  ])('with %s', async (_, projection, options) => {
    await renderer.setScene(...slab({ mode: 'composite' }));
    const frame = frameOf(0.25, projection, options);
    await renderer.draw({ ...frame, scale: 0.5 });
    expect(meanOf(await pixelsOf(frame))).toEqual(near(through(0.75), 0.003));
  });
});

test.each([
  ['perspective', mat4n.frustum(-0.1, 0.5, -0.3, 0.1, 1, 100)],
  ['orthographic', mat4n.ortho(-1, 5, -3, 1, 1, 100)],
])('a small volume is where a shifted %s projection puts it', async (_, projectionMatrix) => {
  const centre = [2.25, -1.75, 0];
  const source = { type: 'box', min: centre.map((x) => x - 0.2), max: centre.map((x) => x + 0.2) };
  await renderer.setScene({
    ...slab()[0],
    volumes: [{ ...slab()[0].volumes[0], source }],
    render: { mode: 'composite', shading: 'none' },
  });
  const frame = frameOf(-Infinity, projectionMatrix);
  await renderer.draw(frame);
  const lit = (await pixelsOf(frame)).flatMap((x, i) =>
    i % 4 === 0 && x > 0 ? [[(i / 4) % WIDTH, Math.floor(i / 4 / WIDTH)]] : [],
  );
  expect(lit).toEqual([[6, 5]]);
});

test('samples gather only while the caller says that the depths are the same, and 8 bits hold sRGB', async () => {
  await renderer.setScene(...slab({ mode: 'composite', samples: 3 }));
  const frame = frameOf(0, NARROW, { format: 'rgba8unorm' });
  const counts = [(await renderer.draw(frame)).samples];
  expect(meanOf(await pixelsOf(frame))).toEqual(near([127.5, 0, 64, 255], 1.5));
  for (const depthUnchanged of [false, true, true, true, false])
    counts.push((await renderer.draw({ ...frame, depthUnchanged })).samples);
  expect(counts).toEqual([1, 1, 2, 3, 3, 1]);
});

test('what is wrong with a frame is named', async () => {
  await renderer.setScene(...slab({ mode: 'composite' }));
  const frame = frameOf(0, NARROW);
  for (const [change, message] of [
    [{ target: undefined }, 'target must be a GPUTexture'],
    [{ target: textureOf('r32float') }, 'target cannot have the format r32float'],
    [{ depth: textureOf('depth32float', { usage: RENDER_ATTACHMENT }) }, 'depth needs the usage TEXTURE_BINDING'],
    [{ viewMatrix: [1, 2] }, 'viewMatrix must be 16 numbers'],
    [{ viewMatrix: mat4n.scaling([1, 1, -1]) }, 'neither mirror'],
    [{ projectionMatrix: NARROW.with(11, 1) }, 'right-handed'],
    [{ scale: 0 }, 'scale is 0'],
  ])
    await expect(renderer.draw({ ...frame, ...change })).rejects.toThrow(message);
});
