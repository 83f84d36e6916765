// The codecs and the inflater differ from Node's in a bundled worker, so they are run there too.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { IDENTITY } from '../../src/base/affine.ts';
import { launchBrowser, newPage, serveFolder } from '../support/browser.ts';
import { bytesFrom, expectPhantom, fixtureBytes, OBLIQUE } from './phantom.ts';

test('a built worker reads every compression, fetching each codec from its own site only when needed', async () => {
  const outDir = mkdtempSync(join(tmpdir(), 'tyndall-worker-'));
  onTestFinished(() => rmSync(outDir, { recursive: true }));
  const root = join(import.meta.dirname, 'worker');
  await build({ configFile: false, root, base: './', logLevel: 'error', worker: { format: 'es' }, build: { outDir } });
  const [site, browser] = [await serveFolder(outDir), await launchBrowser()];
  onTestFinished(async () => void (await Promise.all([browser.close(), site.close()])));
  const page = await newPage(browser);
  await page.goto(site.url);
  const read = (name: string, bytes = fixtureBytes(name)) =>
    page.evaluate(([name, bytes]) => window.readInWorker(name, bytes), [name, [...bytes]]);
  const opened = async (name: string, bytes?: Uint8Array) => {
    const grid = await read(name, bytes);
    if (typeof grid === 'string') throw new Error(grid);
    return grid;
  };

  expectPhantom(await opened('dicom-deflate.zip'), OBLIQUE);
  expect(page.requests.filter((url) => /jpeg|lossless/.test(url))).toEqual([]);
  for (const codec of ['jpeg-lossless', 'jpeg-ls', 'jpeg-2000'])
    expectPhantom(await opened(`dicom-${codec}.zip`), OBLIQUE);
  expect(page.requests.filter((url) => /jpeg|lossless/.test(url))).toHaveLength(3);
  for (const name of ['lps-bzip2.nrrd', 'lps-gzip.nrrd', 'lzma.vti', 'zlib.vti'])
    expectPhantom(await opened(name), OBLIQUE);
  expectPhantom(await opened('png-16.zip'), IDENTITY);

  const nifti = fixtureBytes('sform.nii');
  const members = bytesFrom(gzipSync(nifti.subarray(0, 900)), gzipSync(nifti.subarray(900)), '\0\0\0\0');
  expectPhantom(await opened('members.nii.gz', members), OBLIQUE);
  expect(await read('cut.nii.gz', gzipSync(nifti).subarray(0, 700))).toContain('cut off');
  expect(page.requests.filter((url) => !url.startsWith(site.url))).toEqual([]);
});
