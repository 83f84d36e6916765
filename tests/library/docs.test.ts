// Runs the examples of docs/library.md, as written, on the library as it is shipped.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { decode } from 'fast-png';
import { afterAll, describe, expect, test } from 'vitest';
import { BUILD, built, folderWith, ROOT } from '../cli/command.ts';
import { ball, sceneOf } from '../cli/scenes.ts';
import { filesIn, fixtureBytes, partOf } from '../formats/phantom.ts';
import { launchBrowser, newPage, serveFolder } from '../support/browser.ts';

const examples = (language) =>
  [...readFileSync(join(ROOT, 'docs/library.md'), 'utf8').matchAll(/```(\w+)\r?\n([^]*?)```/g)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);

const DATA = { 'head.nrrd': ball(), 'scene.json': sceneOf('head.nrrd', { render: { samples: 2, denoise: false } }) };

/** How much brighter the middle of a picture is than its corner. */
function contrast(png) {
  const { width, height, data, channels } = decode(png);
  const red = (x, y) => data[channels * (Math.floor(y) * width + Math.floor(x))];
  const middle = Array.from({ length: 9 }, (_, i) => red(width / 2 + i - 4, height / 2));
  return middle.reduce((sum, value) => sum + value) / middle.length - red(2, 2);
}

test('the examples for Node run, and end by themselves', async () => {
  const [first, second, ...rest] = examples('js');
  const manifest = { type: 'module', exports: './library.js' };
  const { succeed, read, path } = folderWith({
    ...DATA,
    ...{ 'first.mjs': first, 'second.mjs': second, 'node_modules/tyndall/package.json': manifest },
    'node_modules/tyndall/library.js': `export * from './build/library.js';`,
  });
  symlinkSync(BUILD, path('node_modules/tyndall/build'), 'junction');
  await succeed([], { script: 'first.mjs' });
  expect(contrast(read('picture.png'))).toBeGreaterThan(20);
  expect((await succeed([], { script: 'second.mjs' })).stdout).toBe('4.0\n');
  expect(rest).toEqual([]);
});

describe('in a browser', async () => {
  const imports = { tyndall: './lib/index.js', 'tyndall/viewer': './lib/viewer.js' };
  const head = `<!doctype html><script type="importmap">${JSON.stringify({ imports })}</script>
    <script>var heard = []; for (const type of ['load', 'converged', 'error'])
      document.addEventListener(type, ({ target }) => target.localName === 'tyndall-viewer' && heard.push(type), true);</script>`;
  const [viewer, canvas, ...rest] = examples('html').map((example) => head + example);
  const site = folderWith({ ...DATA, 'viewer.html': viewer, 'canvas.html': canvas });
  symlinkSync(await built('lib'), site.path('lib'), 'junction');
  const [server, browser] = [await serveFolder(site.path('.')), await launchBrowser()];
  afterAll(() => Promise.all([browser.close(), server.close()]));

  async function open(name) {
    const page = await newPage(browser, { viewport: { width: 176, height: 200 } });
    await page.goto(server.url + name);
    return page;
  }

  test('the canvas example draws, and its worker has the DICOM codecs', async () => {
    const page = await open('canvas.html');
    await page.waitForFunction(() => document.title === '4 samples');
    await expect
      .poll(async () => contrast(await page.locator('canvas').screenshot()), { timeout: 60_000 })
      .toBeGreaterThan(20);
    for (const name of ['dicom-jpeg-ls.zip', 'dicom-jpeg-2000.zip']) {
      site.write(name, readFileSync(join(ROOT, 'tests/fixtures/volumes', name)));
      await page.evaluate(`import('tyndall').then((all) => all.createRenderer()).then((each) => each.load('${name}'))`);
    }
    expect([page.faults, rest]).toEqual([[], []]);
    await page.close();
  });

  test('its worker imports a heavy decoder only for a file that needs it', async () => {
    const page = await open('viewer.html');
    const decoders = () =>
      page.requests.flatMap((url) => /\/lib\/(hdf5|blosc|zstd|lz4|jpeg)-[^/]*$/.exec(url)?.[1] ?? []);
    const topValueOf = (source) =>
      page.evaluate(`import('tyndall').then((all) => all.createRenderer()).then((each) => each.load('${source}'))
        .then(({ volumes: [{ transferFunction }] }) => transferFunction.color.at(-1)[0])`);
    for (const name of ['cdf1.nc', 'netcdf4.nc', 'codecs.zarr.zip']) site.write(name, fixtureBytes(name));
    for (const each of ['ome-0.4', 'ome-0.5'].flatMap((name) => filesIn(`${name}.zarr.zip`)))
      site.write(each.name, await each.read());

    const classic = await topValueOf('cdf1.nc');
    expect(decoders()).toEqual([]);
    expect(await topValueOf('netcdf4.nc')).toBe(classic);
    expect(await topValueOf('ome-0.4.zarr')).toBe(await topValueOf('ome-0.5.zarr/'));
    expect(decoders()).toEqual(['hdf5', 'zstd']);
    await topValueOf('codecs.zarr.zip');
    site.write('slice.jpg', await partOf('axes.zip', 'jpeg-grey')[0].read());
    expect(await topValueOf('slice.jpg')).toBeGreaterThan(100);
    expect([decoders(), page.faults]).toEqual([['hdf5', 'zstd', 'blosc', 'jpeg'], []]);
    await page.close();
  });

  test('the viewer converges, orbits, and keeps its scene when another fails or is overtaken', async () => {
    const page = await open('viewer.html');
    const element = page.locator('tyndall-viewer');
    const position = () => element.evaluate(({ scene }) => scene.camera.position);
    await page.waitForFunction(() => globalThis.heard.includes('converged'));
    expect(contrast(await element.screenshot())).toBeGreaterThan(20);
    await element.locator('canvas').press('ArrowLeft');
    const turned = await position();
    expect(turned[0]).not.toBe(0);

    const markup = '<img src=x onerror=alert(1)>.vdb';
    await element.evaluate((each, name) => each.load(new File(['?'], name)).catch(() => undefined), markup);
    expect(await element.locator('[part=status]').textContent()).toContain(markup);
    expect(await element.locator('img').count()).toBe(0);
    await element.evaluate((each) => void (each.src = 'absent.vdb'));
    await element.locator('[part=status]', { hasText: /absent.vdb.*not found/ }).waitFor();
    expect(await position()).toEqual(turned);

    const results = await element.evaluate((each) => Promise.all([each.load('head.nrrd'), each.load('scene.json')]));
    expect(results.map((scene) => scene?.camera.position)).toEqual([undefined, [0, 0, 30]]);
    await element.evaluate(async (each) => {
      each.remove();
      await new Promise((resolve) => setTimeout(resolve));
      globalThis.heard.length = 0;
      document.body.append(each);
    });
    await page.waitForFunction(() => globalThis.heard.includes('converged'));
    expect(contrast(await element.screenshot())).toBeGreaterThan(20);
    expect(page.faults).toEqual([]);
    expect(page.requests.filter((url) => !url.startsWith(server.url) && !url.startsWith('blob:'))).toEqual([]);
  });
});
