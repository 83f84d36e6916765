// One visit to the built site. Each story starts where the last one ended.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { afterEach, expect, test } from 'vitest';
import { drop, sceneOf } from '../app/support.ts';
import { takeFaults } from '../support/firefox.ts';
import { ROOT, startFirefox } from './support.ts';

/** A slab of haze with the sun behind it, which forward scattering makes bright. */
const HAZE = {
  title: 'Haze',
  camera: { position: [0, 0, 6] },
  volumes: [
    {
      source: { type: 'box', min: [-1, -1, -0.2], max: [1, 1, 0.2] },
      medium: { scattering: 2, phase: { type: 'henyey-greenstein', g: 0 } },
    },
  ],
  lights: [{ type: 'sun', direction: [0.3, 0.3, -1], irradiance: 2 }],
  render: { samples: 2 },
};

/** A ball of smoke, as a NRRD file. */
function ball(side = 16) {
  const header = `NRRD0004\ntype: float\ndimension: 3\nsizes: ${side} ${side} ${side}\nencoding: raw\nendian: little\n\n`;
  const values = Float32Array.from({ length: side ** 3 }, (_, i) => {
    const place = [1, side, side ** 2].map((stride) => (2 * (Math.floor(i / stride) % side) + 1) / side - 1);
    return Math.max(0, 1 - Math.hypot(...place));
  });
  return Buffer.concat([Buffer.from(header), Buffer.from(values.buffer)]);
}

const [WINDOW, PIXEL_RATIO] = [{ width: 400, height: 340 }, 0.5];
const firefox = await startFirefox(join(ROOT, 'dist/site'), { pixelRatio: PIXEL_RATIO });
const page = await firefox.open(WINDOW);

afterEach(async () => {
  expect(await takeFaults(page)).toEqual([]);
  expect(await page.$$eval('.notice.error', (all) => all.map((notice) => notice.textContent))).toEqual([]);
});

const eventually = (read) => expect.poll(read, { timeout: 120_000, interval: 250 });
const textOf = (selector) => page.$eval(selector, (element) => element.textContent);
const press = (text) => page.locator(`button::-p-text(${text})`).click();
const settled = () =>
  page.waitForFunction(() => !document.querySelector('.task') && document.querySelector('[data-state=converged]'));

async function middleOf(selector) {
  const element = await page.waitForSelector(selector);
  await element.scrollIntoView();
  const { x, y, width, height } = await element.boundingBox();
  return { x: Math.round(x + width / 2), y: Math.round(y + height / 2) };
}

async function drag(selector, toRight) {
  const { x, y } = await middleOf(selector);
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + toRight, y, { steps: 5 });
  await page.mouse.up();
}

/** The mean red of a PNG's square of 8 pixels around a point, from 0 to 255. */
function redAround({ data, width, channels }, x, y) {
  let sum = 0;
  for (let i = 0; i < 64; i++) sum += data[channels * ((y - 4 + (i >> 3)) * width + x - 4 + (i % 8))];
  return sum / 64;
}

/** On the screen, in the middle of the picture or beside it. */
async function red(toRight = 0) {
  const [{ x, y }, screen] = [await middleOf('.frame'), decode(await page.screenshot())];
  const scale = screen.width / WINDOW.width;
  return redAround(screen, Math.round(scale * (x + toRight)), Math.round(scale * y));
}

test('the first scene opens, and a live picture replaces its thumbnail', async () => {
  await page.waitForFunction(
    () => !document.querySelector('.poster') && /^[1-9].* sample/.test(document.querySelector('.status')?.textContent),
  );
  expect((await sceneOf(page)).volumes[0].source.name).toBe('cumulus-field');
  // White clouds in a blue sky.
  await eventually(async () => {
    const reds = [];
    for (const toRight of [-120, -60, 0, 60, 120]) reds.push(await red(toRight));
    return Math.max(...reds) - Math.min(...reds);
  }).toBeGreaterThan(20);
});

test('a dropped scene is drawn, and dragging g brightens it', async () => {
  await drop(page, { 'haze.json': JSON.stringify(HAZE) });
  await eventually(() => textOf('.scene-name')).toBe('Haze');
  await eventually(() => textOf('.status span')).toBe('2 samples');
  await settled();
  const dim = await red();
  expect(dim).toBeGreaterThan(20);
  await drag('[role=slider][aria-label=g]', 70);
  expect((await sceneOf(page)).volumes[0].medium.phase.g).toBeGreaterThan(0.5);
  await eventually(red).toBeGreaterThan(dim + 40);
  await settled();
});

test('orbiting away from the sun dims it', async () => {
  const bright = await red();
  await drag('.frame', 150);
  const { position } = (await sceneOf(page)).camera;
  expect(Math.abs(position[0])).toBeGreaterThan(1);
  expect(Math.hypot(...position)).toBeCloseTo(6, 1);
  await eventually(red).toBeLessThan(bright - 40);
  await settled();
});

test('the picture is saved as it is shown', async () => {
  await page.locator('button[aria-label=Export]').click();
  await press('Save PNG as shown');
  // Firefox makes the file before it fills it.
  const saved = () => decode(readFileSync(join(firefox.downloads, readdirSync(firefox.downloads)[0])));
  await eventually(() => saved().width).toBe(WINDOW.width * PIXEL_RATIO);
  expect(readdirSync(firefox.downloads)).toEqual([expect.stringMatching(/^haze\.png$/i)]);
  const inFile = redAround(saved(), saved().width / 2, saved().height >> 1);
  expect(inFile).toBeGreaterThan(10);
  expect(Math.abs(inFile - (await red()))).toBeLessThan(5);
});

test('a dropped volume opens, and switches to visualization', async () => {
  await drop(page, { 'ball.nrrd': ball() });
  await eventually(() => textOf('.scene-name')).toContain('ball');
  await press('Physical');
  await eventually(() => textOf('.status span')).toMatch(/of 256 samples|% size/);
  await press('Visualization');
  await eventually(async () => (await sceneOf(page)).render.mode).toBe('composite');
  await settled();
  expect(await textOf('.status span')).toBe('16 samples');
  expect(Math.abs((await red()) - (await red(-150)))).toBeGreaterThan(20);
});

test('Help → Test this device passes', async () => {
  await page.locator('button[aria-label=Help]').click();
  await press('Test this device');
  const report = await page.waitForSelector('textarea[aria-label=Report]', { timeout: 380_000 });
  expect(await report.evaluate(({ value }) => value)).toMatch(/All \d+ checks passed[^]*paths\/s[^]*Firefox/);
}, 400_000);
