// What fits into a small window. The tests follow on from each other.
import { decode } from 'fast-png';
import { afterEach, expect, test } from 'vitest';
import { encodeNrrd } from '../../src/formats/nrrd/encode.ts';
import { denseGrid } from '../support/grids.ts';
import { downloadOf, drop, openPage, sceneOf, settled, startSite } from './support.ts';

const inBall = (x, y, z) => Math.hypot(x - 8, y - 8, z - 8) < 7;
const ball = (outside) => denseGrid([17, 17, 17], (...at) => (inBall(...at) ? 400 : outside), { type: Int16Array });
const render = { mode: 'composite', shading: 'none', samples: 1, denoise: false, background: 0 };
const transferFunction = {
  color: [[0, 1, 1, 1]],
  opacity: [
    [100, 0],
    [300, 0.9],
  ],
};

const site = await startSite();
const page = await openPage(site, { render }, { viewport: { width: 1000, height: 640 }, deviceScaleFactor: 0.25 });
afterEach(() => expect(page.faults).toEqual([]));

const press = (key) => page.locator('#view').press(key);
const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const heightOf = async (selector) => (await page.locator(selector).boundingBox()).height;

async function open(title, grid) {
  const volumes = [{ source: { type: 'file', path: 'ball.nrrd' }, transferFunction }];
  const scene = JSON.stringify({ title, volumes, render });
  await drop(page, { 'scene.json': scene, 'ball.nrrd': encodeNrrd(grid, { anatomical: false }) });
  await page.locator('.scene-name').filter({ hasText: title }).waitFor();
  await page.waitForSelector('.plot-handle');
  await press('f');
}

/** The fraction of the saved picture's width that the ball takes. */
async function savedWidth() {
  await settled(page);
  const { data, width, channels } = decode((await downloadOf(page, () => press('s'))).bytes);
  const lit = new Set();
  for (let i = 0; i < data.length; i += channels) if (data[i] > 128) lit.add((i / channels) % width);
  return lit.size / width;
}

async function expectFramedAfter(key) {
  const [scene, height] = [await sceneOf(page), await heightOf('#view')];
  await press(key);
  await eventually(async () => (await page.locator('#view').boundingBox()).y).toBeGreaterThan(0);
  const width = await savedWidth();
  expect(width).toBeGreaterThan(0.6);
  expect(width).toBeLessThan(0.96);
  expect(await sceneOf(page)).toEqual(scene);
  await press(key);
  await eventually(() => heightOf('#view')).toBe(height);
}

test.each([
  ['CT', -1000, ['Bone', 'Skin and bone', 'Soft tissue', 'Lung', 'Vessels']],
  ['other data', 0, []],
])('for %s, only presets that suit are above the editor, whose fields are in view', async (title, outside, above) => {
  await open(title, ball(outside));
  const [plot, body] = [await page.locator('.plot').boundingBox(), await page.locator('.panel-body').boundingBox()];
  const chips = await page
    .locator('.preset')
    .evaluateAll((all) => all.map((chip) => ({ name: chip.textContent, y: chip.getBoundingClientRect().y })));
  expect(chips).toHaveLength(6);
  expect(chips.filter(({ y }) => y < plot.y).map(({ name }) => name)).toEqual(above);
  const level = await page.getByRole('spinbutton', { name: 'Level' }).boundingBox();
  expect(level.y + level.height).toBeLessThanOrEqual(body.y + body.height);
});

test('the tools have the inputs of the panel, which take the pointer, keys and typing', async () => {
  const clipBox = async () => (await sceneOf(page)).clip.box;
  await page.locator('summary', { hasText: 'Views and clipping' }).click();
  await page.getByRole('checkbox', { name: 'Clip box' }).dispatchEvent('click');
  const whole = await clipBox();
  const length = whole.max[0] - whole.min[0];
  // Two sliders share this track, and the lower one's knob is at its left end.
  const from = page.getByRole('slider', { name: 'Clip from x' });
  await from.scrollIntoViewIfNeeded();
  const { x, y, width, height } = await from.boundingBox();
  await page.mouse.move(x + 1, y + height / 2);
  await page.mouse.down();
  await page.mouse.move(x + width / 4, y + height / 2, { steps: 2 });
  await page.mouse.up();
  const dragged = (await clipBox()).min[0];
  expect((dragged - whole.min[0]) / length).toBeCloseTo(0.25, 1);
  await from.press('Shift+ArrowRight');
  expect(((await clipBox()).min[0] - dragged) / length).toBeCloseTo(0.05, 2);

  const to = page.getByRole('spinbutton', { name: 'Clip to x' });
  for (const text of ['25/2', 'none']) {
    await to.fill(text);
    await to.press('Enter');
    expect([(await clipBox()).max[0], await to.inputValue()]).toEqual([12.5, '12.5']);
  }
  await to.press('ArrowUp');
  expect((await clipBox()).max[0]).toBe(12.6);
  await page.locator('.tool-check', { hasText: 'Clip box' }).getByText('Clip box').click();
  expect(await clipBox()).toBeUndefined();
});

test('the subject stays whole beside the sections, and the scene stays as it was', () => expectFramedAfter('v'));

test('no title of a section prints over a letter while the editor is enlarged', async () => {
  const enlarge = page.getByRole('button', { name: 'Enlarge the editor' });
  await enlarge.click();
  await press('v');
  await page.waitForSelector('.section-title > span:not(:empty)');
  const title = await page.locator('.section-title').first().boundingBox();
  const letter = await page.locator('.section-letter.left').first().boundingBox();
  expect(title.y + title.height).toBeLessThanOrEqual(letter.y);
  await press('v');
  await enlarge.click();
});

test('the subject stays whole when a phone hides the panel', async () => {
  await page.setViewportSize({ width: 390, height: 760 });
  await open('Phone', ball(0));
  await expectFramedAfter('h');
});
