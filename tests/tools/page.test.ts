// The tools in the real page, on two spheres of the same value. The tests follow on from each other.
import { decode } from 'fast-png';
import { afterEach, expect, test } from 'vitest';
import { fileFromBytes } from '../../src/formats/format.ts';
import { encodeNrrd } from '../../src/formats/nrrd/encode.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { downloadOf, drop, openPage, sceneOf, settled, startSite } from '../app/support.ts';
import { denseGrid } from '../support/grids.ts';

const inBall = (centre) => (x, y, z) => Math.hypot(x - centre, y - 8, z - 8) < 6;
const [inLeft, inRight] = [inBall(8), inBall(24)];
const SIZE = [33, 17, 17];
const indexToWorld = {
  origin: [-16, -8, 92],
  axes: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
};
const scan = denseGrid(SIZE, (...at) => 1000 * (inLeft(...at) || inRight(...at)), { type: Int16Array, indexToWorld });
const VIEW_HEIGHT = 60;
const SCENE = {
  camera: { type: 'orthographic', position: [0, 0, 150], target: [0, 0, 100], height: VIEW_HEIGHT },
  volumes: [
    {
      source: { type: 'file', path: 'spheres.nrrd' },
      transferFunction: {
        color: [[0, 1, 1, 1]],
        opacity: [
          [200, 0],
          [800, 0.9],
        ],
      },
    },
  ],
  render: { mode: 'composite', shading: 'none', samples: 1, denoise: false },
};

const site = await startSite();
const page = await openPage(site, { render: SCENE.render }, { viewport: { width: 960, height: 420 }, hasTouch: true });
await drop(page, { 'scene.json': JSON.stringify(SCENE), 'spheres.nrrd': encodeNrrd(scan, { anatomical: false }) });
afterEach(() => expect(page.faults).toEqual([]));

const press = (name) => page.getByRole('button', { name, exact: true }).click();
const toggleSection = (title) => page.locator('summary', { hasText: title }).click();
const entry = async () => (await sceneOf(page)).volumes[0];
const transfer = async () => (await entry()).transferFunction;
const PATIENTLY = { timeout: 120_000, interval: 300 };

async function type(name, value) {
  await page.getByRole('spinbutton', { name, exact: true }).fill(String(value));
  await page.keyboard.press('Enter');
}

async function placeIn(selector, x, y) {
  const element = page.locator(selector).first();
  await element.scrollIntoViewIfNeeded();
  const box = await element.boundingBox();
  return [box.x + x * box.width, box.y + y * box.height];
}

async function drag(from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 2 });
  await page.mouse.up();
}

/** Where the centre of the left (−1) or right (1) sphere is on the screen. */
async function sphere(side) {
  const { x, y, width, height } = await page.locator('.overlay').boundingBox();
  return [Math.round(x + width / 2 + (side * 8 * height) / VIEW_HEIGHT), Math.round(y + height / 2)];
}

async function colourOfSphere(side) {
  await settled(page);
  const [x, y] = await sphere(side);
  return [...decode(await page.screenshot({ clip: { x, y, width: 1, height: 1 } })).data.subarray(0, 3)];
}

test('the transfer function is edited by mouse, touch, keyboard and typing', async () => {
  await page.waitForSelector('.plot-handle');
  await drag(await placeIn('.plot-area', 0.5, 0.5), await placeIn('.plot-area', 0.4, 0.2));
  expect((await transfer()).opacity).toEqual([
    [200, 0],
    [expect.closeTo(400, -1), expect.closeTo(0.64, 1)],
    [800, 0.9],
  ]);
  await type('Value', 333.25);
  await page.getByRole('button', { name: /^Opacity point 2/ }).press('Shift+ArrowRight');
  expect((await transfer()).opacity[1][0]).toBeGreaterThan(360);
  await page.keyboard.press('Delete');
  expect((await transfer()).opacity).toEqual(SCENE.volumes[0].transferFunction.opacity);

  await page.touchscreen.tap(...(await placeIn('.plot-area', 0.95, 0.7)));
  expect((await transfer()).opacity).toHaveLength(3);
  await press('Delete the point');
  await type('Level', 400);
  expect((await transfer()).opacity).toEqual([
    [100, 0],
    [700, 0.9],
  ]);
  expect((await sceneOf(page)).camera.position).toEqual(SCENE.camera.position);
});

test('a picked colour is on the screen as picked, and again after a visit to the physical modes', async () => {
  await page.getByRole('button', { name: /^Colour point 1/ }).focus();
  await page.getByLabel('Colour', { exact: true }).fill('#3c82d2');
  await expect.poll(() => colourOfSphere(-1), PATIENTLY).toEqual([0x3c, 0x82, 0xd2]);

  const before = await sceneOf(page);
  await page.locator('.face-switch').getByText('Physical').click();
  await expect.poll(async () => (await sceneOf(page)).render.mode, PATIENTLY).toBe('multiple-scattering');
  await expect.poll(() => colourOfSphere(-1), PATIENTLY).not.toEqual([0x3c, 0x82, 0xd2]);
  await page.locator('.face-switch').getByText('Visualization').click();
  await expect.poll(() => colourOfSphere(-1), PATIENTLY).toEqual([0x3c, 0x82, 0xd2]);
  expect([(await sceneOf(page)).camera, await transfer()]).toEqual([before.camera, before.volumes[0].transferFunction]);
});

test('a region is drawn on the joint histogram, and a saved function brings the old one back', async () => {
  const before = await transfer();
  const saved = await downloadOf(page, () => press('Save the transfer function'));
  await press('2D');
  await page.waitForSelector('.joint');
  await page.waitForSelector('.plot-note', { state: 'hidden' });
  await placeIn('.plot-area', 0, 0);
  await drag(await placeIn('.plot-area', 0.6, 0.2), await placeIn('.plot-area', 0.3, 0.7));
  const [{ value, gradient }] = (await transfer()).regions;
  // The axis runs from the colour point at −100 to the data's 1000.
  expect(value).toEqual([expect.closeTo(230, -1), expect.closeTo(560, -1)]);
  expect(gradient[0] / gradient[1]).toBeCloseTo(3 / 8, 1);
  await drop(page, { [saved.name]: saved.bytes });
  await expect.poll(transfer, PATIENTLY).toEqual(before);
});

test('a click in the picture and one in a section label the two spheres', async () => {
  await toggleSection('Transfer function');
  await toggleSection('Segmentation');
  await press('Grow from a click');
  await page.mouse.click(...(await sphere(-1)));
  await page.waitForSelector('.label-row');
  await expect.poll(() => colourOfSphere(-1), PATIENTLY).toEqual([0xe5, 0x53, 0x3d]);
  expect(await colourOfSphere(1)).toEqual([0x3c, 0x82, 0xd2]);

  await press('Section views');
  await page.mouse.click(...(await placeIn('.section-surface', 0.7, 0.5)));
  await expect.poll(() => page.locator('.section-readout').innerText(), PATIENTLY).toMatch(/^1000\s+Label 2/);
  await press('Section views');

  const { name, bytes } = await downloadOf(page, () => press('NIfTI'));
  const [labels] = (await readVolume([fileFromBytes(name, bytes)], {})).grids;
  expect(labels.indexToWorld.origin).toEqual(indexToWorld.origin);
  expect([...labels.values]).toEqual([...denseGrid(SIZE, (...at) => inLeft(...at) + 2 * inRight(...at)).values]);
  await press('Undo the last change');
  await expect.poll(() => page.locator('.label-row').count(), PATIENTLY).toBe(1);
  await press('Remove all labels');
});

test('the gallery shows different designs, adopts the one clicked, and breeds from it', async () => {
  const thumbnails = async () => {
    await page.waitForSelector('.designs[aria-busy=false]');
    return page.locator('.designs canvas').evaluateAll((canvases) => canvases.map((canvas) => canvas.toDataURL()));
  };
  await expect.poll(async () => (await entry()).labels, PATIENTLY).toBeUndefined();
  await press('Design gallery');
  const first = await thumbnails();
  expect(new Set(first).size).toBe(8);
  const promised = await page
    .locator('.designs canvas')
    .nth(1)
    .evaluate((canvas) => {
      const { width, height } = canvas;
      return [
        ...canvas.getContext('2d').getImageData(width / 2 - (8 * Math.min(width, height)) / 60, height / 2, 1, 1).data,
      ];
    });

  await press('Design 2');
  expect((await thumbnails()).filter((picture) => first.includes(picture)).length).toBeLessThan(3);
  expect(await page.locator('.designs [role=status]').innerText()).toContain('Generation 2');
  const shown = await colourOfSphere(-1);
  shown.forEach((byte, channel) => expect(Math.abs(byte - promised[channel])).toBeLessThan(20));
  expect(shown).not.toEqual([0x3c, 0x82, 0xd2]);
});
