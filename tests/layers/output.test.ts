// What becomes of radiance in files: colour spaces, tags, tone maps and transparency.
import { mat3d } from 'wgpu-matrix';
import { afterAll, expect, test } from 'vitest';
import { encodeRender, shotSchema } from '../../src/formats/images/exr-render.ts';
import { createRenderer } from '../../src/node/index.ts';
import { toDisplay } from '../../src/render/film/display.ts';
import { CUBE } from '../physical/scenes.ts';
import { gpu } from '../support/gpu.ts';
import { readExr } from './exr.ts';
import { COMPONENTS, largestError, sumOf } from './support.ts';

const renderer = await createRenderer({ device: gpu.device });
afterAll(() => renderer.dispose());

const rowOf = (...pixels) => ({ width: pixels.length, height: 1, pixels: Float32Array.from(pixels.flat()) });
const near = (values, digits) => [...values].map((value) => expect.closeTo(value, digits));
const times = (matrix, vector) =>
  [0, 1, 2].map((row) => vector.reduce((sum, x, i) => sum + x * matrix[4 * i + row], 0));

test('ACEScg has the colours of Rec. 709, by the chromaticities in the two files and the Bradford transform', () => {
  const colours = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  const image = {
    ...rowOf(...colours.map((rgb) => [...rgb, 0.5])),
    layers: { direct: Float32Array.from(colours.flat()) },
  };
  const files = ['rec709', 'acescg'].map((colorSpace) =>
    readExr(encodeRender(image, shotSchema.parse({ colorSpace }), 1)),
  );
  const bradford = mat3d.create(0.8951, -0.7502, 0.0389, 0.2664, 1.7135, -0.0685, -0.1614, 0.0367, 1.0296);
  /** The responses of the cones, relative to those of white. */
  const [given, converted] = files.map(({ tags: { chromaticities: xy }, layers }) => {
    const [red, green, blue, white] = [0, 2, 4, 6].map((i) => [xy[i], xy[i + 1], 1 - xy[i] - xy[i + 1]]);
    const primaries = mat3d.create(...red, ...green, ...blue);
    const gains = times(mat3d.inverse(primaries), white);
    const cones = (rgb) =>
      times(
        bradford,
        times(
          primaries,
          rgb.map((x, i) => x * gains[i]),
        ),
      );
    return [0, 3, 6].flatMap((at) =>
      cones([...layers.direct.subarray(at, at + 3)]).map((x, i) => x / cones([1, 1, 1])[i]),
    );
  });
  expect(converted).toEqual(near(given, 5));
  expect([...files[1].pixels.subarray(0, 4)]).toEqual([...files[1].layers.direct.subarray(0, 3), 0.5]);
});

test('half floats keep what is too bright finite, and depth keeps all its bits', () => {
  const image = { ...rowOf([1e6, 1 / 3, 0, 1]), layers: { depthSums: Float32Array.of(2, 0.5, 0) } };
  const { pixels, channels } = readExr(encodeRender(image, shotSchema.parse({ half: true }), 1));
  expect([...pixels]).toEqual([65504, 1365 / 4096, 0, 1]);
  expect(channels).toEqual({ A: 2, B: 2, G: 2, R: 2, Z: 4 });
});

test.each([{ fov: 40 }, { type: 'orthographic', height: 4 }])(
  'the tags of a camera with %j find a ball in its picture',
  async (lens) => {
    const [center, crop] = [[0.9, 0.4, -0.3], { x: 20, y: 4, width: 40, height: 40 }];
    await renderer.setScene({
      camera: { position: [2, 1, 5], target: [0.2, 0, 0], up: [0.3, 1, 0], shift: [0.1, -0.05], ...lens },
      surfaces: [{ type: 'sphere', center, radius: 0.15, emission: 1 }],
      lights: [],
      render: { mode: 'emission', width: 64, height: 48, samples: 64, crop, layers: 'all' },
      animation: { frame: 7, fps: 23.976 },
    });
    await renderer.render();
    const { pixels, layers, tags } = readExr(await renderer.encode('exr'));
    expect(tags).toMatchObject({ dataWindow: [20, 4, 59, 43], displayWindow: [0, 0, 63, 47], samples: [64] });
    expect(tags).toMatchObject({
      frame: [7],
      framesPerSecond: [24000, 1001],
      software: expect.stringMatching(/^Tyndall \d/),
    });

    const reds = pixels.filter((_, i) => i % 4 === 0);
    const mean = (valueAt) =>
      reds.reduce((sum, red, i) => sum + red * valueAt(i), 0) / reds.reduce((sum, red) => sum + red);
    const through = (matrix) =>
      [0, 1, 2, 3].map((i) => [...center, 1].reduce((sum, x, row) => sum + x * matrix[4 * row + i], 0));
    const [x, y, , w] = through(tags.worldToNDC);
    const seen = [mean((i) => crop.x + (i % 40) + 0.5), mean((i) => crop.y + Math.floor(i / 40) + 0.5)];
    expect(seen).toEqual(near([(64 * x) / w, (48 * y) / w], 1));

    // On average, the front of a ball is two thirds of its radius before its centre.
    const { Z, ...colours } = await renderer.readLayers();
    expect(mean((i) => (reds[i] > 0 ? Z[i] : 0))).toBeCloseTo(through(tags.worldToCamera)[2] - 0.1, 2);
    expect(colours).toEqual(layers);
    expect(
      largestError(
        sumOf(COMPONENTS.map((name) => colours[name])),
        pixels.filter((_, i) => i % 4 < 3),
      ),
    ).toBeLessThan(1e-6);
  },
);

test('AgX keeps grey grey, puts middle grey in the middle, and takes a bright red to white', async () => {
  const image = rowOf(
    [0, 0, 0, 1],
    [0.18, 0.18, 0.18, 1],
    [4, 4, 4, 1],
    [17, 17, 17, 1],
    [0.5, 0, 0, 1],
    [1000, 0, 0, 1],
  );
  const { pixels } = await toDisplay(gpu, image, { exposure: 0, toneMap: 'agx' });
  const [black, grey, bright, white, red, glare] = [0, 1, 2, 3, 4, 5].map((i) => [
    ...pixels.subarray(4 * i, 4 * i + 3),
  ]);
  expect([black, grey, white, glare]).toEqual([0, 127.5, 255, 255].map((byte) => near([byte, byte, byte], -0.5)));
  expect(bright[0]).toBeLessThan(245);
  expect(red[0]).toBeGreaterThan(3 * red[1]);
});

test.each(['filmic', 'agx', 'srgb'])('transparent fire over black is the fire on black, with %s', async (toneMap) => {
  // Side by side: a faint flame, a bright one, one in smoke, and smoke alone.
  const flames = [
    [0.02, 0],
    [6, 0],
    [2, 1],
    [0, 1],
  ].map(([glow, absorption], i) => ({
    source: CUBE,
    transform: { translate: [i - 1.5, 0, 0] },
    medium: { absorption, emission: [glow, 0.3 * glow, 0.03 * glow] },
  }));
  const picture = async (background) => {
    const camera = { type: 'orthographic', position: [0, 0, 5], height: 1 };
    const render = { mode: 'emission', width: 4, height: 1, samples: 4096, background };
    await renderer.setScene({ camera, volumes: flames, lights: [], render, display: { physical: { toneMap } } });
    await renderer.render();
    return [...(await renderer.readPixels()).pixels];
  };
  const [clear, onBlack] = [await picture('transparent'), await picture(0)];
  expect(clear.map((byte, i) => (i % 4 < 3 ? Math.round((byte * clear[i | 3]) / 255) : 255))).toEqual(onBlack);
  expect(onBlack[0]).toBeGreaterThan(10);
  // A glow hides no more than it must, and smoke as much as it does.
  expect([clear[3], clear[15] / 255]).toEqual([onBlack[0], expect.closeTo(1 - Math.exp(-1), 1.7)]);
});
