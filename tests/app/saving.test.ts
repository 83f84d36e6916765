// What the page saves and exports.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { expect, onTestFinished, test } from 'vitest';
import { halfTable, toHalf } from '../../src/base/half.ts';
import { decodeExr } from '../../src/formats/images/exr-decode.ts';
import { AssetLoader } from '../../src/load/loader.ts';
import { DiskHost } from '../../src/node/disk-host.ts';
import { parseScene } from '../../src/scene/parse.ts';
import { imageOf, longestRun } from '../figure/support.ts';
import { finish, meanOf, render, renderer } from '../support/render.ts';
import { eventually, HAZE, named, page, press, show, type } from './haze-page.ts';
import { DISPLAY, downloadOf, drop, middleColour, sceneOf, settled } from './support.ts';
import { hdrOf, vdbOf } from './user-files.ts';

test('a saved scene gives the picture that the page exports', async () => {
  await type('g', 0.6);
  const saved = await downloadOf(page, () => press('Control+s'));
  await press('e');
  await page.getByLabel('Format').selectOption('exr');
  const exr = await downloadOf(page, () => page.getByRole('button', { name: 'Render', exact: true }).click());
  const [{ image }, expected] = [decodeExr(exr.bytes), await render(JSON.parse(saved.bytes))];
  expect([image.width, image.height]).toEqual([48, 32]);
  // The same random numbers take the same paths on two adapters, but for a few that rounding sends elsewhere.
  const lit = [...expected.pixels.keys()].filter((i) => i % 4 === 0 && expected.pixels[i] > 0);
  const equal = lit.filter((i) => Math.abs(image.pixels[i] / expected.pixels[i] - 1) < 0.003);
  expect(equal.length).toBeGreaterThan(0.8 * lit.length);
  const png = decode((await downloadOf(page, () => press('s'))).bytes);
  expect(png.width).toBe(DISPLAY.viewport.width * DISPLAY.deviceScaleFactor);
});

test('the export is outlined, and offers layers, half floats and transparency', async () => {
  await press('e');
  const outline = page.locator('.export-outline');
  // The first is wider than the window, and the second narrower.
  for (const width of [96, 16]) {
    await page.getByRole('spinbutton', { name: 'Width' }).fill(`${width}`);
    await page.getByRole('button', { name: 'Frame the shot' }).click();
    const [box, view] = [await outline.boundingBox(), await page.locator('#view').boundingBox()];
    expect([box.width / box.height / (width / 32), box.height / view.height]).toEqual(
      [1, 1].map((x) => expect.closeTo(x, 1.5)),
    );
    await page.getByRole('button', { name: 'Continue' }).click();
  }
  await page.getByLabel('Format').selectOption('exr');
  for (const name of [/^Layers/, 'Half floats', 'Transparent background'])
    await page.getByRole('checkbox', { name }).check();
  const { bytes } = await downloadOf(page, () => page.getByRole('button', { name: 'Render', exact: true }).click());
  const { width, pixels, layers } = decodeExr(bytes, { withLayers: true }).image;
  expect([width, Object.keys(layers)]).toEqual([16, ['background', 'direct', 'emission', 'indirect']]);
  expect([pixels[3], Math.max(...layers.direct) > 0]).toEqual([0, true]);
  expect(pixels).toEqual(pixels.map((value) => halfTable()[toHalf(value)]));
  expect(await outline.count()).toBe(0);
});

test('keyframes play, and become a video', async () => {
  await show({ ...HAZE, render: { ...HAZE.render, samples: 1 }, animation: { end: 3 } });
  await page.getByRole('button', { name: 'Keyframe: g' }).click();
  await page.getByRole('slider', { name: 'Frame' }).fill('3');
  await type('g', 0.8);
  await press(',');
  await eventually(() => page.getByRole('textbox', { name: 'g', exact: true }).inputValue()).toBe('0.4');
  await press('p');
  await page.getByText('1 / 3').waitFor();
  await press('p');
  await page.getByRole('button', { name: 'Export' }).click();
  await page.getByRole('button', { name: 'Render a video' }).click();
  const { bytes } = await downloadOf(page, () => page.getByRole('button', { name: 'Render', exact: true }).click());
  const { ALL_FORMATS, BufferSource, Input } = await import('mediabunny');
  const track = await new Input({ source: new BufferSource(bytes), formats: ALL_FORMATS }).getPrimaryVideoTrack();
  expect([track.displayWidth, (await track.computePacketStats()).packetCount]).toEqual([48, 3]);
});

test('an exported PNG has the marks that are ticked, and the scene keeps them', async () => {
  const camera = { type: 'orthographic', position: [0, 0, 5], target: [0, 0, 0], height: 6 };
  await show({ ...HAZE, camera, render: { ...HAZE.render, width: 96, height: 60, samples: 1, background: 0 } });
  await press('e');
  await page.getByRole('checkbox', { name: 'Scale bar' }).check();
  await page.getByLabel('Unit of length').fill('µm');
  const { bytes } = await downloadOf(page, () => page.getByRole('button', { name: 'Render', exact: true }).click());
  expect(longestRun(imageOf(bytes), 255)).toBe(20);
  expect((await sceneOf(page)).display.figure).toMatchObject({ scaleBar: true, colorBars: false, lengthUnit: 'µm' });
});

test('a comparison is in the PNG and the link, and ends with a choice that it would hide', async () => {
  await show({ ...HAZE, volumes: [{ ...HAZE.volumes[0], medium: { scattering: 12 } }] });
  const compare = async (name) => {
    await page.getByRole('button', { name: /Compare/ }).click();
    await page.getByRole('button', { name }).click();
  };
  await compare(/Single scattering \|/);
  await settled(page);
  const bare = await page.addStyleTag({ content: '.frame > * { display: none }' });
  await eventually(async () => (await middleColour(page, -24))[0]).toBeGreaterThan(0);
  const [[left], [right]] = [await middleColour(page, -24), await middleColour(page, 24)];
  await bare.evaluate((style) => style.remove());
  const { width, height, data, channels } = decode((await downloadOf(page, () => press('s'))).bytes);
  const redAt = (offset) => {
    const rows = Array.from(
      { length: 64 },
      (_, i) => ((height >> 1) - 4 + (i >> 3)) * width + (width >> 1) - 4 + (i & 7),
    );
    return rows.reduce((sum, pixel) => sum + data[channels * (pixel + offset)], 0) / 64;
  };
  expect(right).toBeGreaterThan(left + 20);
  expect(Math.max(Math.abs(redAt(-12) - left), Math.abs(redAt(12) - right))).toBeLessThan(10);

  await compare('Henyey-Greenstein | Schlick');
  await press('l');
  await page.getByText('Link copied').waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  await page.getByRole('combobox', { name: 'Phase' }).selectOption({ label: 'Rayleigh' });
  await page.locator('.divider').waitFor({ state: 'detached' });
  await page.evaluate((address) => (location.href = `${address}).`), link);
  await page.locator('.divider').getByText('Schlick').waitFor();
});

test('the second of two volumes, dropped with a map and a preset, is what the command renders', async () => {
  const preset = JSON.stringify([{ Name: 'Reds', RGBPoints: [0, 1, 0, 0, 1, 1, 0, 0] }]);
  const files = {
    'mist.vdb': vdbOf([0.2, 1]),
    'steam.vdb': vdbOf([3, 0, 0, 0]),
    'sky.hdr': hdrOf(200),
    'reds.json': preset,
  };
  await press('Space');
  await drop(page, files);
  await named('2 files');
  await eventually(async () => (await sceneOf(page)).volumes[0].transferFunction.color[0].slice(1)).toEqual([1, 0, 0]);
  await type('g', -0.4);
  await page.getByRole('combobox', { name: 'Series' }).selectOption({ label: 'steam.vdb' });
  await eventually(async () => (await sceneOf(page)).volumes[0].source.series).toBe(1);
  const saved = JSON.parse((await downloadOf(page, () => press('Control+s'))).bytes);
  expect([saved.volumes[0].medium.phase.g, saved.lights[0].path, saved.render.denoise]).toEqual([
    -0.4,
    'sky.hdr',
    true,
  ]);

  await press('e');
  await page.getByLabel('Format').selectOption('exr');
  const small = { width: 24, height: 16, samples: 4 };
  for (const [name, value] of Object.entries(small))
    await page.getByRole('dialog').getByRole('spinbutton', { name }).fill(`${value}`);
  const exr = await downloadOf(page, () => page.getByRole('button', { name: 'Render', exact: true }).click());
  const folder = mkdtempSync(join(tmpdir(), 'tyndall-saved-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, bytes] of Object.entries({ ...files, 'ash.vdb': vdbOf([0.1]) }))
    writeFileSync(join(folder, name), bytes);
  const draft = parseScene({ ...saved, render: { ...saved.render, ...small, denoise: false } });
  await renderer.setScene(await new AssetLoader(new DiskHost(folder)).load(draft));
  const [{ pixels }, expected] = [decodeExr(exr.bytes).image, await finish()];
  const equal = expected.pixels.filter((value, i) => Math.abs(pixels[i] - value) <= 0.003 * value);
  expect(equal.length).toBeGreaterThan(0.95 * pixels.length);
  expect(meanOf(expected)[0]).toBeGreaterThan(0);
});
