// Whatever goes wrong, the page keeps its scene and wastes nothing.
import { expect, test } from 'vitest';
import { error, eventually, HAZE, page, press, show, submits, type, VDB } from './haze-page.ts';
import { DISPLAY, drop, middleColour, sceneOf, settled } from './support.ts';

test('a refused value, a wrong scene, a broken file and a failed address leave the scene as it was', async () => {
  await show(HAZE);
  const before = await sceneOf(page);
  await type('g', 3);
  expect(await error()).toContain('"g" cannot be 3');
  await drop(page, { 'wrong.json': '{"volumes": [], "camra": {}}' });
  await eventually(error).toContain('"camera"');
  await drop(page, { 'cut.vdb': VDB.subarray(0, 300) });
  await eventually(error).toContain('cut.vdb');
  await press('u');
  await type('Address of a volume or a scene', 'absent.vdb');
  await eventually(error).toContain('absent.vdb" was not found');
  expect(await sceneOf(page)).toEqual(before);
});

test('a scene that the GPU has no memory for is taken back', async () => {
  await settled(page);
  const before = await sceneOf(page);
  await page.evaluate(() => (window.watched.full = true));
  await drop(page, { 'big.vdb': VDB });
  await eventually(error).toContain('too little memory');
  await page.evaluate(() => (window.watched.full = false));
  expect(await sceneOf(page)).toEqual(before);
  await settled(page);
});

test('a hidden tab does no work', async () => {
  const hide = (hidden) =>
    page.evaluate((value) => {
      window.watched.hidden = value;
      document.dispatchEvent(new Event('visibilitychange'));
    }, hidden);
  await hide(true);
  const before = await submits();
  await type('g', 0.3);
  await page.waitForTimeout(400);
  expect(await submits()).toBe(before);
  await hide(false);
  await settled(page);
  expect(await submits()).toBeGreaterThan(before);
});

test('switching scenes and sizes leaks no GPU memory', async () => {
  const round = async () => {
    await page.setViewportSize({ width: 380, height: 320 });
    await show({ ...HAZE, render: { ...HAZE.render, samples: 1 } });
    await page.setViewportSize(DISPLAY.viewport);
    await settled(page);
    return page.evaluate(() => window.watched.live.size);
  };
  const first = await round();
  await round();
  expect(await round()).toBe(first);
});

test('a device that is lost in the middle of a render is replaced', async () => {
  await show(HAZE);
  await settled(page);
  const colour = await middleColour(page);
  await type('g', 0.5);
  await page.evaluate(() => window.watched.devices.at(-1).destroy());
  await page.getByText('The GPU was reset').waitFor();
  await press('Control+z');
  await settled(page);
  await page.getByRole('button', { name: 'Dismiss' }).evaluateAll((all) => all.forEach((each) => each.click()));
  expect(await middleColour(page)).toEqual(colour);
});
