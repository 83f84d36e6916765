// Pyramids in the real page. The tests follow on from each other.
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, onTestFinished, test } from 'vitest';
import { linearToSrgb } from '../../src/optics/srgb.ts';
import { drop, dropPaths, middleColour, openPage, settled, startSite } from '../app/support.ts';
import { servePyramids } from '../support/pyramid.ts';
import { BRIGHT, closeUp, DIM, twoToned } from './support.ts';

const server = await servePyramids({
  'a.zarr': twoToned(512, 4),
  'b.zarr': twoToned(512, 4, { chunk: [32, 32, 32], shard: [4, 4, 4] }),
});
afterAll(() => server.close());

const CENTRE = [272, 272, 272];
const PATIENTLY = { timeout: 120_000, interval: 200 };
const isFiner = (key) => /^[012]\/[\dc]/.test(key);

const site = await startSite();
const page = await openPage(site, { render: { mode: 'mip', samples: 1 } }, { viewport: { width: 960, height: 300 } });
afterEach(() => expect(page.faults).toEqual([]));

const shows = (value) =>
  expect
    .poll(async () => Math.abs((await middleColour(page))[0] - 255 * linearToSrgb(value / 255)), PATIENTLY)
    .toBeLessThan(2);

const sceneAt = (path) =>
  JSON.stringify(closeUp(path, CENTRE, { height: 24, render: { samples: 1, streamingMemory: 96 } }));

test('streams from a server that drops and delays chunks', async () => {
  let release;
  const until = new Promise((resolve) => (release = resolve));
  const faults = [{ drop: 'midway' }, { status: 503 }, { delay: 100 }];
  server.misbehave = (key, attempt) => /\d$/.test(key) && { until: isFiner(key) && until, ...faults[attempt] };
  await drop(page, { 'scene.json': sceneAt(`${server.url}a.zarr`) });
  await page.getByRole('button', { name: 'Fetch' }).click();
  await shows(DIM);
  await page.locator('.status', { hasText: 'Loading finer levels' }).waitFor();
  expect(await page.locator('[data-state=converged]').count()).toBe(0);
  expect(server.bytes).toBeLessThan(300_000);

  release();
  await settled(page);
  await shows(BRIGHT);
  expect(server.mostOpen).toBeLessThanOrEqual(6);
  expect(await page.locator('.notice', { hasText: 'coarser' }).count()).toBe(0);
});

test('the sections count the finest slices, and the probe reads the finest voxel', async () => {
  server.misbehave = undefined;
  await page.getByRole('button', { name: 'Section views', exact: true }).click();
  await expect.poll(() => page.locator('.section-readout b').innerText(), PATIENTLY).toBe(String(BRIGHT));
  expect(await page.locator('.section-title').first().innerText()).toMatch(/\/512/);
  const section = page.locator('.section-surface').first();
  const grey = () =>
    section
      .locator('canvas')
      .first()
      .evaluate((canvas) => {
        const { width, height } = canvas;
        return canvas.getContext('2d').getImageData(width >> 1, height >> 1, 1, 1).data[0];
      });
  const coarse = await grey();
  await section.hover();
  await page.keyboard.down('Control');
  for (let i = 0; i < 10; i++) await page.mouse.wheel(0, -100);
  await page.keyboard.up('Control');
  await expect.poll(grey, PATIENTLY).toBeGreaterThan(coarse + 50);
  await page.getByRole('button', { name: 'Close the sections' }).click();
});

test('a chunk that fails is a notice, and its place stays coarse', async () => {
  server.misbehave = (key) => key.startsWith('0/c') && { status: 410 };
  await drop(page, { 'scene.json': sceneAt(`${server.url}b.zarr`) });
  await page.getByRole('button', { name: 'Fetch' }).click();
  await page.locator('.notice', { hasText: /stays at a coarser level.*b\.zarr\/0\/c.*answered 410/ }).waitFor();
  await settled(page);
  await shows(DIM);
});

test('streams from a dropped folder', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'tyndall-pyramid-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const pyramid = twoToned(1024, 5);
  pyramid.write(join(folder, 'c.zarr'), [...pyramid.metadata, '4/0/0/0/0/0', '0/0/0/4/4/4']);
  writeFileSync(join(folder, 'scene.json'), sceneAt('c.zarr'));
  await dropPaths(
    page,
    ['scene.json', 'c.zarr'].map((name) => join(folder, name)),
  );
  await shows(BRIGHT);
});
