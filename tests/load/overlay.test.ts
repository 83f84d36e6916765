// What is chosen for layers, as it is rendered.
import { describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { overlay } from '../../src/load/automatic/overlay.ts';
import { channelTransfer, layerColour, recoloured } from '../../src/optics/layer-transfer.ts';
import { toHex } from '../../src/optics/srgb.ts';
import { opacityAt } from '../../src/optics/transfer-function.ts';
import { TRANSFER_PRESETS } from '../../src/optics/transfer-presets.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { denseGrid, volumeOf } from '../support/grids.ts';
import { finish, load, meanOf, render, renderer } from '../support/render.ts';
import { newLoader } from './channel-files.ts';

const scan = (value, facts = {}) => {
  const indexToWorld = axisAligned([8, 8, 8], [-92, -92, -92]);
  const at = (x, y, z) => value(Math.hypot(x - 11.5, y - 11.5, z - 11.5), x);
  return {
    ...volumeOf(denseGrid([24, 24, 24], at, { name: 'values', kind: 'field', indexToWorld })),
    anatomical: true,
    ...facts,
  };
};
const files = {
  ct: scan((r) => (r > 10.5 ? -1000 : r > 8.5 ? 1200 : 40), { modality: 'CT' }),
  mr: scan((r) => (r > 10.5 ? 0 : 900 - 20 * r), { modality: 'MR' }),
  pet: scan((r) => (r > 10.5 ? 0 : 1 + 12 * Math.exp(-(r ** 2) / 10))),
  spect: scan((r) => (r > 10.5 ? 0 : 2 + 30 * Math.exp(-(r ** 2) / 10))),
  organs: scan((r, x) => (r > 7 ? 0 : x < 12 ? 1 : 2)),
};
const file = (path) => ({ type: 'file', path });
const sceneOf = (...paths) => ({
  camera: { type: 'orthographic', position: [0, 300, 0], up: [0, 0, 1], height: 200 },
  volumes: paths.map((path) => ({ source: file(path) })),
  render: { width: 20, height: 20, samples: 2 },
});
const MIDDLE = { x: 9, y: 9, width: 2, height: 2 };

describe('a second scan', () => {
  test.each([
    ['ct', 'pet'],
    ['pet', 'ct'],
    ['mr', 'pet'],
  ])('of %s and %s, the uptake is hot, and seen through the anatomy', async (...paths) => {
    const image = await render(sceneOf(...paths), files);
    const [hot, beside] = [meanOf(image, MIDDLE), meanOf(image, { ...MIDDLE, x: 3 })];
    expect(hot[0] - hot[2]).toBeGreaterThan(0.2);
    expect(hot[0] / hot[2]).toBeGreaterThan((1.5 * beside[0]) / beside[2]);
    expect(beside[0]).toBeGreaterThan(0.05);
  });

  test('is clear at the uptake that most of the body has, and a third one contrasts with it', async () => {
    const [, pet, spect] = (await load(sceneOf('ct', 'pet', 'spect'), files)).scene.volumes.map(
      (entry) => entry.transferFunction,
    );
    expect(opacityAt(pet, 1.5)).toBe(0);
    const [hot, cold] = [pet, spect].map(layerColour);
    expect([hot[0] > 10 * hot[2], cold[2] > 10 * cold[0]]).toEqual([true, true]);
  });

  test('that is a label map is shown as labels', async () => {
    const { assets } = await load(sceneOf('ct', 'organs'), files);
    expect(assets.volumes[1].labels).toBe(assets.volumes[1].grid);
  });

  test.each(['ct', 'mr'])('added to a loaded %s gets what it gets in a scene file', async (first) => {
    const alone = await load({ volumes: [{ source: file(first) }] }, files);
    const { scene } = await load(overlay(alone, file('pet')), files);
    expect(scene.volumes).toEqual((await load(sceneOf(first, 'pet'), files)).scene.volumes);
    expect(scene.camera).toEqual(alone.scene.camera);
  });

  test('added to a label map is the anatomy', async () => {
    const alone = await load({ volumes: [{ source: file('organs') }] }, files);
    const { scene } = await load(overlay(alone, file('mr')), files);
    expect(scene.volumes).toEqual([alone.scene.volumes[0], (await load(sceneOf('mr', 'pet'), files)).scene.volumes[0]]);
  });

  test('leaves a given transfer function as it is', async () => {
    const { transfer } = TRANSFER_PRESETS['ct-bone'];
    const { scene } = await load(
      { volumes: [{ source: file('ct'), transferFunction: transfer }, { source: file('pet') }] },
      files,
    );
    expect(scene.volumes[0].transferFunction).toEqual(transfer);
  });

  test.each([
    ['beside it', { source: file('pet'), transform: { translate: [500, 0, 0] } }],
    ['hidden', { source: file('pet'), visible: false }],
    ['given a look', { source: file('pet'), transferFunction: channelTransfer([1, 0, 0], [2, 9], 1) }],
    ['a copy', { source: file('mr') }],
  ])('changes nothing of the first if it is %s', async (_, second) => {
    const firstOf = async (...more) =>
      (await load({ volumes: [{ source: file('mr') }, ...more] }, files)).scene.volumes[0];
    expect(await firstOf(second)).toEqual(await firstOf());
  });
});

/** Of the three balls of a file of make_channels.py. */
async function ballColours(path, mode) {
  const camera = { type: 'orthographic', position: [11.5, 4, 50], target: [11.5, 4, 4], height: 8 };
  const volumes = [{ source: { ...file(path), channels: 'all' } }];
  await renderer.setScene(
    await newLoader().load(parseScene({ camera, volumes, render: { mode, width: 24, height: 8, samples: 32 } })),
  );
  const image = await finish();
  return [3, 11, 19].map((x) => meanOf(image, { x, y: 3, width: 3, height: 2 }).slice(0, 3));
}

describe.each(['composite', 'mip', 'multiple-scattering'])('in %s', (mode) => {
  test.each(['composite.tif', 'rgb.tif'])('%s shows a red, a green and a blue ball', async (path) => {
    (await ballColours(path, mode)).forEach((colour, own) => {
      expect(colour[own]).toBeGreaterThan(0.03);
      expect(colour[own]).toBeGreaterThan(2 * Math.max(...colour.toSpliced(own, 1)));
    });
  });
});

test("in mip, a channel at half its range has a quarter of the radiance, also where that is the data's greatest", async () => {
  const [, half] = await ballColours('luts.tif', 'mip');
  expect(half[0]).toBeCloseTo(0.25, 2);
});

describe('a layer', () => {
  const orange = [1, 0.25, 0];
  const { transfer: bone } = TRANSFER_PRESETS['ct-bone'];

  test('gives back the colour that it was given', () => {
    const channel = channelTransfer([0, 1, 0], [10, 20], 1);
    for (const transfer of [channel, bone, recoloured(channel, [0, 0, 0])]) {
      expect(layerColour(recoloured(transfer, orange))).toEqual(orange);
    }
    expect(recoloured(recoloured(channel, [0, 0, 0]), orange)).toEqual(channelTransfer(orange, [10, 20], 1));
  });

  test('has the colour of what is opaque', () => {
    const color = [
      [0, 1, 0, 0],
      [4, 1, 0, 0],
      [5, 0, 0, 1],
    ];
    expect(
      toHex(
        layerColour({
          color,
          opacity: [
            [0, 0],
            [5, 0],
            [9, 0.5],
          ],
          unitDistance: 1,
        }),
      ),
    ).toBe('#0000ff');
  });
});
