import { expect, test } from 'vitest';
import { openPage, startSite } from './support.ts';

/** It never converges, so the picture works whenever it may. */
const ENDLESS = {
  camera: { position: [0, 0, 6] },
  volumes: [{ source: { type: 'box', min: [-1, -1, -1], max: [1, 1, 1] }, medium: { absorption: 1 } }],
  lights: [{ type: 'sky' }],
  render: { mode: 'emission', samples: 2 ** 24, denoise: false },
};

/** Counts each device's submissions, and runs the clock fast once the timing has begun. */
function watch() {
  const devices = (window.devices = []);
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (...given) {
    const device = await requestDevice.apply(this, given);
    const watched = { submits: 0, destroyed: false };
    const submit = device.queue.submit.bind(device.queue);
    device.queue.submit = (buffers) => void (watched.submits++, submit(buffers));
    void device.lost.then(() => (watched.destroyed = true));
    devices.push(watched);
    return device;
  };
  const now = performance.now.bind(performance);
  let [last, gained] = [0, 0];
  performance.now = () => {
    const time = now();
    if (/wait|speed/.test(document.querySelector('.steps .running')?.textContent)) gained += 20 * (time - last);
    return (last = time) + gained;
  };
}

const site = await startSite();
const page = await openPage(site, ENDLESS, {
  viewport: { width: 360, height: 640 },
  permissions: ['clipboard-read', 'clipboard-write'],
  before: (fresh) => fresh.addInitScript(watch),
});
const press = (name) => page.getByRole('button', { name, exact: true }).click();
const submitsOfPicture = () => page.evaluate(() => window.devices[0].submits);

async function begin() {
  await press('Help');
  await press('Test this device');
  await page.locator('.steps .passed').first().waitFor();
}

test('the test is loaded on request, and Cancel frees its device and lets the picture go on', async () => {
  expect(page.requests.filter((url) => url.includes('device-test'))).toEqual([]);
  await begin();
  const paused = await submitsOfPicture();
  await press('Cancel');
  await page.waitForFunction((count) => window.devices[1].destroyed && window.devices[0].submits > count, paused);
  expect(await page.locator('dialog, .notice.error').count()).toBe(0);
});

test('it pauses the picture, sends nothing, and ends in a report to copy', async () => {
  const sent = [];
  page.context().on('request', (request) => sent.push(request));
  page.on('websocket', (socket) => sent.push(socket));
  await begin();
  await page.locator('.steps .passed').nth(2).waitFor();
  const paused = await submitsOfPicture();
  await page.locator('.steps .passed').nth(6).waitFor();
  expect(await submitsOfPicture()).toBe(paused);

  await press('Copy the report');
  await page.getByText('Copied.').waitFor();
  const report = await page.evaluate(() => navigator.clipboard.readText());
  expect(report).toMatch(/All 11 checks passed[^]*paths\/s[^]*Browser +Mozilla[^]*maxBufferSize +\d/);
  expect(await page.locator('.results').evaluate((box) => box.scrollWidth - box.clientWidth)).toBe(0);
  // All that it asks for is its own code.
  const isScript = (request) =>
    request.method?.() === 'GET' && /^assets\/[\w-]+\.js$/.test(request.url().replace(site.url, ''));
  expect(sent.filter((request) => !isScript(request)).map((request) => request.url())).toEqual([]);
  expect(page.faults).toEqual([]);
}, 400_000);
