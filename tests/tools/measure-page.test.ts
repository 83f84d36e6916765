// Measuring and painting in the real page, on a sphere of known size. The tests follow on from each other.
import { decode } from 'fast-png';
import { afterEach, describe, expect, test } from 'vitest';
import { axisAligned } from '../../src/base/affine.ts';
import { fileFromBytes } from '../../src/formats/format.ts';
import { encodeNrrd } from '../../src/formats/nrrd/encode.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { downloadOf, drop, openPage, sceneOf, startSite } from '../app/support.ts';
import { denseGrid } from '../support/grids.ts';

const [RADIUS, CENTRE] = [9.3, [0.2, -0.3, 0.4]];
/** The scan's side, and the heights of the 3D picture and of a section, in mm. */
const [SIDE, VIEW_HEIGHT, SECTION_HEIGHT] = [25.5, 40, 1.04 * 25.5];
const fromCentre = (point) => Math.hypot(...point.map((x, i) => x - CENTRE[i]));

/** Values fall by 100 a millimetre, through 0 on the sphere. A voxel's centre is at the origin. */
function sphereScan(spacing) {
  const size = spacing.map((step) => Math.round(SIDE / step));
  const origin = spacing.map((step) => (step - SIDE) / 2);
  const positionOf = (index) => index.map((n, i) => origin[i] + n * spacing[i]);
  const value = (...index) => 100 * (RADIUS - fromCentre(positionOf(index)));
  return denseGrid(size, value, { indexToWorld: axisAligned(spacing, origin) });
}

const SCENE = {
  camera: { type: 'orthographic', position: [0, -50, 0], up: [0, 0, 1], height: VIEW_HEIGHT },
  volumes: [{ source: { type: 'file', path: 'sphere.nrrd' } }],
  render: { mode: 'isosurface', shading: 'none', samples: 1, denoise: false, visualization: { isovalue: 0 } },
};

const site = await startSite();
const display = { viewport: { width: 960, height: 480 }, deviceScaleFactor: 0.25, reducedMotion: 'reduce' };
const page = await openPage(site, { render: SCENE.render }, { ...display, hasTouch: true });
afterEach(() => expect(page.faults).toEqual([]));

const PATIENTLY = { timeout: 120_000, interval: 100 };
const button = (name) => page.getByRole('button', { name, exact: true });
const press = (name) => button(name).dispatchEvent('click');
const measurements = async () => (await sceneOf(page)).measurements;

async function type(name, value) {
  await page.getByRole('textbox', { name, exact: true }).first().fill(String(value));
  await page.keyboard.press('Enter');
}

async function choose(tool) {
  await press(tool);
  await page.waitForSelector(`.field [aria-pressed=true]:has-text("${tool}")`);
}

async function drag(from, to) {
  await page.mouse.move(...from);
  await page.mouse.down();
  await page.mouse.move(...to, { steps: 2 });
  await page.mouse.up();
}

/** The screen's point that is so many mm right of and above the middle of an element. */
async function placeIn(selector, heightInMm, right, up) {
  const { x, y, width, height } = await page.locator(selector).first().boundingBox();
  return [x + width / 2 + (right * height) / heightInMm, y + height / 2 - (up * height) / heightInMm];
}
const inPicture = (right, up) => placeIn('.overlay', VIEW_HEIGHT, right, up);
const inAxial = (x, y) => placeIn('.section-surface', SECTION_HEIGHT, -x, y);

async function exported() {
  const { bytes } = await downloadOf(page, () => press('Export as CSV'));
  const [names, ...rows] = bytes
    .toString()
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(cells.map((cell, i) => [names[i], cell && JSON.parse(cell)])));
}

async function savedLabels() {
  const { name, bytes } = await downloadOf(page, () => press('NRRD'));
  return (await readVolume([fileFromBytes(name, bytes)], {})).grids[0].values;
}

describe.for([
  [0.5, 0.5, 0.5],
  [0.5, 0.5, 1.02],
])('a sphere in voxels of %s × %s × %s mm', (spacing) => {
  const TENTH = Math.min(...spacing) / 10;

  test('opens with its spacing shown', async () => {
    const scan = encodeNrrd(sphereScan(spacing), { anatomical: true });
    await drop(page, { 'scene.json': JSON.stringify(SCENE), 'sphere.nrrd': scan });
    await page.waitForSelector('summary:has-text("Measurements")');
    for (const title of ['Measurements', 'Segmentation'])
      await page.locator('.fold', { hasText: title }).evaluate((fold) => (fold.open = true));
    await expect.poll(() => page.getByLabel('Voxel spacing').innerText(), PATIENTLY).toBe(`${spacing.join(' × ')} mm`);
  });

  test('has its diameter from opposite sides in 3D, to a tenth of a voxel', async () => {
    await choose('Distance');
    await page.mouse.click(...(await inPicture(CENTRE[0], CENTRE[2])));
    await page
      .locator('.overlay')
      .getByRole('button', { name: /anterior/i })
      .dispatchEvent('click');
    await page.touchscreen.tap(...(await inPicture(-CENTRE[0], CENTRE[2])));
    const [{ distance, length_unit }] = await exported();
    expect(Math.abs(distance - 2 * RADIUS)).toBeLessThan(TENTH);
    expect(length_unit).toBe('mm');
  });

  test('keeps a dragged point on its surface, in one step to undo', async () => {
    const before = await measurements();
    await drag(await inPicture(-CENTRE[0], CENTRE[2]), await inPicture(5, 0));
    const [, moved] = (await measurements())[0].points;
    expect(moved[0]).toBeCloseTo(-5, 0);
    expect(Math.abs(fromCentre(moved) - RADIUS)).toBeLessThan(TENTH);
    await page.keyboard.press('Control+z');
    expect(await measurements()).toEqual(before);
    await button('Distance 1, point 2').press('Delete');
    expect(await measurements()).toBeUndefined();
  });

  test('has its diameter, and a right angle over it, in a section', async () => {
    await press('Section views');
    const radius = Math.sqrt(RADIUS ** 2 - CENTRE[2] ** 2);
    const onCircle = (turn) => inAxial(CENTRE[0] + radius * Math.cos(turn), CENTRE[1] + radius * Math.sin(turn));
    for (const [tool, turns] of Object.entries({ Distance: [0, Math.PI], Angle: [0, 2, Math.PI] })) {
      await choose(tool);
      for (const turn of turns) await page.mouse.click(...(await onCircle(turn)));
    }
    await page.getByLabel('Angle', { exact: true }).waitFor();
    const [{ distance }, { angle_degrees }] = await exported();
    expect(Math.abs(distance - 2 * radius)).toBeLessThan(TENTH);
    expect(angle_degrees).toBeCloseTo(90, 0);
    await press('Section views');
  });

  test('has the radius that the volume of its thresholded label gives', async () => {
    await type('From', 0);
    await press('Threshold');
    await button('Measure a label').click();
    await press('Label 1');
    await expect.poll(() => page.getByLabel('Voxels', { exact: true }).innerText(), PATIENTLY).toMatch(/\d/);
    const { volume, mean } = (await exported())[2];
    expect(Math.abs(Math.cbrt((3 * volume) / (4 * Math.PI)) - RADIUS)).toBeLessThan(TENTH);
    // The mean depth below a ball's surface is a quarter of its radius.
    expect(Math.abs(mean / 100 - RADIUS / 4)).toBeLessThan(TENTH);
  });
});

test('a stroke of the eraser or the brush changes one slice, and is one step to undo', async () => {
  const count = (values, label) => values.filter((value) => value === label).length;
  const labelsPath = async () => (await sceneOf(page)).volumes[0].labels.path;
  const [before, first] = [await savedLabels(), await labelsPath()];
  await type('Radius', 2);
  await choose('Eraser');
  await drag(await inAxial(-4, 0), await inAxial(4, 0));
  await expect.poll(labelsPath, PATIENTLY).not.toBe(first);
  const erased = await savedLabels();
  const area = 0.25 * (count(before, 1) - count(erased, 1));
  expect(area / (8 * 4 + Math.PI * 4)).toBeCloseTo(1, 0.8);

  await choose('Brush');
  await page.touchscreen.tap(...(await inAxial(0.1, 0.1)));
  await page.getByLabel('Name of label 2').waitFor();
  expect((0.25 * count(await savedLabels(), 2)) / (Math.PI * 4)).toBeCloseTo(1, 0.8);
  await press('Undo the last change');
  await page.getByLabel('Name of label 2').waitFor({ state: 'detached' });
  await press('Undo the last change');
  await expect.poll(labelsPath, PATIENTLY).toBe(first);
});

test('a section is exported at the size asked for, with the scan where its scale says', async () => {
  await press('Remove all labels');
  await press('Export a section');
  await page.getByLabel('Width').fill('700');
  await page.getByLabel('Height').fill('520');
  await page.getByLabel('Measurements').uncheck();
  await page.getByLabel('Letters for the directions').uncheck();
  const { name, bytes } = await downloadOf(page, () => page.getByLabel('Height').press('Enter'));
  const { width, height, channels, data } = decode(bytes);
  expect([name, width, height]).toEqual(['sphere-axial-13.png', 700, 520]);
  const row = (y) => Array.from({ length: width }, (_, x) => data[channels * (y * width + x)]);
  expect(row(260).filter((byte) => byte > 0)).toHaveLength(500);
  // The scale bar begins in the black margin at the bottom left.
  expect(Array.from({ length: 40 }, (_, y) => row(480 + y)[60])).toContain(255);
});
