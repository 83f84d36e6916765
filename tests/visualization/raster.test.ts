import { describe, expect, it } from 'vitest';
import { finish, load, meanOf, pixelAt, render, renderer } from '../support/render.ts';
import { above, colourOf, cube, fileVolume, picture, sceneOf, sigma, WHITE, within } from './support.ts';

const blob = (x, y, z, [a, b, c]) => Math.exp(-6 * ((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2));
/** One blob is red, and partly hides one that is blue. */
const BLOBS = cube([33, 40, 27], (x, y, z) => blob(x, y, z, [0.3, 0.2, 0.4]) - blob(x, y, z, [-0.1, -0.2, -0.4]));
const TWO_SIGNS = {
  color: [
    [-0.1, 0.1, 0.2, 1],
    [0.1, 1, 0.2, 0.1],
  ],
  opacity: [
    [-1, 0.6],
    [-0.1, 0],
    [0.1, 0],
    [1, 0.6],
  ],
  unitDistance: 0.2,
};
const HAZE = { color: WHITE, opacity: [[0, 0.3]] };
const SLAB = cube([9, 9, 17], () => 1.5);

const blocks = (image) =>
  Array.from({ length: 16 }, (_, i) =>
    meanOf(image, { x: 12 * (i % 4), y: 12 * (i >> 2), width: 12, height: 12 }),
  ).flat();

const RASTERISED = [
  ['view-aligned slices', { mode: 'slices' }, 0.01],
  ['axis-aligned slices', { mode: 'slices', sliceAlignment: 'axis' }, 0.01],
  ['splats', { mode: 'splats', splatRadius: 0.5 }, 0.035],
];

describe.each(RASTERISED)('%s', (_, settings, tolerance) => {
  it.each([
    ['the front', { position: [1, 1.5, 4] }],
    ['behind', { type: 'orthographic', position: [-4, -1, -3], height: 2 }],
  ])('match composite from %s', async (_, camera) => {
    const options = { camera, side: 48, samples: 4, stepLength: 1, shading: 'lambert' };
    const marched = blocks(await picture(BLOBS, TWO_SIGNS, options));
    expect(Math.max(...marched)).toBeGreaterThan(0.5);
    expect(blocks(await picture(BLOBS, TWO_SIGNS, { ...options, ...settings }))).toEqual(within(marched, tolerance));
  });

  it('give a slab its opacity at a slant, at any step length', async () => {
    for (const stepLength of [0.5, 2]) {
      const camera = { ...above(0.2), position: [1, 0, 4] };
      const [, , , alpha] = await colourOf(SLAB, HAZE, {
        ...settings,
        splatRadius: 0.7,
        camera,
        stepLength,
        side: 8,
        samples: 1,
      });
      expect(sigma(alpha) / (2 * Math.hypot(1, 0.25) * sigma(0.3))).toBeCloseTo(1, 1.7);
    }
  });

  it('leave out what is behind the camera or clipped', async () => {
    const options = { ...settings, splatRadius: 0.7, side: 8, samples: 1 };
    const inside = await colourOf(SLAB, HAZE, { ...options, camera: { ...above(0.2), position: [0, 0, 0.2] } });
    const clip = { plane: { point: [0, 0, 0.2], normal: [0, 0, 1] } };
    const clipped = await colourOf(SLAB, HAZE, { ...options, camera: above(0.2), clip });
    expect([inside[3], clipped[3]]).toEqual(within([1 - 0.7 ** 1.2, 1 - 0.7 ** 1.2], 0.01));
  });

  it('layer several volumes, and draw none', async () => {
    const box = (z, ...rgb) => ({
      source: { type: 'box', min: [-0.5, -0.5, z], max: [0.5, 0.5, z + 1] },
      transferFunction: { color: [[0, ...rgb]], opacity: [[0, 0.5]] },
    });
    const options = { ...settings, splatRadius: 0.7, camera: above(0.2), side: 8, samples: 1 };
    const image = await render(sceneOf([box(1, 1, 0, 0), box(-1, 0, 0, 1)], options));
    expect(meanOf(image)).toEqual(within([0.5, 0, 0.25, 0.75], 0.01));
    expect(meanOf(await render(sceneOf([], options)))).toEqual([0, 0, 0, 0]);
  });

  it('draw a tile as the whole picture has it', async () => {
    const options = {
      ...settings,
      camera: { position: [1, 1.5, 4] },
      side: 20,
      samples: 2,
      stepLength: 1,
      shading: 'lambert',
    };
    const loaded = await load(sceneOf(fileVolume(TWO_SIGNS), options), { v: BLOBS });
    await renderer.setScene(loaded);
    const whole = await finish();
    await renderer.setScene(loaded, { width: 20, height: 20, region: { x: 9, y: 3, width: 11, height: 5 } });
    expect(pixelAt(whole, 12, 7)[3]).toBeGreaterThan(0.2);
    expect(pixelAt(await finish(), 3, 4)).toEqual(within(pixelAt(whole, 12, 7), 2e-3));
  });
});

it('keeps a haze that is too faint for half floats over a thousand slices', async () => {
  const faint = { color: WHITE, opacity: [[0, 0.5]], unitDistance: 2 };
  expect((await colourOf(SLAB, faint, { mode: 'slices', stepLength: 0.02, samples: 1 }))[3]).toBeCloseTo(0.5, 2);
});

describe('labels', () => {
  // The scan is uniform. Labels 1 and 3 touch, and 2, which lies between them in number, must not appear.
  const SCAN = cube([8, 8, 8], () => 1.5);
  const LABELS = cube([6, 5, 10], (x, y, z) => (Math.abs(z) > 0.6 ? 0 : x < 0 ? 1 : 3), { type: Uint8Array });
  const items = [
    { value: 0, visible: false },
    { value: 1, color: [1, 0, 0], opacity: 0.6 },
    { value: 2, color: [0, 1, 0], opacity: 1 },
    { value: 3, color: [0, 0, 1], opacity: 0.6 },
  ];
  const labelled = (list, options) =>
    render(
      sceneOf({ ...fileVolume(HAZE), labels: { path: 'l', items: list } }, { camera: above(1), side: 8, ...options }),
      { v: SCAN, l: LABELS },
    );
  const through = 1 - 0.4 ** 1.2;

  it.each([
    ['composite', through],
    ['slices', through],
    ['splats', through],
    ['mip', 0.6],
    ['xray', 1 - 0.4 ** (1.2 * 4 * 0.25)],
    ['isosurface', 1],
  ])('are whole, and can be hidden, in %s', async (mode, alpha) => {
    const image = await labelled(items, { mode, attenuation: 0.25 });
    expect([...pixelAt(image, 0, 4), ...pixelAt(image, 7, 4)]).toEqual(
      within([alpha, 0, 0, alpha, 0, 0, alpha, alpha], 0.015),
    );
    expect(meanOf(image)[1]).toBe(0);
    const hidden = await labelled(items.with(1, { value: 1, visible: false }), { mode, attenuation: 0.25 });
    expect([pixelAt(hidden, 0, 4)[3], pixelAt(hidden, 7, 4)[3]]).toEqual(within([0, alpha], 0.015));
  });

  it('are lit by their own shape where the scan has none', async () => {
    const lit = {
      shading: 'lambert',
      material: { ambient: 0, diffuse: 1 },
      headlight: 0,
      lights: [{ direction: [0, 0, 1], frame: 'world' }],
    };
    const camera = { ...above(0.01), position: [-0.5, 3, 4.6], target: [-0.5, 0, 0.6] };
    expect(meanOf(await labelled(items, { ...lit, mode: 'isosurface', camera }))[0]).toBeCloseTo(1, 2);
  });
});
