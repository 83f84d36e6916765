// One page for all the tests of a file, opened on a small scene, and ways to work its controls.
import { afterEach, expect } from 'vitest';
import { writeVdb } from '../support/vdb-writer.ts';
import { DISPLAY, drop, openPage, sceneOf, startSite } from './support.ts';

/** A slab of haze with the sun behind it, which forward scattering makes bright. */
export const HAZE = {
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

export const VDB = writeVdb({
  zip: true,
  slots: [0, 1].map((index) => ({ index, values: [0.2, 1, 0.6], maskByte: 255 })),
});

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

export const site = await startSite();
export const page = await openPage(site, HAZE, {
  ...DISPLAY,
  permissions: ['clipboard-read', 'clipboard-write'],
  before: (fresh) => fresh.addInitScript(watchGpu),
});

afterEach(() => {
  expect(page.faults).toEqual([]);
  expect(page.requests.filter((url) => !url.startsWith(site.url) && !/^(blob|data):/.test(url))).toEqual([]);
});

export const eventually = (read) => expect.poll(read, { timeout: 60_000 });
export const named = (name) => page.locator('.scene-name').filter({ hasText: name }).waitFor();
export const error = () => page.getByRole('alert').last().textContent();
export const submits = () => page.evaluate(() => window.watched.submits);
export const gOf = async () => (await sceneOf(page)).volumes[0].medium.phase.g;
export const press = (key) => page.locator('#view').press(key);

let shown = 0;
export async function show(scene) {
  const title = `Scene ${++shown}.`;
  await drop(page, { 'scene.json': JSON.stringify({ ...scene, title }) });
  await named(title);
}

export async function type(label, value) {
  const box = page.getByRole('textbox', { name: label, exact: true });
  await box.fill(`${value}`);
  await box.press('Enter');
}

export async function dragBy(locator, x, y) {
  await locator.hover();
  const box = await locator.boundingBox();
  await page.mouse.down();
  await page.mouse.move(box.x + box.width / 2 + x, box.y + box.height / 2 + y, { steps: 3 });
  await page.mouse.up();
}
