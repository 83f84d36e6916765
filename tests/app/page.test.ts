import { readFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { decode } from 'fast-png';
import { unzipSync } from 'fflate';
import { afterAll, afterEach, describe, expect, test } from 'vitest';
import { decodeExr } from '../../src/formats/images/exr-decode.ts';
import { writeVdb } from '../support/vdb-writer.ts';
import { newPage } from '../support/browser.ts';
import { render } from '../support/render.ts';
import { downloadOf, drop, dropPaths, middleColour, openPage, sceneOf, settled, startSite } from './support.ts';

/** A slab of haze with the sun behind it, which forward scattering makes bright. */
const HAZE = {
  camera: { position: [0, 0, 6] },
  volumes: [
    {
      source: { type: 'box', min: [-1, -1, -0.2], max: [1, 1, 0.2] },
      medium: { scattering: 2, phase: { type: 'henyey-greenstein', g: 0 } },
    },
  ],
  lights: [{ type: 'sun', direction: [0.3, 0.3, -1], irradiance: 2 }],
  render: { width: 48, height: 32, samples: 2, denoise: false },
};

const fixture = (path) => readFileSync(join(import.meta.dirname, '../fixtures', path));
const VDB = writeVdb({ zip: true, slots: [0, 1].map((index) => ({ index, values: [0.2, 1, 0.6], maskByte: 255 })) });
const scratch = mkdtempSync(join(tmpdir(), 'tyndall-drop-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Counts what the page asks of the GPU, and lets a test take the device away or hide the tab. */
function watchGpu() {
  const watched = (window.watched = { submits: 0, devices: [], live: new Set(), full: false, hidden: false });
  const wrap = (type, name, after) => {
    const own = type.prototype[name];
    type.prototype[name] = function (...given) {
      const result = own.apply(this, given);
      return after(result, this) ?? result;
    };
  };
  wrap(GPUQueue, 'submit', () => void watched.submits++);
  wrap(GPUAdapter, 'requestDevice', (opening) => void opening.then((device) => watched.devices.push(device)));
  for (const name of ['createBuffer', 'createTexture']) wrap(GPUDevice, name, (made) => void watched.live.add(made));
  for (const type of [GPUBuffer, GPUTexture]) wrap(type, 'destroy', (_, made) => void watched.live.delete(made));
  wrap(GPUDevice, 'popErrorScope', () => (watched.full ? Promise.resolve(new GPUOutOfMemoryError('full')) : undefined));
  Object.defineProperty(document, 'hidden', { get: () => watched.hidden });
}

const site = await startSite();
const viewport = { width: 400, height: 340 };
// The browser composites in software too, so it gets few pixels and no animation.
const display = { viewport, deviceScaleFactor: 0.5, reducedMotion: 'reduce' };
const page = await openPage(site, HAZE, {
  ...display,
  permissions: ['clipboard-read', 'clipboard-write'],
  before: (fresh) => fresh.addInitScript(watchGpu),
});
afterEach(() => expect(page.faults).toEqual([]));

const eventually = (read) => expect.poll(read, { timeout: 60_000 });
const named = (name, on = page) => on.locator('.scene-name').filter({ hasText: name }).waitFor();
const error = () => page.getByRole('alert').last().textContent();
const submits = () => page.evaluate(() => window.watched.submits);
const gOf = async (on = page) => (await sceneOf(on)).volumes[0].medium.phase.g;
const press = (key) => page.locator('#view').press(key);

let shown = 0;
async function show(scene) {
  const title = `Scene ${++shown}.`;
  await drop(page, { 'scene.json': JSON.stringify({ ...scene, title }) });
  await named(title);
}

async function type(label, value) {
  const box = page.getByRole('textbox', { name: label, exact: true });
  await box.fill(`${value}`);
  await box.press('Enter');
}

async function dragBy(locator, x, y) {
  await locator.hover();
  const box = await locator.boundingBox();
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + x, box.y + box.height / 2 + y, { steps: 3 });
  await page.mouse.up();
}

describe('the picture', () => {
  test('is drawn, converges, and then leaves the GPU idle', async () => {
    await settled(page);
    expect(await page.locator('.status').innerText()).toBe('2 samples');
    expect((await middleColour(page))[0]).toBeGreaterThan(20);
    const before = await submits();
    await page.waitForTimeout(400);
    expect(await submits()).toBe(before);
  });

  test('changes with the plot when g is dragged, which is one step to undo', async () => {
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

  test('follows the sun when that is dragged', async () => {
    await dragBy(page.locator('.sun'), -80, 0);
    const [x, y] = (await sceneOf(page)).lights[0].direction;
    expect([x < 0, y > 0]).toEqual([true, true]);
  });

  test('focuses where it is clicked', async () => {
    await press('d');
    await page.locator('#view').click({ position: { x: 205, y: 75 } });
    const { aperture, focusDistance } = (await sceneOf(page)).camera;
    expect([aperture > 0, focusDistance]).toEqual([true, expect.closeTo(5.96, 1)]);
    await press('Control+z');
  });

  test('keeps the camera and each mode through the switch', async () => {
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

  test('splits between two settings', async () => {
    await show({ ...HAZE, volumes: [{ ...HAZE.volumes[0], medium: { scattering: 12 } }] });
    await page.getByRole('button', { name: /Compare/ }).click();
    await page.getByRole('button', { name: /Single scattering \|/ }).click();
    await settled(page);
    const [[single], [multiple]] = [await middleColour(page, -24), await middleColour(page, 24)];
    expect(multiple).toBeGreaterThan(single + 20);
    await page.getByRole('button', { name: 'Stop comparing' }).click();
    expect(await page.locator('canvas.second').count()).toBe(0);
  });
});

describe('nothing is lost', () => {
  test('a refused value, a wrong scene, a broken file and a failed address leave the scene as it was', async () => {
    await show(HAZE);
    const before = await sceneOf(page);
    await type('g', 3);
    expect(await error()).toContain('phase.g is 3');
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
      await page.setViewportSize(viewport);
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
    expect(png.width).toBe(viewport.width * display.deviceScaleFactor);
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
});

describe('files', () => {
  const sourceOf = async () => (await sceneOf(page)).volumes[0].source;

  test('a DICOM folder opens as a scan, loses the name of its patient, and offers its series', async () => {
    await press('Space');
    const folder = join(scratch, 'Chiral Phantom');
    mkdirSync(folder);
    for (const [name, bytes] of Object.entries(unzipSync(fixture('volumes/dicom-series.zip'))))
      if (bytes.length > 0) writeFileSync(join(folder, name.replaceAll('/', '-')), bytes);
    await dropPaths(page, [folder]);
    await named('scan');
    expect((await sceneOf(page)).render.mode).toBe('composite');
    const series = page.getByRole('combobox', { name: 'Series' });
    const index = await series.evaluate(({ selectedIndex }) => (selectedIndex === 0 ? 1 : 0));
    await series.selectOption({ index });
    await eventually(sourceOf).toEqual({ type: 'file', path: 'scan', series: index });
  });

  test('an ambiguous file offers the roles of its axes, and the other reading of its header', async () => {
    const files = unzipSync(fixture('volumes/axes.zip'));
    await drop(page, { 'frames.ome.tif': files['frames.ome.tif'] });
    await page.getByRole('combobox', { name: 'Axis of 2' }).selectOption({ label: 'z' });
    await eventually(sourceOf).toEqual({ type: 'file', path: 'frames.ome.tif', axes: 'zcyx' });
    await drop(page, { 'stale.nii': files['sform-unit.nii'] });
    await page.getByRole('combobox', { name: 'Assume' }).selectOption({ label: 'qform' });
    await eventually(sourceOf).toEqual({ type: 'file', path: 'stale.nii', assume: 'qform' });
  });

  test('a Zarr folder, NetCDF-4 and the pieces of a parallel VTK file open', async () => {
    for (const [name, bytes] of Object.entries(unzipSync(fixture('volumes/ome-0.4.zarr.zip')))) {
      mkdirSync(join(scratch, name, '..'), { recursive: true });
      writeFileSync(join(scratch, name), bytes);
    }
    await dropPaths(page, [join(scratch, 'ome-0.4.zarr')]);
    await named('ome-0.4.zarr');
    await drop(page, { 'netcdf4.nc': fixture('volumes/netcdf4.nc') });
    await named('netcdf4.nc');
    await drop(page, unzipSync(fixture('volumes/pvti.zip')));
    await named('whole.pvti');
  });

  test('a header asks for its data by name, and a raw file for its shape', async () => {
    await drop(page, { 'detached.nhdr': fixture('volumes/detached.nhdr') });
    await page.getByRole('dialog').getByText('detached.raw').waitFor();
    await drop(page, { 'detached.raw': fixture('volumes/detached.raw') });
    await named('detached.nhdr');
    await drop(page, { 'voxels.raw': Uint8Array.from({ length: 512 }, (_, i) => i >> 1) });
    await page.getByRole('dialog').getByRole('button', { name: 'Open' }).click();
    await named('voxels.raw');
    expect((await sourceOf()).raw).toMatchObject({ size: [8, 8, 8], type: 'uint8' });
  });

  test('numbered files are a sequence', async () => {
    await drop(page, { 'puff_07.vdb': VDB, 'puff_08.vdb': VDB });
    await named('puff_##.vdb');
    await press('.');
    await page.getByText('8 / 8').waitFor();
  });

  test('a dropped scene fetches nothing unasked', async () => {
    await drop(page, {
      'sly.json': JSON.stringify({ volumes: [{ source: { type: 'file', path: `${site.url}x.vdb` } }] }),
    });
    await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
    expect(page.requests.filter((url) => url.endsWith('x.vdb'))).toEqual([]);
  });

  const MARKUP = '<img src=x onerror=alert(1)>.vdb';

  test('a .vdb dropped while another file is loading wins, and its name stays text', async () => {
    let release;
    const held = new Promise((resolve) => (release = resolve));
    await page.route('**/slow.vdb', (route) => held.then(() => route.fulfill({ body: VDB })).catch(() => undefined));
    await press('u');
    await type('Address of a volume or a scene', 'slow.vdb');
    await page.getByText('Downloading').waitFor();
    await drop(page, { [MARKUP]: VDB });
    await named(MARKUP);
    release();
    await page.locator('.task').waitFor({ state: 'detached' });
    expect((await sourceOf()).path).toBe(MARKUP);
    expect(await page.locator('img').count()).toBe(0);
    await page.getByRole('slider', { name: 'g', exact: true }).waitFor();
  });

  test('a reload keeps the scene and its file; a link restores the view and asks for the file', async () => {
    await type('g', -0.25);
    await press('ArrowUp');
    const scene = await sceneOf(page);
    await press('l');
    await page.getByText('Link copied').waitFor();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    await page.reload();
    await named(MARKUP);
    await press('Space');
    expect(await sceneOf(page)).toEqual(scene);

    await page.evaluate((address) => (location.href = address), link);
    await page.getByRole('dialog').getByText(MARKUP).waitFor();
    await drop(page, { 'renamed.vdb': VDB });
    await page.getByRole('button', { name: 'Undo', disabled: false }).waitFor();
    expect(await sceneOf(page)).toEqual(scene);
  });
});

describe('the site', () => {
  test('has a name for every control, and fits a phone', async () => {
    await page.locator('.face-switch').waitFor();
    await page.locator('summary').evaluateAll((all) => all.forEach((each) => (each.parentElement.open = true)));
    await page.getByRole('button', { name: 'Add a light' }).waitFor();
    const tree = await page.locator('.app').ariaSnapshot();
    expect(tree.match(/- (button|slider|textbox|combobox|checkbox|spinbutton)(?! ").*/g)).toBeNull();
    expect(await page.locator('.panel-body').evaluate((body) => body.scrollWidth - body.clientWidth)).toBe(0);
  });

  test('asks for nothing from elsewhere', () => {
    expect(page.requests.filter((url) => !url.startsWith(site.url) && !/^(blob|data):/.test(url))).toEqual([]);
  });

  test('needs under 250 kB of gzipped script before its first picture', async () => {
    await page.close();
    const fresh = await newPage(site.browser, display);
    const scripts = new Promise((resolve) => void fresh.exposeFunction('drawn', () => resolve([...fresh.requests])));
    await fresh.addInitScript(() => {
      const { getCurrentTexture } = GPUCanvasContext.prototype;
      GPUCanvasContext.prototype.getCurrentTexture = function () {
        window.drawn();
        return getCurrentTexture.call(this);
      };
    });
    // The controls load beside the first picture, which must not wait for them.
    const controls = /\/(controls|tool-host)-[^/]*$/;
    await fresh.route(controls, () => undefined);
    await fresh.goto(site.url, { waitUntil: 'commit' });
    const files = new Set(
      (await scripts)
        .filter((url) => url.endsWith('.js') && !controls.test(url))
        .map((url) => url.slice(site.url.length)),
    );
    await fresh.close();
    const sizes = [...files].map((file) => gzipSync(readFileSync(join(site.folder, file))).length);
    expect([...files].some((file) => file.includes('worker'))).toBe(true);
    expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(250_000);
  });

  test('says what to do where there is no WebGPU', async () => {
    const bare = await newPage(site.browser);
    await bare.addInitScript(() => delete Navigator.prototype.gpu);
    await bare.goto(site.url);
    expect(await bare.getByRole('alert').innerText()).toMatch(/needs WebGPU[^]*Chrome/);
  });
});
