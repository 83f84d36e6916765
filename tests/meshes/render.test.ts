import { encode } from 'fast-png';
import { describe, expect, test } from 'vitest';
import { expectRadiance, measure, WHITE_SKY } from '../physical/scenes.ts';
import { ball, glb, sheet, square } from '../support/gltf.ts';
import { meanOf, pixelAt, render } from '../support/render.ts';
import { above, sceneOf, sigma, WHITE, within } from '../visualization/support.ts';

const mesh = (path, more = {}) => ({ type: 'mesh', path, ...more });
const SUN = [{ type: 'sun', direction: [0, 0, 1], irradiance: Math.PI }];
const diffuse = (baseColorFactor, more = {}) => ({
  pbrMetallicRoughness: { baseColorFactor, metallicFactor: 0, ...more },
});
const smooth = (shape) => ({ ...shape, NORMAL: shape.POSITION });
const rgbAt = (image, x, y) => pixelAt(image, x, y).slice(0, 3);

describe('colours and normals', () => {
  const [RED, GREEN, BLUE, GREY] = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [188, 188, 188],
  ];
  const png = encode({ width: 2, height: 2, channels: 3, data: Uint8Array.from([RED, GREEN, BLUE, GREY].flat()) });
  const withTexture = (info, sampler) => ({
    materials: [diffuse([1, 1, 0.5, 1], { baseColorTexture: { index: 0, ...info } })],
    textures: [{ source: 0, sampler: 0 }],
    samplers: [sampler],
    images: [{ uri: 'png' }],
  });
  const MAPPED = { ...square(1), TEXCOORD_0: [0, 1, 1, 1, 0, 0, 1, 0], material: 0 };
  /** Under a sun along the view, a flat surface shows its albedo. */
  const lit = async (shape, rest, surface, camera = above(2)) => {
    const scene = { camera, surfaces: [mesh('m', surface)], lights: SUN, render: { width: 2, height: 2, samples: 16 } };
    // With a texture in every file, one shader serves.
    return (await measure(scene, { m: glb([shape], rest), png })).image;
  };
  const TEXTURED = withTexture({}, { magFilter: 9728 });

  test('a base colour is the factor times the texture and the vertex colours, unless the scene gives one', async () => {
    const tinted = { ...MAPPED, COLOR_0: Uint8Array.from(Array(4).fill([51, 255, 255, 7]).flat()) };
    const image = await lit(tinted, TEXTURED);
    const expected = [
      [0.2, 0, 0],
      [0, 1, 0],
      [0, 0, 0.5],
      [0.1006, 0.503, 0.2515],
    ];
    expect([0, 1, 2, 3].map((i) => rgbAt(image, i % 2, i >> 1))).toEqual(expected.map((rgb) => within(rgb, 0.003)));
    expect(meanOf(await lit(tinted, TEXTURED, { albedo: [0.1, 0.2, 0.3] }))).toEqual(within([0.1, 0.2, 0.3, 1], 1e-4));
  });

  test.each([
    ['repeats', {}, [0.75, 0.25, 0]],
    ['is clamped', { wrapS: 33071 }, [0, 1, 0]],
    ['is mirrored', { wrapS: 33648 }, [0, 1, 0]],
  ])('a texture that is filtered and transformed %s', async (name, sampler, expected) => {
    const extensions = { KHR_texture_transform: { offset: [1.125, 0.25], scale: [0, 0] } };
    expect(rgbAt(await lit(MAPPED, withTexture({ extensions }, sampler)), 0, 0)).toEqual(within(expected, 0.003));
    extensions.KHR_texture_transform.offset[0] = 1.75;
    expect(rgbAt(await lit(MAPPED, withTexture({ extensions }, sampler)), 0, 0)[0]).toBeCloseTo(+/mirror/.test(name));
  });

  test("normals follow a node's and the scene's scale, on either side", async () => {
    const leaning = { ...MAPPED, NORMAL: Array(4).fill([-1, 0, -1]).flat() };
    const nodes = [{ mesh: 0, scale: [2, 1, 1] }];
    const image = await lit(leaning, { ...TEXTURED, nodes }, { albedo: 0.001, transform: { scale: [1.5, 1, 1] } });
    expect(meanOf(image)[0] / 0.001).toBeCloseTo(3 / Math.sqrt(10), 2);
  });

  test('a smooth ball has no facets at its terminator', async () => {
    const files = { m: glb([{ ...smooth(ball(16, 8)), material: 0 }], TEXTURED), png };
    const lights = [{ ...SUN[0], direction: [1, 0.1, 0.25] }];
    const scene = { surfaces: [mesh('m', { albedo: 0.001 })], lights, camera: above(0.8), render: { samples: 8 } };
    const { image } = await measure(scene, files);
    const errors = Array.from({ length: 256 }, (_, i) => {
      const [x, y] = [0.05 * ((i % 16) - 7.5), 0.05 * (7.5 - (i >> 4))];
      const cosine = (x + 0.1 * y + 0.25 * Math.sqrt(1 - x * x - y * y)) / Math.hypot(1, 0.1, 0.25);
      return Math.abs(pixelAt(image, i % 16, i >> 4)[0] / 0.001 - Math.max(cosine, 0));
    });
    expect(Math.max(...errors)).toBeLessThan(0.03);
  });
});

describe.each(['fast', 'reference'])('the %s integrator', (integrator) => {
  const glowing = (emissiveFactor, emissiveStrength) => ({
    ...diffuse([0, 0, 0, 1]),
    emissiveFactor,
    extensions: { KHR_materials_emissive_strength: { emissiveStrength } },
  });
  const haze = (medium) => [{ source: { type: 'box', min: [-9, -9, -9], max: [9, 9, 9] }, medium }];

  test('fills a closed mesh that emits with E / (1 − albedo), whatever scatters inside it', async () => {
    const transform = { scale: [1, 2, 0.7], rotate: [20, 30, 40] };
    const surfaces = [mesh('m', { albedo: [0.2, 0.5, 0.7], emission: [0.8, 1, 0.9], transform })];
    const scene = { volumes: haze({ scattering: 1 }), surfaces, lights: [], camera: { position: [0, 0, 0.3] } };
    const result = await measure({ ...scene, render: { integrator, samples: 192 } }, { m: glb([smooth(ball(12, 6))]) });
    expectRadiance(result, [1, 2, 3]);
  });

  test("lights a floor by the form factors of the file's emitting materials", async () => {
    const panel = (left, right, material) => ({
      ...sheet(3, 2, (u, v) => [left + u * u * (right - left), v, 1]),
      material,
    });
    const materials = [glowing([1, 0, 0.5], 8), glowing([0, 1, 1], 2), diffuse([0.5, 0.5, 0.5, 1])];
    const m = glb([panel(0, 1, 0), panel(0, -0.25, 1), { ...square(5), material: 2 }], { materials });
    const camera = { ...above(1e-3), position: [0, 0, 0.1] };
    const surfaces = [mesh('m', { transform: { scale: [2, 1, 0.5] } })];
    const scene = { volumes: haze({ scattering: 1e-6 }), surfaces, lights: [], camera };
    // Of a rectangle with a corner straight above the point, in units of its height.
    const term = (a, b) => (a / Math.hypot(1, a)) * Math.atan(b / Math.hypot(1, a));
    const [wide, narrow] = [4, 1].map((a) => (term(a, 2) + term(2, a)) / (2 * Math.PI));
    const result = await measure({ ...scene, render: { integrator, samples: 768 } }, { m });
    expectRadiance(result, [4 * wide, narrow, 2 * wide + narrow], 0.03);
  });

  describe('with things from a photograph', () => {
    const map = {
      width: 8,
      height: 4,
      pixels: new Float32Array(128).map((_, i) => (i >> 2 === 10 ? 4 : 0.1 * (i % 5))),
    };
    const lights = [
      ...WHITE_SKY,
      { ...SUN[0], direction: [1, 0, 1] },
      { type: 'environment', path: 'map', rotation: 30 },
      { type: 'daylight', direction: [-1, 0.5, 1], angularSize: 20, intensity: 0.5 },
    ];
    const files = { floor: glb([square(9)]), set: glb([square(9), smooth(ball(12, 6, 0.5))]), map };
    const FAR_BALL = { type: 'sphere', center: [0, 0, -9], radius: 1e-3 };
    const smoke = (min, max, absorption) => [{ source: { type: 'box', min, max }, medium: { absorption } }];
    const shoot = (volumes, surfaces, background, camera = above(2)) => {
      const others = [
        { ...FAR_BALL, holdout: true },
        { ...FAR_BALL, shadowCatcher: true },
      ];
      const render = { integrator, background, samples: 256 };
      return measure({ volumes, surfaces: [...surfaces, ...others], lights, camera, render }, files);
    };

    test('a holdout shows the background, and hides the smoke behind it', async () => {
      const volumes = smoke([-2, -2, -3], [2, 2, 1], 0.5);
      const { mean, error } = await shoot(volumes, [mesh('floor', { holdout: true })], 'transparent');
      expect(mean).toEqual([0, 0, 0, ...within([1 - Math.exp(-0.5)], 4 * error[3] + 1e-4)]);
    });

    test('a shadow catcher neither shadows nor lights itself', async () => {
      const nothing = smoke([5, 5, 5], [6, 6, 6], 1e-6);
      expectRadiance(await shoot(nothing, [mesh('set', { shadowCatcher: true })], [0.2, 0.4, 0.6]), [0.2, 0.4, 0.6]);
    });

    test('a shadow catcher has the alpha of the light that smoke takes from it', async () => {
      const camera = { ...above(0.1), position: [0, 0, 0.5] };
      const seen = async (surface, background, absorption) =>
        (await shoot(smoke([-99, -99, 1], [99, 99, 2], absorption), [surface], background, camera)).mean;
      const plain = mesh('floor', { albedo: 1 });
      const [clear, shadowed] = [await seen(plain, 'lights', 1e-6), await seen(plain, 'lights', 0.5)];
      const luminance = ([r, g, b]) => 0.2126 * r + 0.7152 * g + 0.0722 * b;
      const caught = await seen(mesh('floor', { shadowCatcher: true }), 'transparent', 0.5);
      expect(caught).toEqual([0, 0, 0, ...within([1 - luminance(shadowed) / luminance(clear)], 0.015)]);
    });
  });
});

describe('in the visualization modes', () => {
  const transferFunction = {
    color: WHITE,
    opacity: [
      [0, 0],
      [1, 0.5],
    ],
    unitDistance: 1,
  };
  const volume = { source: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, transferFunction };
  const seen = async (options, z, surface = {}) => {
    const surfaces = [mesh('m', { albedo: [1, 0, 0], transform: { translate: [0, 0, z] }, ...surface })];
    return meanOf(await render({ ...sceneOf(volume, options), surfaces }, { m: glb([square(2)]) }));
  };

  test.each(['composite', 'slices', 'splats'])('%s shows the part of a volume that is before a mesh', async (mode) => {
    const options = { mode, side: 8, samples: 1, camera: { position: [0, 0, 9], fov: 4 } };
    for (const [z, thickness] of [
      [3, 0],
      [0.4, 0.6],
      [-3, 2],
    ]) {
      const opacity = 1 - Math.exp(-sigma(0.5) * thickness);
      expect(await seen(options, z)).toEqual(within([1, opacity, opacity, 1], 0.01));
    }
    expect((await seen(options, 0, { holdout: true }))[3]).toBeCloseTo(0.5, 2);
  });

  test('a volume and another mesh cast shadows on a mesh', async () => {
    const lights = [{ direction: [1, 0, 1], frame: 'world', intensity: 1 }];
    const material = { ambient: 0, diffuse: 1, specular: 0 };
    const options = { shading: 'phong', shadows: true, shadowSoftness: 0, headlight: 0, lights, material };
    const m = glb([square(9, -2), sheet(1, 1, (u, v) => [-2 + u, 3 + v, -1])]);
    const redAt = async (x, y) => {
      const scene = sceneOf(volume, { ...options, camera: above(0.01, [x, y]) });
      return meanOf(await render({ ...scene, surfaces: [mesh('m', { albedo: 1 })] }, { m }))[0] / Math.SQRT1_2;
    };
    const expected = [1, Math.exp(-sigma(0.5) * 2 * Math.SQRT2), 0];
    expect([await redAt(-2, -3), await redAt(-2, 0), await redAt(-2.5, 3.5)]).toEqual(within(expected, 0.01));
  });
});

test('a scene far from the origin has the same picture', async () => {
  const pictureAt = async (x) => {
    const files = { m: glb([ball(8, 4, 0.01)], { nodes: [{ mesh: 0, translation: [x, 0, 0] }] }) };
    const scene = sceneOf([], { side: 8, camera: { position: [x, 0, 0.05], target: [x, 0, 0] } });
    return (await render({ ...scene, surfaces: [mesh('m')] }, files)).pixels;
  };
  const atOrigin = await pictureAt(0);
  expect(Math.max(...atOrigin)).toBe(1);
  expect([...(await pictureAt(3e6))]).toEqual(within([...atOrigin], 1e-3));
});
