import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { newPage } from '../support/browser.ts';
import { DISPLAY, drop, sceneOf, startSite } from './support.ts';

const site = await startSite();
const viewport = { width: 320, height: 240 };

test('the thumbnail and the controls need no shader, and an edit outlasts the coarse volume', async () => {
  const page = await newPage(site.browser, { viewport: { width: 800, height: 300 } });
  await page.addInitScript(() => {
    const compiling = new Promise((resolve) => (window.compile = resolve));
    const { createComputePipelineAsync } = GPUDevice.prototype;
    GPUDevice.prototype.createComputePipelineAsync = function (descriptor) {
      return compiling.then(() => createComputePipelineAsync.call(this, descriptor));
    };
    const { createTexture } = GPUDevice.prototype;
    window.atlases = [];
    GPUDevice.prototype.createTexture = function (descriptor) {
      if (descriptor.label === 'voxel atlas') window.atlases.push(descriptor.size.reduce((a, b) => a * b));
      return createTexture.call(this, descriptor);
    };
  });
  await page.goto(site.url);
  await page.locator('.poster img').last().waitFor();
  await page.locator('.face-switch').waitFor();
  const before = await sceneOf(page);
  await page.locator('#view').press('ArrowLeft');
  const edited = await sceneOf(page);
  expect(edited.camera).not.toEqual(before.camera);

  await page.evaluate(() => window.compile());
  await page.locator('.poster').waitFor({ state: 'detached' });
  await page.waitForFunction(() => window.atlases.length === 2);
  const [coarse, fine] = await page.evaluate(() => window.atlases);
  expect(fine).toBeGreaterThan(8 * coarse);
  expect(await sceneOf(page)).toEqual(edited);
  expect(edited.volumes[0].source.resolution).toBeUndefined();
  expect(page.faults).toEqual([]);
  await page.close();
});

test('a phone refuses a volume that would end the page, before it takes the memory', async () => {
  const userAgent = 'Mozilla/5.0 (iPhone; CPU iPhone OS 26_0 like Mac OS X) AppleWebKit/605.1.15';
  const page = await newPage(site.browser, { viewport, userAgent });
  await page.goto(`${site.url}?scene=marschner-lobb`);
  await page.locator('.face-switch').waitFor({ state: 'attached' });
  await drop(page, {
    'ct.nrrd': 'NRRD0004\ntype: short\ndimension: 3\nsizes: 512 512 520\nendian: little\nencoding: gzip\n\n',
  });
  expect(await page.getByRole('alert').innerText()).toMatch(
    /ct\.nrrd.*272,629,760 bytes.*on a phone or a tablet is 67,108,864/,
  );
  await page.close();
});

test('the page needs under 250 kB of gzipped script before its first picture', async () => {
  const fresh = await newPage(site.browser, DISPLAY);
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
  const rest = [...files].filter((file) => file.includes('/all-'));
  expect(rest, 'the first picture imports WGSL that src/gpu/modules/first-picture.ts lacks').toEqual([]);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(250_000);
});

test('the page says what to do where there is no WebGPU', async () => {
  const bare = await newPage(site.browser);
  await bare.addInitScript(() => delete Navigator.prototype.gpu);
  await bare.goto(site.url);
  expect(await bare.getByRole('alert').innerText()).toMatch(/needs WebGPU[^]*Chrome/);
  await bare.getByRole('img').evaluate((picture) => picture.decode());
  const [manual] = await Promise.all([bare.waitForEvent('popup'), bare.getByText('The manual').click()]);
  expect(await manual.getByRole('heading', { level: 1 }).innerText()).toBe('Tyndall');
});
