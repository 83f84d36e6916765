import { describe, expect, it } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { gpu } from '../support/gpu.ts';
import { denseGrid, sparseGrid } from '../support/grids.ts';
import { finish, load, meanOf, pixelAt, render, renderer } from '../support/render.ts';
import { above, colourOf, cube, depthOf, fileVolume, picture, sceneOf, sigma, WHITE, within } from './support.ts';

const SLAB = cube([3, 3, 17], () => 1.5);
/** The value is z between the outer voxels' centres, which are at ±0.95. */
const RAMP = cube([3, 3, 20], (x, y, z) => z);
const HAZE = { color: [[0, 0.2, 0.5, 1]], opacity: [[0, 0.3]], unitDistance: 0.8 };
const hazeThrough = (length) => 1 - 0.7 ** (length / 0.8);
const CLASSIFICATIONS = ['pre-integrated', 'post-interpolative', 'pre-interpolative'];
const box = (low, high, transferFunction) => ({
  source: { type: 'box', min: [-1, -1, low], max: [1, 1, high] },
  transferFunction,
});

describe.each(CLASSIFICATIONS)('%s classification', (classification) => {
  it('gives a slab the same opacity at any step length', async () => {
    const alpha = hazeThrough(2);
    for (const stepLength of [0.05, 0.5, 1.7, 30])
      expect(await colourOf(SLAB, HAZE, { classification, stepLength })).toEqual(
        within([0.2 * alpha, 0.5 * alpha, alpha, alpha], 2e-4),
      );
  });

  it('integrates a linear ramp', async () => {
    // Alpha is 0.4 (z + 0.95) / 1.9, and ∫ −ln(1 − a) da = a + (1 − a) ln(1 − a).
    const depth = (1.9 / 0.4) * (0.4 + 0.6 * Math.log(0.6)) + 0.05 * sigma(0.4);
    const transfer = {
      color: WHITE,
      opacity: [
        [-0.95, 0],
        [0.95, 0.4],
      ],
    };
    expect(await depthOf(RAMP, transfer, { classification })).toBeCloseTo(depth, 3);
  });
});

describe('a spike between two voxels', () => {
  const spike = {
    color: WHITE,
    opacity: [
      [0.01, 0],
      [0.01, 0.5],
      [0.012, 0.5],
      [0.012, 0],
    ],
    unitDistance: 0.002,
  };

  it('is whole in every sample when pre-integrated', async () => {
    for (const stepLength of [0.3, 4])
      expect((await colourOf(RAMP, spike, { stepLength, samples: 1 }))[3]).toBeCloseTo(0.5, 3);
  });

  it('is hit or missed after interpolation, and lost before it', async () => {
    const options = { side: 16, samples: 16, stepLength: 0.2 };
    const step = (0.2 * Math.sqrt(12)) / 64;
    const post = await colourOf(RAMP, spike, { ...options, classification: 'post-interpolative' });
    expect(post[3]).toBeCloseTo((0.002 / step) * (1 - 0.5 ** (step / 0.002)), 2);
    expect((await colourOf(RAMP, spike, { ...options, classification: 'pre-interpolative' }))[3]).toBe(0);
  });

  it('hides a second one that lies behind it in the same step', async () => {
    const color = [
      [0.0125, 0, 0, 1],
      [0.0125, 1, 0, 0],
    ];
    const opacity = [...spike.opacity, ...spike.opacity.map(([value, alpha]) => [value + 0.003, alpha])];
    expect(await colourOf(RAMP, { ...spike, color, opacity }, { stepLength: 4 })).toEqual(
      within([0.5, 0, 0.25, 0.75], 2e-3),
    );
  });
});

describe('composite', () => {
  it('tells 3000 from 3001 in a range of 65535, and copes with millions', async () => {
    const levels = denseGrid([4, 1, 1], (x) => [0, 3000, 3001, 65535][x], { type: Uint16Array, kind: 'field' });
    const transfer = {
      color: WHITE,
      opacity: [
        [3000, 0],
        [3001, 0.5],
      ],
    };
    const at = async (x) => (await colourOf(levels, transfer, { camera: above(1e-8, [x, 0]), filter: 'nearest' }))[3];
    expect([await at(1), await at(2)]).toEqual(within([0, 0.5], 1e-4));
    const millions = cube([3, 3, 20], (x, y, z) => ((z + 0.95) / 1.9) * 2.5e6);
    const band = {
      color: WHITE,
      opacity: [
        [1e6, 0],
        [1e6, 0.5],
        [1.5e6, 0.5],
        [1.5e6, 0],
      ],
    };
    expect(await depthOf(millions, band)).toBeCloseTo(0.38 * sigma(0.5), 3);
  });

  it('keeps the first and last slices whole, and sees from inside and from far away', async () => {
    const inside = { position: [0, 0, 0.3], target: [0, 0, -1], fov: 0.01 };
    expect((await colourOf(SLAB, HAZE, { camera: inside }))[3]).toBeCloseTo(hazeThrough(1.3), 3);
    expect((await colourOf(SLAB, HAZE, { camera: { ...above(), position: [0, 0, 1e6] } }))[3]).toBeCloseTo(
      hazeThrough(2),
      3,
    );
    const image = await picture(SLAB, HAZE, { camera: above(2.5), side: 10, samples: 1 });
    expect([0, 1, 8, 9].map((x) => pixelAt(image, x, 5)[3])).toEqual(
      within(
        [0, 1, 1, 0].map((k) => k * hazeThrough(2)),
        1e-3,
      ),
    );
  });

  it('finishes rays of a hundred thousand steps through 2049 slices', async () => {
    const long = denseGrid([4, 4, 2049], (x, y, z) => (z < 49 ? 2 : 1), {
      indexToWorld: axisAligned([1, 1, 1], [-1, -1, -2050]),
    });
    const transfer = {
      color: [
        [1, 1, 0, 0],
        [2, 0, 1, 0],
      ],
      opacity: [[0, 0.5]],
      unitDistance: 2000,
    };
    const behind = 0.5 * (1 - 0.5 ** (49 / 2000));
    expect(await colourOf(long, transfer, { stepLength: 0.02, samples: 1 })).toEqual(
      within([0.5, behind, 0, 0.5 + behind], 1e-3),
    );
  });

  it('adds overlapping volumes, and layers separate ones in order', async () => {
    const paint = (...rgb) => ({ color: [[0, ...rgb]], opacity: [[0, 0.5]] });
    const image = await render(
      sceneOf([box(-4, -3, paint(0, 0, 1)), box(0, 1, paint(1, 0, 0)), box(0, 1, paint(0, 1, 0))]),
    );
    expect(meanOf(image)).toEqual(within([0.375, 0.375, 0.125, 0.875], 1e-3));
  });

  it('skips nothing that a non-monotonic function shows, in a turned sparse grid', async () => {
    // One hot voxel on a leaf's corner: along a line through it, the values from 40 to 60 last 0.4 of a voxel.
    const hot = sparseGrid(
      [
        [0, 0, 0],
        [8, 8, 8],
        [8, 8, 64],
      ],
      (x, y, z) => (x === 8 && y === 8 && z % 56 === 8 ? 100 : 0),
    );
    const band = {
      color: WHITE,
      opacity: [
        [40, 0],
        [40, 0.5],
        [60, 0.5],
        [60, 0],
      ],
    };
    const camera = { ...above(1e-4), position: [200, 8, -8], target: [0, 8, -8] };
    const scene = sceneOf({ ...fileVolume(band), transform: { rotate: [0, 90, 0] } }, { camera, stepLength: 0.3 });
    expect(sigma(meanOf(await render(scene, { v: hot }))[3])).toBeCloseTo(0.8 * sigma(0.5), 2);
  });

  it('honours a clip box and a clip plane', async () => {
    const clip = { box: { min: [-1, -1, -0.6], max: [1, 1, 2] }, plane: { point: [0, 0, 0.5], normal: [0.1, 0, 1] } };
    expect((await colourOf(SLAB, HAZE, { clip }))[3]).toBeCloseTo(hazeThrough(1.1), 3);
  });

  it("gives Levoy's shell one thickness whatever the slope, and regions their share", async () => {
    const shell = {
      color: WHITE,
      opacity: [[0, 0]],
      shells: [{ value: 0, thickness: 0.02, opacity: 0.5 }],
      unitDistance: 0.01,
    };
    for (const slope of [1, 300])
      expect(
        await depthOf(
          cube([3, 3, 20], (x, y, z) => slope * z),
          shell,
        ),
      ).toBeCloseTo(sigma(0.5), 2);
    const regions = (gradient) => ({
      ...shell,
      shells: [],
      unitDistance: 1,
      regions: [{ value: [0, 0.5], gradient, softness: 0 }],
    });
    expect(await depthOf(RAMP, regions([0.9, 1.1]))).toBeCloseTo(0.5 * sigma(0.5), 3);
    expect(await depthOf(RAMP, regions([1.1, 2]))).toBeCloseTo(0, 9);
  });

  it('shows the background where there is nothing, in a picture of odd size', async () => {
    const clear = box(-1, 1, { color: WHITE, opacity: [[0, 0]] });
    const lights = [
      { type: 'sky', radiance: 0.25 },
      { type: 'sky', radiance: [0.25, 0, 0] },
    ];
    for (const [volumes, more, colour] of [
      [[clear], {}, [0.5, 0.25, 0.25, 1]],
      [[], { background: 0.125 }, [0.125, 0.125, 0.125, 1]],
      [[clear], { background: 1, visualization: { background: [0, 0, 0.5] } }, [0, 0, 0.5, 1]],
    ]) {
      const settings = { mode: 'composite', shading: 'none', width: 101, height: 67, samples: 3, ...more };
      expect(meanOf(await render({ camera: above(4), volumes, lights, render: settings }))).toEqual(colour);
    }
  });

  it('uploads no voxels and compiles no shader for an edited transfer function', async () => {
    await picture(RAMP, HAZE);
    const { shadersCompiled, voxelBytesUploaded } = gpu.counters;
    const opacity = Array.from({ length: 900 }, (_, i) => [i / 1000, i === 0 ? 0 : 0.3]);
    expect((await colourOf(RAMP, { ...HAZE, opacity }))[3]).toBeCloseTo(hazeThrough(1), 2);
    expect(gpu.counters).toMatchObject({ shadersCompiled, voxelBytesUploaded });
  });

  it('renders a tile as the whole picture has it', async () => {
    const loaded = await load(sceneOf(fileVolume(HAZE), { side: 20, camera: { position: [3, 2, 5] } }), { v: RAMP });
    await renderer.setScene(loaded);
    const whole = await finish();
    await renderer.setScene(loaded, { width: 20, height: 20, region: { x: 9, y: 3, width: 11, height: 5 } });
    expect(pixelAt(await finish(), 7, 2)).toEqual(pixelAt(whole, 16, 5));
  });
});

describe('projections', () => {
  const PEAK = cube([3, 3, 21], (x, y, z) => (Math.abs(z) < 0.01 ? 80 : 20));
  const transfer = {
    color: [
      [0, 1, 0, 0],
      [100, 0, 0, 1],
    ],
    opacity: [
      [0, 0],
      [100, 0.1],
    ],
  };

  it('mip finds a peak of one voxel', async () => {
    const options = { mode: 'mip', window: [0, 100] };
    expect(await colourOf(PEAK, transfer, options)).toEqual(within([0.2 * 0.8, 0, 0.8 * 0.8, 0.8], 5e-3));
    const clip = { plane: { point: [0, 0, -0.2], normal: [0, 0, 1] } };
    expect((await colourOf(PEAK, transfer, { ...options, clip }))[3]).toBeCloseTo(0.2, 3);
  });

  it('xray follows Beer and Lambert', async () => {
    const depth = 1.5 * (0.2 * 2 + (0.6 * 2) / 21);
    expect((await depthOf(PEAK, transfer, { mode: 'xray', window: [0, 100], attenuation: 1.5 })) / depth).toBeCloseTo(
      1,
      2,
    );
  });

  it('xray chooses an attenuation that suits any scale', async () => {
    for (const scale of [1e-3, 1e3]) {
      const scene = sceneOf({ ...fileVolume(transfer), transform: { scale } }, { mode: 'xray' });
      scene.camera = { ...above(scale / 100), position: [0, 0, 5 * scale] };
      expect(sigma(meanOf(await render(scene, { v: PEAK }))[3])).toBeCloseTo(0.45, 1);
    }
  });
});

describe('isosurface', () => {
  const SHOW_DEPTH = { mode: 'isosurface', depthCue: 1, samples: 1 };
  const solid = {
    color: WHITE,
    opacity: [
      [-0.2, 0],
      [0.6, 1],
    ],
  };
  const FALLING = cube([3, 3, 20], (x, y, z) => -z);

  it('is refined between long steps', async () => {
    // Cueing leaves (z + 1) / 2 of the colour.
    expect(await colourOf(FALLING, solid, { ...SHOW_DEPTH, isovalue: 0.37, stepLength: 8 })).toEqual(
      within([0.315, 0.315, 0.315, 1], 5e-4),
    );
  });

  it('lies where opacity reaches half its peak, or at 0 in a level set', async () => {
    expect((await colourOf(FALLING, solid, SHOW_DEPTH))[0]).toBeCloseTo(0.4, 3);
    const distances = cube([3, 3, 20], (x, y, z) => z - 0.3, { kind: 'level-set' });
    expect((await colourOf(distances, solid, SHOW_DEPTH))[0]).toBeCloseTo(0.65, 3);
  });

  it('follows a transfer function that shows low values, and finds nothing in an empty volume', async () => {
    const reversed = {
      color: WHITE,
      opacity: [
        [-0.2, 1],
        [0.6, 0],
      ],
    };
    expect((await colourOf(RAMP, reversed, SHOW_DEPTH))[0]).toBeCloseTo(0.6, 3);
    expect(
      (
        await colourOf(
          cube([3, 3, 3], () => -0.5),
          solid,
          SHOW_DEPTH,
        )
      )[3],
    ).toBe(0);
  });

  it('is capped by a clip, and seen from within', async () => {
    const clip = { plane: { point: [0, 0, -0.6], normal: [0, 0, 1] } };
    expect((await colourOf(FALLING, solid, { ...SHOW_DEPTH, clip }))[0]).toBeCloseTo(0.2, 3);
    const camera = { ...above(), position: [0, 0, -0.8] };
    expect((await colourOf(FALLING, solid, { ...SHOW_DEPTH, camera }))[0]).toBeCloseTo(1 - 0.6 / 1.8, 3);
  });
});

describe('filters', () => {
  // A ridge of one voxel, on a cell's face. Colour reads the value back: 0.5 + value / 2.
  const RIDGE = denseGrid([24, 1, 1], (x) => (x === 9 ? 1 : 0), { kind: 'field' });
  const readout = {
    color: [
      [-1, 0, 0, 0],
      [1, 1, 1, 1],
    ],
    opacity: [[0, 1]],
    unitDistance: 1e-4,
  };
  const blackman = (x) => 0.42 + 0.5 * Math.cos((Math.PI * x) / 3) + 0.08 * Math.cos((2 * Math.PI * x) / 3);
  const KERNELS = {
    nearest: (x) => (x < 0.5 ? 1 : 0),
    trilinear: (x) => Math.max(0, 1 - x),
    'b-spline': (x) => (x < 1 ? 2 / 3 - x * x + x ** 3 / 2 : Math.max(0, 2 - x) ** 3 / 6),
    sinc: (x) => (Math.sin(Math.PI * x) / (Math.PI * x)) * blackman(x),
  };

  it.each(Object.keys(KERNELS))('%s has its impulse response, and skips none of it', async (filter) => {
    for (const offset of [0.2, 0.7, 1.4, 2.3]) {
      const options = { filter, camera: above(1e-5, [9 - offset, 0]), samples: 1 };
      const value = KERNELS[filter](offset);
      expect(2 * (await colourOf(RIDGE, readout, options))[0] - 1).toBeCloseTo(value, 2);
      const opacity = [
        [-1e-3, 1],
        [-1e-3, 0],
        [1e-3, 0],
        [1e-3, 1],
      ];
      expect((await colourOf(RIDGE, { ...readout, opacity }, options))[3]).toBeCloseTo(value === 0 ? 0 : 1, 2);
    }
  });
});

it('refuses rows that are out of order', () => {
  const scene = sceneOf(
    fileVolume({
      color: WHITE,
      opacity: [
        [5, 0],
        [3, 1],
      ],
    }),
  );
  expect(() => parseScene(scene)).toThrow('volumes[0].transferFunction.opacity[1][0] is 3, but must be at least 5');
});
