// Opening files by a drop, an address or a link.
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { afterAll, expect, test } from 'vitest';
import { eventually, HAZE, named, page, press, site, type, VDB } from './haze-page.ts';
import { drop, dropPaths, sceneOf } from './support.ts';

const fixture = (path) => readFileSync(join(import.meta.dirname, '../fixtures', path));
const scratch = mkdtempSync(join(tmpdir(), 'tyndall-drop-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** A scan that is dropped on another asks what to do with that one. */
const replace = () => page.getByRole('dialog').getByRole('button', { name: 'Replace' }).click();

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
  await replace();
  await page.getByRole('combobox', { name: 'Axis of 2' }).selectOption({ label: 'z' });
  const channel = (grid) => ({ type: 'file', path: 'frames.ome.tif', axes: 'zcyx', grid });
  await eventually(sourceOf).toEqual(channel('channel 1'));
  const sources = (await sceneOf(page)).volumes.map(({ source }) => source);
  expect(sources.length).toBeGreaterThan(1);
  expect(sources).toEqual(sources.map((_, i) => channel(`channel ${i + 1}`)));
  await drop(page, { 'stale.nii': files['sform-unit.nii'] });
  await replace();
  await page.getByRole('combobox', { name: 'Assume' }).selectOption({ label: 'qform' });
  await eventually(sourceOf).toEqual({ type: 'file', path: 'stale.nii', assume: 'qform' });
});

test('a Zarr folder, NetCDF-4 and the pieces of a parallel VTK file open', async () => {
  for (const [name, bytes] of Object.entries(unzipSync(fixture('volumes/ome-0.4.zarr.zip')))) {
    mkdirSync(join(scratch, name, '..'), { recursive: true });
    writeFileSync(join(scratch, name), bytes);
  }
  await dropPaths(page, [join(scratch, 'ome-0.4.zarr')]);
  await replace();
  await named('ome-0.4.zarr');
  await drop(page, { 'netcdf4.nc': fixture('volumes/netcdf4.nc') });
  await replace();
  await named('netcdf4.nc');
  await drop(page, unzipSync(fixture('volumes/pvti.zip')));
  await replace();
  await named('whole.pvti');
});

test('a header asks for its data by name, and a raw file for its shape', async () => {
  await drop(page, { 'detached.nhdr': fixture('volumes/detached.nhdr') });
  await page.getByRole('dialog').getByText('detached.raw').waitFor();
  await drop(page, { 'detached.raw': fixture('volumes/detached.raw') });
  await replace();
  await named('detached.nhdr');
  await drop(page, { 'voxels.raw': Uint8Array.from({ length: 512 }, (_, i) => i >> 1) });
  await page.getByRole('dialog').getByRole('button', { name: 'Open' }).click();
  await replace();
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

test('a scene is known by its content, and starts on the frame that it names', async () => {
  await drop(page, { 'shot.txt': JSON.stringify({ ...HAZE, title: 'Unnamed', animation: { end: 5, frame: 4 } }) });
  await named('Unnamed');
  await page.getByText('4 / 5').waitFor();
});
