import { describe, expect, it } from 'vitest';
import { renderStill } from '../../src/render/still.ts';
import { denseGrid } from '../support/grids.ts';
import { finish, load, meanOf, pixelAt, renderer } from '../support/render.ts';

const lumpy = (x, y, z) => 7 - Math.hypot(x - 9.5, y - 9.5, z - 9.5) + 1.5 * Math.sin(x) * Math.sin(0.8 * y + z);
const files = { puff: denseGrid([20, 20, 20], (x, y, z) => Math.min(Math.max(lumpy(x, y, z) / 2, 0), 1)) };

const sceneOf = (render, fields = {}) => ({
  camera: { position: [9.5, 9.5, 50], target: [9.5, 9.5, 9.5] },
  volumes: [{ source: { type: 'file', path: 'puff' }, medium: { scattering: 0.5, absorption: [0.01, 0.03, 0.06] } }],
  lights: [
    { type: 'sun', direction: [1, 1, 0.2], irradiance: 6, angularSize: 1 },
    { type: 'sky', radiance: [0.1, 0.2, 0.4] },
  ],
  render: { mode: 'multiple-scattering', width: 67, height: 61, ...render },
  ...fields,
});

async function picture(render, fields, view) {
  await renderer.setScene(await load(sceneOf(render, fields), files), view);
  return finish();
}

/** Against two independent references, whose own noise then cancels. */
function relativeError({ pixels }, a, b, channels = [0, 1, 2]) {
  let sum = 0;
  pixels.forEach((x, i) => {
    const [first, second] = [a.pixels[i], b.pixels[i]];
    if (channels.includes(i % 4)) sum += ((x - first) * (x - second)) / (((first + second) / 2) ** 2 + 0.01);
  });
  return sum / pixels.length;
}

describe('a sunlit puff', async () => {
  const references = [await picture({ samples: 128, seed: 1 }), await picture({ samples: 128, seed: 2 })];

  it('loses most of its noise and keeps its mean', async () => {
    const [plain, denoised] = [await picture({ samples: 4 }), await picture({ samples: 4, denoise: true })];
    expect(relativeError(denoised, ...references)).toBeLessThan(relativeError(plain, ...references) / 8);
    meanOf(denoised).forEach((mean, i) => expect(Math.abs(mean / meanOf(plain)[i] - 1)).toBeLessThan(0.01));
    expect(pixelAt(denoised, 0, 0)).toEqual(pixelAt(plain, 0, 0));
  });

  it('is not denoised unless asked, and keeps its samples when that changes', async () => {
    const plain = await picture({ samples: 4 });
    await renderer.setScene(await load(sceneOf({ samples: 4, denoise: true }), files));
    expect(renderer.samples).toBe(4);
    expect((await renderer.read()).pixels).not.toEqual(plain.pixels);
    await renderer.setScene(await load(sceneOf({ samples: 4, denoise: false }), files));
    expect((await renderer.read()).pixels).toEqual(plain.pixels);
  });

  it('gives way to the film as the samples grow', async () => {
    const view = { width: 67, height: 61, region: { x: 32, y: 16, width: 8, height: 8 } };
    const change = async (samples) => {
      const plain = await picture({ samples }, {}, view);
      return relativeError(await picture({ samples, denoise: true }, {}, view), plain, plain);
    };
    const early = await change(16);
    expect(await change(2048)).toBeLessThan(early / 50);
  });

  it('has its alpha cleaned before a transparent background', async () => {
    const clear = (render) => picture({ background: 'transparent', ...render });
    const exact = [await clear({ samples: 64, seed: 1 }), await clear({ samples: 64, seed: 2 })];
    const [plain, denoised] = [await clear({ samples: 2 }), await clear({ samples: 2, denoise: true })];
    expect(relativeError(denoised, ...exact, [3])).toBeLessThan(relativeError(plain, ...exact, [3]) / 4);
    expect(pixelAt(denoised, 0, 0)).toEqual([0, 0, 0, 0]);
  });

  // The denoiser cuts the wider film into tiles of its own, at other places.
  it.each([200, 600])('is the same in tiles as in one piece, %i pixels wide', async (width) => {
    const camera = { position: [9.5, 9.5, 50], target: [9.5, 9.5, 9.5], fov: 400 / width };
    const loaded = await load(sceneOf({ width, height: 20, samples: 1, denoise: true }, { camera }), files);
    const whole = await renderStill(renderer, loaded);
    const tiled = await renderStill(renderer, loaded, { tilePixels: 200 * 20 - 1 });
    expect(Math.max(...whole.image.pixels.map((x, i) => Math.abs(x - tiled.image.pixels[i])))).toBeLessThan(1e-4);
  });

  it.each([1e-3, 1e6])('loses as much noise under %d times the light', async (gain) => {
    const lights = sceneOf({}).lights.map(({ irradiance, radiance, ...light }) =>
      irradiance ? { ...light, irradiance: gain * irradiance } : { ...light, radiance: radiance.map((x) => gain * x) },
    );
    const { pixels } = await picture({ samples: 4, denoise: true }, { lights });
    const error = relativeError({ pixels: pixels.map((x) => x / gain) }, ...references);
    expect(error).toBeLessThan(relativeError(await picture({ samples: 4 }), ...references) / 8);
  });

  it.each([
    ['in darkness', {}, { lights: [{ type: 'sun', direction: [1, 1, 1], irradiance: 0, angularSize: 1 }] }],
    ['under a blinding sun', {}, { lights: [{ type: 'sun', direction: [1, 1, 1], irradiance: 1e9, angularSize: 1 }] }],
    ['as one pixel', { width: 1, height: 1 }, {}],
  ])('keeps its mean %s', async (_, size, fields) => {
    const [plain] = meanOf(await picture({ samples: 8, ...size }, fields));
    const [denoised] = meanOf(await picture({ samples: 8, ...size, denoise: true }, fields));
    expect(Math.abs(denoised - plain)).toBeLessThanOrEqual(0.02 * plain);
  });
});

it('lets no sun through an opaque volume', async () => {
  const volumes = [{ source: { type: 'file', path: 'puff' }, medium: { absorption: 3 } }];
  const lights = [{ type: 'sun', direction: [0, 0, -1], angularSize: 3 }];
  expect(pixelAt(await picture({ samples: 4, denoise: true }, { volumes, lights }), 33, 30)[0]).toBeLessThan(1e-3);
});

const transferFunction = {
  color: [[0, 0.9, 0.5, 0.3]],
  opacity: [
    [0, 0],
    [1, 0.5],
  ],
};
const scan = { source: { type: 'file', path: 'puff' }, medium: { from: 'transfer-function' }, transferFunction };
const fog = { source: { type: 'box', min: [-9, 0, -9], max: [29, 29, 29] }, medium: { scattering: 0.02 } };

it.each([
  ['a scan', { volumes: [scan] }],
  ['fog over the ground', { volumes: [fog], surfaces: [{ type: 'ground' }] }],
])('smooths %s and keeps its mean', async (_, fields) => {
  const [plain, denoised] = [
    await picture({ samples: 2 }, fields),
    await picture({ samples: 2, denoise: true }, fields),
  ];
  const roughness = ({ pixels }) => pixels.reduce((sum, x, i) => sum + (x - (pixels[i - 4] ?? x)) ** 2, 0);
  expect(roughness(denoised)).toBeLessThan(roughness(plain) / 8);
  meanOf(denoised).forEach((mean, i) => expect(Math.abs(mean / meanOf(plain)[i] - 1)).toBeLessThan(0.02));
});

const twoTone = {
  ...transferFunction,
  color: [
    [0.2, 0.8, 0.05, 0.05],
    [0.6, 0.9, 0.8, 0.7],
  ],
  opacity: [
    [0.1, 0],
    [0.7, 0.98],
  ],
};
const smoke = { source: { type: 'file', path: 'puff' }, medium: { scattering: 0.15, absorption: 0.15 } };
const twoColours = [
  { type: 'sun', direction: [1, 0.5, 0], irradiance: [6, 2, 0.5] },
  { type: 'sun', direction: [-1, 0.5, 0], irradiance: [0.5, 2, 6] },
];

it.each([
  ['the rims of a scan', { volumes: [{ ...scan, transferFunction: twoTone }] }, 9],
  ['the shadows of two coloured lights', { volumes: [smoke], lights: twoColours }, 30],
])('keeps %s', async (_, fields, gain) => {
  const references = [
    await picture({ samples: 384, seed: 1 }, fields),
    await picture({ samples: 384, seed: 2 }, fields),
  ];
  const [plain, denoised] = [
    await picture({ samples: 16 }, fields),
    await picture({ samples: 16, denoise: true }, fields),
  ];
  expect(relativeError(denoised, ...references)).toBeLessThan(relativeError(plain, ...references) / gain);
});

it('leaves no pixel of a cloud far outside the range of its neighbours', async () => {
  const medium = { scattering: 3, phase: { type: 'henyey-greenstein', g: 0.85 } };
  const volumes = [{ source: { type: 'file', path: 'sponge' }, medium }];
  const sponge = denseGrid([20, 20, 20], (x, y, z) => Number(Math.sin(x * 12.9 + y * y * 7.2 + z * x * 3.7) > 0));
  await renderer.setScene(await load(sceneOf({ samples: 12, denoise: true }, { volumes }), { sponge }));
  const image = await finish();
  const around = [0, 1, 2, 3, 5, 6, 7, 8].map((i) => [(i % 3) - 1, Math.floor(i / 3) - 1]);
  let worst = 0;
  for (let y = 18; y < 43; y++)
    for (let x = 21; x < 46; x++) {
      const others = around.map(([dx, dy]) => pixelAt(image, x + dx, y + dy)[1]);
      const own = pixelAt(image, x, y)[1];
      worst = Math.max(worst, own / Math.max(...others), Math.min(...others) / own);
    }
  expect(worst).toBeLessThan(1.02);
});

it('leaves no coloured blotches on a solid whose channels scatter differently', async () => {
  const source = { type: 'sphere', center: [9.5, 9.5, 9.5], radius: 16 };
  const medium = { scattering: [0.3, 0.6, 1] };
  const volumes = [{ source, medium, boundary: { subsurface: 'diffused-walk' } }];
  // With no absorption under an even sky, the true picture is grey.
  const image = await picture({ samples: 4, denoise: true }, { volumes, lights: [{ type: 'sky' }] });
  const tint = (x, y) => pixelAt(image, x, y)[0] - pixelAt(image, x, y)[2];
  let squares = 0;
  for (let y = 15; y < 45; y++) for (let x = 15; x < 45; x++) squares += (tint(x, y) - tint(x + 6, y)) ** 2;
  expect(Math.sqrt(squares / 900)).toBeLessThan(0.03);
});
