import { describe, expect, test } from 'vitest';
import { NO_DEPTH } from '../../src/base/image.ts';
import { CUBE, cubeGrid, FILE, henyeyGreenstein, THROUGH_CUBE } from '../physical/scenes.ts';
import { renderer } from '../support/render.ts';
import { channelOf, COMPONENTS, groupsOf, largestError, layered, meanOf, sumOf } from './support.ts';

const ball = (x, y, z) => Math.max(0, 1 - 2.2 * Math.hypot(x, y, z));
const files = {
  grid: [
    cubeGrid(12, ball, { name: 'density' }),
    cubeGrid(12, (x, y, z) => ball(x, y + 0.1, z), { name: 'temperature' }),
  ],
  map: { width: 4, height: 2, pixels: new Float32Array(32).map((_, i) => 0.1 + (i % 7) / 20) },
};

function expectSums(picture) {
  expect(largestError(sumOf(COMPONENTS.map((name) => picture.layers[name])), picture.rgb)).toBeLessThan(2e-5);
  expect(largestError(sumOf(groupsOf(picture).map((name) => picture.layers[name])), picture.rgb)).toBeLessThan(2e-5);
}

/** Within four standard errors of the differences, which must themselves be small. */
function expectSameMean(values, expected, sharpness, what) {
  const differences = values.map((value, i) => value - expected[i]);
  // The three channels of a pixel share their paths.
  const margin = 4 * Math.sqrt((3 * meanOf(differences.map((x) => x * x))) / values.length);
  expect(margin, `the noise of ${what}`).toBeLessThan(sharpness * meanOf(expected));
  expect(Math.abs(meanOf(differences)), what).toBeLessThanOrEqual(margin + 1e-5 * meanOf(expected));
}

/** Every kind of light, each of which can be put out without a change of shader. */
function stage(render, isLit = () => true) {
  const on = (group, brightness) => (isLit(group) ? brightness : 1e-9);
  const fire = { range: [0, 1], kelvin: [1500, 2500], intensity: on('volumes', 6) };
  return {
    camera: { position: [0, 0.4, 4], fov: 35 },
    volumes: [{ source: FILE, medium: { scattering: 8, absorption: [1, 2, 3], phase: henyeyGreenstein(0.7), fire } }],
    surfaces: [
      { type: 'ground', height: -0.6 },
      { type: 'sphere', center: [0.8, -0.3, 0], radius: 0.25, emission: on('surfaces', 3) },
    ],
    lights: [
      { type: 'sun', direction: [1, 1, 0], irradiance: on('key', 2), angularSize: 20, group: 'key' },
      { type: 'sky', radiance: on('default', 0.2) },
      { type: 'point', position: [-1, 1, 1.5], intensity: on('lamp', 3), group: 'lamp' },
      { type: 'rectangle', position: [-0.8, 0.5, -1], direction: [1, -1, 1], radiance: on('fill', 1), group: 'fill' },
      { type: 'environment', path: 'map', intensity: on('map', 1), group: 'map' },
      { type: 'sky', radiance: on('fill', 0.1), group: 'fill' },
    ],
    render: { mode: 'multiple-scattering', width: 16, height: 16, samples: 128, layers: 'all', ...render },
  };
}

describe.each(['fast', 'reference'])('the %s integrator', (integrator) => {
  test('sums its layers to the picture, and keeps in each the light that belongs there', async () => {
    const picture = await layered(stage({ integrator }), files);
    const { background, emission, direct } = picture.layers;
    expectSums(picture);

    const other = (render, isLit?) => layered(stage({ integrator, seed: 1, ...render }, isLit), files);
    const [unscattered, single] = [await other({ maxBounces: 0 }), await other({ maxBounces: 1 })];
    expectSameMean(sumOf([background, emission]), unscattered.rgb, 0.05, 'unscattered light');
    expectSameMean(sumOf([background, emission, direct]), single.rgb, 0.05, 'single scattering');
    expect([unscattered.layers.direct, single.layers.indirect].map(meanOf)).toEqual([0, 0]);

    const groups = ['default', 'fill', 'key', 'lamp', 'map', 'surfaces', 'volumes'];
    expect(groupsOf(picture)).toEqual(groups.map((group) => `light_${group}`));
    for (const group of groups) {
      const alone = await other({}, (name) => name === group);
      expect(largestError(alone.layers[`light_${group}`], alone.rgb), group).toBeLessThan(1e-4);
      expectSameMean(picture.layers[`light_${group}`], alone.rgb, 0.25, group);
    }
  });

  // The cube's front is 4.5 from the camera, and a wall hides the sky in the left half of the picture.
  test.each(['multiple-scattering', 'emission'])('has the closed forms of a glowing cube in %s', async (mode) => {
    const [sigmaT, sky, glow] = [[1, 2, 3], 0.5, 3];
    const { layers, Z, depthSums } = await layered({
      camera: THROUGH_CUBE,
      volumes: [{ source: CUBE, medium: { absorption: sigmaT, emission: glow } }],
      surfaces: [{ type: 'box', min: [-1, -1, -3], max: [0, 1, -2], albedo: 0 }],
      lights: [{ type: 'sky', radiance: sky }],
      render: { mode, integrator, width: 2, height: 1, samples: 16384, layers: 'all' },
    });
    const through = sigmaT.map((sigma) => Math.exp(-sigma));
    sigmaT.forEach((sigma, c) => {
      const [hidden, seen] = channelOf(layers.background, c);
      expect([hidden, seen / (sky * through[c])]).toEqual([0, expect.closeTo(1, 1)]);
      expect(meanOf(channelOf(layers.emission, c)) / ((glow * (1 - through[c])) / sigma)).toBeCloseTo(1, 1.5);
    });
    const opacity = 1 - meanOf(through);
    const inCube = meanOf(sigmaT.map((sigma, c) => (4.5 + 1 / sigma) * (1 - through[c]) - through[c]));
    expect([...Z]).toEqual([inCube + 7 * (1 - opacity), inCube / opacity].map((depth) => expect.closeTo(depth, 1.5)));
    expect([...channelOf(depthSums, 1)]).toEqual([1, opacity].map((fraction) => expect.closeTo(fraction, 1.7)));
  });
});

describe('a sunlit ball before a sky', async () => {
  const sceneOf = (render) => ({
    camera: { position: [0, 0, 3], fov: 25 },
    volumes: [{ source: FILE, medium: { scattering: 12, absorption: [0.2, 0.5, 1] } }],
    lights: [
      { type: 'sun', direction: [1, 1, 0.2], irradiance: 6, group: 'sun' },
      { type: 'environment', path: 'map' },
    ],
    render: { mode: 'multiple-scattering', width: 48, height: 40, samples: 4, layers: 'all', ...render },
  });
  const pictureOf = (render?, options?) => layered(sceneOf(render), files, options);
  const whole = await pictureOf();

  function expectEqual(picture, expected, tolerance = 1e-5) {
    expect(Object.keys(picture.layers)).toEqual(Object.keys(expected.layers));
    for (const [name, values] of Object.entries({ ...expected.layers, picture: expected.rgb, Z: expected.Z }))
      expect(largestError({ ...picture.layers, picture: picture.rgb, Z: picture.Z }[name], values), name).toBeLessThan(
        tolerance,
      );
  }

  function cut({ width, rgb, layers, Z }, { x, y, ...size }) {
    const isKept = (pixel) =>
      [(pixel % width) - x, Math.floor(pixel / width) - y].every(
        (at, axis) => at >= 0 && at < [size.width, size.height][axis],
      );
    const keep = (values, channels = 3) => values.filter((_, i) => isKept(Math.floor(i / channels)));
    const kept = Object.entries(layers).map(([name, values]) => [name, keep(values)]);
    return { rgb: keep(rgb), layers: Object.fromEntries(kept), Z: keep(Z, 1) };
  }

  test('is the same picture with layers as without, and has no depth beside the ball', async () => {
    expectSums(whole);
    expect(largestError(whole.rgb, (await pictureOf({ layers: undefined })).rgb)).toBeLessThan(1e-5);
    expect([whole.Z[0], whole.Z[20 * 48 + 24]]).toEqual([NO_DEPTH, expect.closeTo(2.75, 0.5)]);
  });

  test('has only the layers that are asked for', async () => {
    const { layers, Z } = await pictureOf({ layers: ['direct'] });
    expect([Object.keys(layers), Z]).toEqual([['direct'], undefined]);
    expect(largestError(layers.direct, whole.layers.direct)).toBeLessThan(1e-5);
  });

  test('leaves a backdrop that lights nothing to the default group, and a transparent one out', async () => {
    const [grey, clear] = [await pictureOf({ background: 0.5 }), await pictureOf({ background: 'transparent' })];
    [grey, clear].forEach(expectSums);
    expect([grey.layers.light_default[0], meanOf(clear.layers.background)]).toEqual([0.5, 0]);
  });

  test('keeps its layers in tiles, and to the bit when it goes on from a saved film', async () => {
    await pictureOf({ samples: 2 });
    const resume = { film: await renderer.saveFilm() };
    expect(resume.film.samples).toBe(2);
    expect((await pictureOf({}, { resume })).layers).toEqual(whole.layers);
    expectEqual(await pictureOf({}, { tilePixels: 1024 }), whole);
  });

  test('has less noise in each denoised layer, and they still sum to the picture', async () => {
    const [denoised, exact] = [await pictureOf({ denoise: true }), await pictureOf({ samples: 128, seed: 1 })];
    expectSums(denoised);
    const error = ({ layers }, name) => meanOf(layers[name].map((x, i) => (x - exact.layers[name][i]) ** 2));
    for (const name of ['background', 'direct', 'indirect', 'light_sun', 'light_default']) {
      expect(error(denoised, name), name).toBeLessThan(error(whole, name) / 8);
      expect(meanOf(denoised.layers[name]) / meanOf(whole.layers[name]), name).toBeCloseTo(1, 1);
    }
    expect(meanOf(denoised.layers.emission)).toBe(0);
  });

  test('has in a crop region the pixels of the whole picture, in tiles too', async () => {
    const crop = { x: 13, y: 7, width: 22, height: 27 };
    const cropped = await pictureOf({ crop });
    expect([cropped.width, cropped.height]).toEqual([22, 27]);
    expectEqual(cropped, cut(whole, crop));
    expectEqual(await pictureOf({ crop }, { tilePixels: 256 }), cut(whole, crop));
  });

  test('has them when it is denoised', async () => {
    const [wide, crop] = [
      { width: 200, height: 12, samples: 2, denoise: true },
      { x: 101, y: 3, width: 9, height: 6 },
    ];
    const camera = { position: [0, 0, 3], fov: 1.2 };
    const [all, part] = [{}, { crop }].map((more) => ({ ...sceneOf({ ...wide, ...more }), camera }));
    expectEqual(await layered(part, files), cut(await layered(all, files), crop), 1e-3);
  });
});

test.each(['lights', 'transparent'])('a shadow catcher keeps the sums with the background %s', async (background) => {
  const picture = await layered({
    camera: { position: [0, 1, 4] },
    volumes: [{ source: CUBE, medium: { scattering: 2 } }],
    surfaces: [{ type: 'ground', height: -0.5, shadowCatcher: true }],
    lights: [
      { type: 'sun', direction: [1, 1, 0], group: 'sun' },
      { type: 'sky', radiance: 0.3 },
    ],
    render: { mode: 'multiple-scattering', width: 8, height: 8, samples: 8, layers: 'all', background },
  });
  expectSums(picture);
  // The last pixel sees only the ground, which has a depth either way.
  expect(picture.layers.direct.at(-1) > 0).toBe(background === 'lights');
  expect(picture.Z.at(-1)).toBeLessThan(5);
});

test.each([
  [{ mode: 'mip' }, {}, 'layers need a physical mode, but it is "mip"'],
  [{ quality: 'preview' }, {}, 'layers need the final quality'],
  [{ crop: { x: 4, width: 13, height: 1 } }, {}, 'the crop region ends at 17, 1, but the picture has 16 × 16 pixels'],
  [{ layers: ['albedo'] }, {}, 'render.layers'],
  [{}, { lights: [{ type: 'sky', group: 'a.b' }] }, 'lights[0].group is "a.b", but must be up to 23 letters'],
  [{}, { lights: Array.from({ length: 15 }, (_, i) => ({ type: 'sky', group: `g${i}` })) }, 'has 17 light groups'],
])('bad input is refused (%#)', async (render, fields, message) => {
  await expect((async () => layered({ ...stage(render), ...fields }, files))()).rejects.toThrow(message);
});
