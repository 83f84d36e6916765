// Drives the built page as a user would.
import { existsSync, mkdtempSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { decode } from 'fast-png';
import { build } from 'vite';
import { afterAll, inject } from 'vitest';
import { launchBrowser, newPage, serveFolder } from '../support/browser.ts';

/** The browser composites in software too, so it gets few pixels and no animation. */
export const DISPLAY = { viewport: { width: 400, height: 340 }, deviceScaleFactor: 0.5, reducedMotion: 'reduce' };

/** Once a run. Two files that both find it absent both build it, and the first to finish is kept. */
async function builtSite() {
  const folder = join(inject('runFolder'), 'site');
  if (existsSync(folder)) return folder;
  const [root, outDir] = [join(import.meta.dirname, '../..'), mkdtempSync(`${folder}-`)];
  // Vite takes what is for development from this, which Vitest has set.
  const { NODE_ENV } = process.env;
  process.env.NODE_ENV = 'production';
  await build({ root, logLevel: 'error', build: { outDir, emptyOutDir: true, reportCompressedSize: false } });
  process.env.NODE_ENV = NODE_ENV;
  await rename(outDir, folder).catch((fault) => existsSync(folder) || Promise.reject(fault));
  return folder;
}

/** Serves the built site under a base path, and starts a browser; both end with the test file. */
export async function startSite() {
  const folder = await builtSite();
  const [server, browser] = await Promise.all([serveFolder(folder), launchBrowser()]);
  afterAll(async () => {
    await browser.close();
    await server.close();
  });
  return { url: server.url, folder, browser };
}

/** Opens the page on a scene, by way of a link, and waits for its controls. */
export async function openPage(site, scene, { before = undefined, ...options } = {}) {
  const page = await newPage(site.browser, options);
  await before?.(page);
  await page.goto(`${site.url}#v1=${deflateSync(JSON.stringify({ scene, name: 'Test' })).toString('base64url')}`);
  await page.waitForSelector('.face-switch');
  return page;
}

/** Drops files, given as `{ name: bytes or text }`, on the page. */
export function drop(page, files) {
  const entries = Object.entries(files).map(([name, data]) => [name, Buffer.from(data).toString('base64')]);
  return page.evaluate((list) => {
    const dataTransfer = new DataTransfer();
    for (const [name, base64] of list)
      dataTransfer.items.add(new File([Uint8Array.from(atob(base64), (sign) => sign.charCodeAt(0))], name));
    document.body.dispatchEvent(new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true }));
  }, entries);
}

/** Drops files and folders from the disk, through the browser's own drag and drop. */
export async function dropPaths(page, files) {
  const session = await page.context().newCDPSession(page);
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ['dragEnter', 'dragOver', 'drop'])
    await session.send('Input.dispatchDragEvent', { type, x: 120, y: 150, data });
  await session.detach();
}

/** The scene, as the page would restore it after a reload. */
export const sceneOf = (page) =>
  page.evaluate(() => {
    dispatchEvent(new Event('pagehide'));
    return JSON.parse(sessionStorage.getItem('tyndall.scene.1')).scene;
  });

/** Waits until nothing is loading and the picture has converged. */
export const settled = (page) =>
  page.waitForFunction(() => !document.querySelector('.task') && document.querySelector('[data-state=converged]'));

export async function downloadOf(page, act) {
  const [download] = await Promise.all([page.waitForEvent('download'), act()]);
  return {
    name: download.suggestedFilename(),
    bytes: Buffer.concat(await (await download.createReadStream()).toArray()),
  };
}

/** The mean red, green and blue on the screen, from 0 to 255, around the middle of the picture. */
export async function middleColour(page, toRight = 0) {
  const frame = await page.locator('.frame').boundingBox();
  const clip = { x: frame.x + frame.width / 2 - 8 + toRight, y: frame.y + frame.height / 2 - 8, width: 16, height: 16 };
  const { data, channels } = decode(await page.screenshot({ clip }));
  return [0, 1, 2].map(
    (c) => data.reduce((sum, x, i) => (i % channels === c ? sum + x : sum), 0) / (data.length / channels),
  );
}
