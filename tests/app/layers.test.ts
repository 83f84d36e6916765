// Channels and overlays in the real page. The tests follow on from each other.
import { deflateSync } from 'node:zlib';
import { decode } from 'fast-png';
import { afterEach, describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { encodeNrrd } from '../../src/formats/nrrd/encode.ts';
import { denseGrid } from '../support/grids.ts';
import { omeTiff } from './stack.ts';
import { downloadOf, drop, middleColour, openPage, sceneOf, startSite } from './support.ts';

const site = await startSite();
const page = await openPage(
  site,
  { volumes: [{ source: { type: 'built-in', name: 'head', resolution: 16 } }], render: { samples: 1 } },
  { viewport: { width: 1000, height: 640 }, deviceScaleFactor: 0.25, reducedMotion: 'reduce' },
);
afterEach(() => expect(page.faults).toEqual([]));

const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const button = (name) => page.getByRole('button', { name, exact: true });
const press = (key) => page.locator('#view').press(key);
const names = () => page.locator('.layer-name').allTextContents();
const volumes = async () => (await sceneOf(page)).volumes;
const paths = async () => (await volumes()).map(({ source }) => source.path);
const probe = () => page.locator('.section-values > div').evaluateAll((all) => all.map((cell) => cell.textContent));
const bars = () => page.locator('.colour-bar .title').allTextContents();
const lit = (colour) => colour.map((level) => Number(level > 60));

async function type(name, value) {
  await page.getByRole('spinbutton', { name, exact: true }).fill(String(value));
  await page.keyboard.press('Enter');
}

/** In the first section, `offset` heights to the right of its middle. */
const sectionColour = (offset = 0) =>
  page
    .locator('.section-surface > canvas')
    .first()
    .evaluate((canvas, across) => {
      const [x, y] = [canvas.width / 2 + across * canvas.height, canvas.height / 2];
      return [...canvas.getContext('2d').getImageData(x, y, 1, 1).data.slice(0, 3)];
    }, offset);

async function expectEditorInView() {
  const body = await page.locator('.panel-body').boundingBox();
  const level = await page.locator('.panel').getByRole('spinbutton', { name: 'Level' }).boundingBox();
  expect(level.y + level.height).toBeLessThanOrEqual(body.y + body.height);
}

describe('a two-channel stack', () => {
  // Two balls that share the middle of the stack.
  const ball = (centre, level) => (x, y, z, t) => (Math.hypot(x - centre, y - 12, z - 12) < 7 ? level + t : 0);
  const MARKUP = '<img src=x>';
  const channels = [
    { name: 'Actin', colour: 0xff0000, value: ball(8, 1000) },
    { name: MARKUP, colour: 0x00ff00, value: ball(16, 200) },
  ];

  test('replaces a built-in scene unasked, and shows both channels in their colours', async () => {
    await drop(page, { 'cell.ome.tif': omeTiff([25, 25, 25], channels, 2) });
    await eventually(names).toEqual(['Actin', MARKUP]);
    expect(await page.locator('img').count()).toBe(0);
    await eventually(async () => lit(await middleColour(page))).toEqual([1, 1, 0]);
    expect(await bars()).toEqual(['Actin', MARKUP]);
    await expectEditorInView();
  });

  test('adds in the sections and their figure, and the probe reads both', async () => {
    await press('v');
    await eventually(probe).toEqual(['Actin1000', `${MARKUP}200`]);
    expect(lit(await sectionColour(-0.25))).toEqual([1, 0, 0]);
    expect(lit(await sectionColour())).toEqual([1, 1, 0]);
    expect(lit(await sectionColour(0.25))).toEqual([0, 1, 0]);

    await button('Export a section').click();
    await page.getByRole('dialog').getByLabel('Width').fill('100');
    await page.getByRole('dialog').getByLabel('Height').fill('100');
    const { data, channels: count } = decode((await downloadOf(page, () => button('Save PNG').click())).bytes);
    const figure = [25, 50, 75].map((x) => lit([...data.slice(count * (4600 + x)).slice(0, 3)]).join(''));
    expect(figure).toEqual(['100', '110', '010']);
  });

  test('an eye takes its channel out of the picture, the sections, the probe and the colour bars', async () => {
    await button('Show Actin').click();
    await eventually(probe).toEqual([`${MARKUP}200`]);
    expect(lit(await sectionColour())).toEqual([0, 1, 0]);
    expect(await bars()).toEqual([MARKUP]);
    await eventually(async () => lit(await middleColour(page))).toEqual([0, 1, 0]);
    await press('Control+z');
    await eventually(async () => lit(await sectionColour())).toEqual([1, 1, 0]);
  });

  test('the keyboard selects a layer, whose name, colour and range then change, and the cursor stays', async () => {
    await page.locator('.section-surface').first().press('ArrowUp');
    await eventually(() => page.locator('.section-readout').textContent()).toContain('y 6.5');
    await button('Actin').press('ArrowDown');
    await page.keyboard.press('F2');
    await page.keyboard.type('Tubulin\n');
    await page.getByLabel('Colour of Tubulin').fill('#0000ff');
    await type('Range from', 0);
    await type('Range to', 400);
    await eventually(async () => (await sectionColour()).slice(1)).toEqual([0, 128]);
    expect(await page.locator('.section-readout').textContent()).toContain('y 6.5');
    expect(await page.locator('.panel').getByRole('spinbutton', { name: 'Level' }).inputValue()).toBe('200');
  });

  test('another time point is that of both channels, and a reload keeps it all', async () => {
    await page.locator('summary', { hasText: 'Volumes' }).click();
    await page.getByRole('textbox', { name: 'Time point' }).fill('1');
    await page.keyboard.press('Enter');
    await eventually(async () => (await volumes()).map(({ source }) => source.timePoint)).toEqual([1, 1]);
    await eventually(probe).toEqual(['Actin1001', 'Tubulin201']);
    const scene = await sceneOf(page);
    await page.reload();
    await eventually(names).toEqual(['Actin', 'Tubulin']);
    expect(await sceneOf(page)).toEqual(scene);
  });

  test('a removed channel can be added again', async () => {
    await button('Actin').press('Delete');
    await eventually(names).toEqual(['Tubulin']);
    await button('Add a layer').click();
    await page.locator('.menu').getByText('Actin').click();
    await eventually(names).toEqual(['Tubulin', 'Actin']);
    expect(await button('Actin').getAttribute('aria-current')).toBe('true');
  });
});

describe('two scans', () => {
  const nrrd = (side, step, value, origin = -30) => {
    const indexToWorld = axisAligned([step, step, step], [origin, origin, origin]);
    const at = (...index) => value(...index.map((i) => -30 + step * i));
    return encodeNrrd(denseGrid([side, side, side], at, { indexToWorld }), { anatomical: true });
  };
  const ct = nrrd(21, 3, (...at) => (Math.hypot(...at) < 22 ? 40 : Math.hypot(...at) < 27 ? 900 : -1000));
  const uptake = (...at) => Number(Math.hypot(...at) < 24) + 8 * Math.exp(-(Math.hypot(...at) ** 2) / 40);
  const pet = nrrd(13, 5, uptake);
  const mask = nrrd(21, 3, (...at) => Number(Math.hypot(...at) < 9));

  test('the second is overlaid when asked, under a path of its own though their names are equal', async () => {
    await drop(page, { 'scan.nrrd': ct });
    await button('Replace').click();
    await eventually(paths).toEqual(['scan.nrrd']);
    await drop(page, { 'scan.nrrd': pet });
    await button('Overlay').click();
    await eventually(paths).toEqual(['scan.nrrd', 'scan-2/scan.nrrd']);
    await press('v');
    await eventually(probe).toEqual(['scan.nrrd40 HU', 'scan-2/scan.nrrd9']);
    const [[red, , blue], tissue] = [await sectionColour(), await sectionColour(0.25)];
    expect(red - blue).toBeGreaterThan(120);
    expect(new Set(tissue).size).toBe(1);
    expect(tissue[0]).toBeGreaterThan(60);
    await page.locator('.layer-name').first().click();
    await page.locator('.suited .preset').first().waitFor();
    await expectEditorInView();
  });

  test('a link asks for each of them, and takes neither for the other', async () => {
    const link = deflateSync(JSON.stringify({ scene: await sceneOf(page), name: 'Link' })).toString('base64url');
    await page.evaluate((hash) => (location.hash = hash), `v1=${link}`);
    await page.getByRole('dialog').getByText('scan.nrrd').waitFor();
    await drop(page, { 'scan.nrrd': ct });
    await page.getByRole('dialog').getByText('scan-2/scan.nrrd').waitFor();
    await drop(page, { 'scan.nrrd': pet });
    await page.locator('.scene-name', { hasText: 'Link' }).waitFor();
    await eventually(probe).toEqual(['scan.nrrd40 HU', 'scan-2/scan.nrrd9']);
  });

  test('a mask becomes labels, and a scan that lies elsewhere is said to', async () => {
    await drop(page, { 'mask.nrrd': mask });
    await button('Use as labels').click();
    await eventually(async () => (await volumes())[0].labels?.path).toBe('mask.nrrd');
    await drop(page, { 'far.nrrd': nrrd(13, 5, uptake, 500) });
    await button('Overlay').click();
    await page.getByText(/"far.nrrd" and "scan.nrrd" do not overlap/).waitFor();
    await press('Control+z');
    await eventually(paths).toHaveLength(2);
  });

  test('dropped together they are layers, with the CT scan first and the mask as its labels', async () => {
    await drop(page, { 'a-pet.nrrd': pet, 'b-mask.nrrd': mask, 'c-ct.nrrd': ct, 'c-ct.json': '{}' });
    await eventually(paths).toEqual(['c-ct.nrrd', 'a-pet.nrrd']);
    expect((await volumes())[0].labels.path).toBe('b-mask.nrrd');
  });
});
