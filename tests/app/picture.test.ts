// Working the picture and its controls.
import { expect, test } from 'vitest';
import { dragBy, eventually, gOf, HAZE, named, page, press, show, submits, VDB } from './haze-page.ts';
import { drop, middleColour, sceneOf, settled } from './support.ts';

test('the picture is drawn, converges, and then leaves the GPU idle', async () => {
  await settled(page);
  expect(await page.locator('.status').innerText()).toBe('2 samples');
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
  await eventually(() => page.locator('.status').innerText()).toBe('2 samples');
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
