// Working the picture and its controls.
import { describe, expect, test } from 'vitest';
import { vdbFixture } from '../formats/fixtures.ts';
import { dragBy, eventually, gOf, HAZE, named, page, press, show, submits, VDB } from './haze-page.ts';
import { drop, middleColour, sceneOf, settled } from './support.ts';

test('the picture is drawn, converges, and then leaves the GPU idle', async () => {
  await settled(page);
  expect(await page.locator('.status span').innerText()).toBe('2 samples');
  expect((await middleColour(page))[0]).toBeGreaterThan(20);
  const before = await submits();
  await page.waitForTimeout(400);
  expect(await submits()).toBe(before);
});

test('the picture changes with the plot when g is dragged, which is one step to undo', async () => {
  const plot = () => page.locator('.phase-plot .lobe').getAttribute('d');
  const [[dim], round] = [await middleColour(page), await plot()];
  await dragBy(page.getByRole('slider', { name: 'g', exact: true }), 70, 0);
  await settled(page);
  const g = await gOf();
  expect(g).toBeGreaterThan(0.5);
  expect((await middleColour(page))[0]).toBeGreaterThan(dim + 40);
  expect(await plot()).not.toBe(round);
  await press('Control+z');
  expect(await gOf()).toBe(0);
  await press('Control+Shift+z');
  expect(await gOf()).toBe(g);
});

test('the picture follows the sun when that is dragged', async () => {
  await dragBy(page.locator('.sun'), -80, 0);
  const [x, y] = (await sceneOf(page)).lights[0].direction;
  expect([x < 0, y > 0]).toEqual([true, true]);
});

test('the picture focuses where it is clicked', async () => {
  await press('d');
  await page.locator('#view').click({ position: { x: 205, y: 75 } });
  const { aperture, focusDistance } = (await sceneOf(page)).camera;
  expect([aperture > 0, focusDistance]).toEqual([true, expect.closeTo(5.96, 1)]);
  await press('Control+z');
});

test('the picture keeps the camera and each mode through the switch', async () => {
  await page.getByRole('combobox', { name: 'Mode' }).selectOption({ label: 'Single scattering' });
  await press('ArrowLeft');
  const before = await sceneOf(page);
  expect(before.camera.position[0]).toBeGreaterThan(0);
  await page.getByRole('button', { name: 'Visualization' }).click();
  expect((await sceneOf(page)).render.mode).toBe('composite');
  await page.getByRole('slider', { name: 'g', exact: true }).waitFor({ state: 'detached' });
  await page.getByRole('button', { name: 'Physical' }).click();
  expect(await sceneOf(page)).toEqual(before);
});

test('the picture splits between two settings', async () => {
  await show({ ...HAZE, volumes: [{ ...HAZE.volumes[0], medium: { scattering: 12 } }] });
  await page.getByRole('button', { name: /Compare/ }).click();
  await page.getByRole('button', { name: /Single scattering \|/ }).click();
  await settled(page);
  const [[single], [multiple]] = [await middleColour(page, -24), await middleColour(page, 24)];
  expect(multiple).toBeGreaterThan(single + 20);
  await page.getByRole('button', { name: 'Stop comparing' }).click();
  expect(await page.locator('canvas.second').count()).toBe(0);
});

test('the integrators are compared until one has converged, and each shows its samples', async () => {
  await show(HAZE);
  await page.getByRole('button', { name: /Compare/ }).click();
  await page.getByRole('button', { name: 'Reference | Fast, at equal time' }).click();
  await settled(page);
  const labels = () => page.locator('.divider > span').allInnerTexts();
  const counted = (name) => expect.stringMatching(new RegExp(`^${name}\\s[12] samples? .*in \\d+\\.\\d s`));
  await eventually(labels).toEqual([counted('Reference'), counted('Fast')]);
  await eventually(labels).toContainEqual(expect.stringContaining('2 samples in'));
  await page.getByRole('button', { name: 'Stop comparing' }).click();
  await eventually(() => page.locator('.status span').innerText()).toBe('2 samples');
  expect((await sceneOf(page)).render).toMatchObject({ integrator: 'fast', seed: 0 });
});

test("the panel chooses the integrator, and offers the fast one's switches", async () => {
  await page.getByText('Path tracing', { exact: true }).click();
  const splitting = page.getByRole('checkbox', { name: 'Path splitting' });
  await splitting.evaluate((box) => box.click());
  expect((await sceneOf(page)).render.varianceReduction).toMatchObject({ splitting: false, resampling: true });
  await page.getByRole('combobox', { name: 'Integrator' }).selectOption({ label: 'Reference (plain)' });
  await splitting.waitFor({ state: 'detached' });
  expect((await sceneOf(page)).render.integrator).toBe('reference');
  await settled(page);
  expect((await middleColour(page))[0]).toBeGreaterThan(20);
});

test('every control has a name, and fits a phone', async () => {
  await drop(page, { 'puff.vdb': VDB });
  await named('puff.vdb');
  await page.locator('.face-switch').waitFor();
  await page.locator('summary').evaluateAll((all) => all.forEach((each) => (each.parentElement.open = true)));
  await page.getByRole('button', { name: 'Add a light' }).waitFor();
  const tree = await page.locator('.app').ariaSnapshot();
  expect(tree.match(/- (button|slider|textbox|combobox|checkbox|spinbutton)(?! ").*/g)).toBeNull();
  expect(await page.locator('.panel-body').evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0);
});

describe('effects', () => {
  const lamp = { type: 'spot', position: [0.6, 0, 0], direction: [-1, 0, 0] };
  const camera = { type: 'orthographic', position: [0, 0, 6], height: 8, shift: [0.05, 0] };
  const volumes = [{ source: { type: 'file', path: 'vectors.vdb' }, medium: { scattering: 1 } }];
  const render = { ...HAZE.render, mode: 'single-scattering', background: 'transparent' };
  const toggle = (name) => page.getByRole('checkbox', { name, exact: true }).dispatchEvent('click');
  const volume = async () => (await sceneOf(page)).volumes[0];

  test('what is transparent shows a checkerboard', async () => {
    const scene = JSON.stringify({ title: 'Effects', camera, volumes, lights: [lamp], render });
    await drop(page, { 'scene.json': scene, 'vectors.vdb': vdbFixture('vectors.vdb') });
    await named('Effects');
    await eventually(() => page.locator('#view').evaluate((view) => getComputedStyle(view).backgroundImage)).toMatch(
      /conic/,
    );
    // The rest needs no picture.
    await press('Space');
  });

  test('a lamp is under its handle, follows it, and stays aimed', async () => {
    const [frame, handle] = [await page.locator('.frame').boundingBox(), page.locator('.lamp-position')];
    const [box, unit] = [await handle.boundingBox(), frame.height / camera.height];
    expect(box.x + box.width / 2 - frame.x - frame.width / 2).toBeCloseTo(0.6 * unit - 0.05 * frame.height, 0);
    await dragBy(handle, 0, -0.6 * unit);
    const near = (...values) => values.map((value) => expect.closeTo(value, 1));
    expect((await sceneOf(page)).lights[0]).toMatchObject({
      position: near(0.6, 0.6, 0),
      direction: near(-0.71, -0.71, 0),
    });
    await press('Control+z');
    expect((await sceneOf(page)).lights[0]).toMatchObject(lamp);
  });

  test('motion blur comes and goes with its switch', async () => {
    await toggle('Motion blur');
    await eventually(volume).toMatchObject({ motion: { velocityGrid: 'vel' } });
    expect((await sceneOf(page)).camera.shutter[1]).toBeCloseTo(1 / 96, 6);
    await page.getByRole('checkbox', { name: 'Motion blur', checked: true }).dispatchEvent('click');
    await eventually(volume).not.toHaveProperty('motion');
    expect((await sceneOf(page)).camera.shutter).toBeUndefined();
  });

  test('a colour grid is chosen from a menu, and a ramp is drawn by hand', async () => {
    await page.locator('summary', { hasText: /^Medium$/ }).evaluate((title) => (title.parentElement.open = true));
    await page.getByRole('combobox', { name: 'Colour grid' }).selectOption({ label: 'Cd' });
    await eventually(volume).toMatchObject({ medium: { albedoGrid: 'Cd' } });
    await toggle('Density ramp');
    const plot = page.getByRole('group', { name: 'Density ramp' }).locator('.plot-area');
    await plot.locator('.plot-handle').nth(1).waitFor();
    const { width, height } = await plot.boundingBox();
    await plot.click({ position: { x: width / 4, y: height / 5 } });
    expect((await volume()).medium.densityRamp).toEqual([[0, 0], [expect.closeTo(0.25, 1), expect.closeTo(1, 1)], [1, 1]]); // prettier-ignore
    await press('Control+z');
    await eventually(() => plot.locator('.plot-handle').count()).toBe(2);
  });
});
