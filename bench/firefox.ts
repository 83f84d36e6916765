// Firefox on SwiftShader, beside release 0.1.0: a small smoke's time to converge on a canvas, and the page's frames
// in an orbit. Argument: the number of runs.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Page } from 'puppeteer-core';
import type * as library from '../src/index.ts';
import { loadBrowserSupport, loadFirefoxSupport } from './browser-support.ts';
import { median, rounded } from './error.ts';
import { firstRelease, ROOT } from './release.ts';

const SMOKE = { resolution: 64, render: { width: 96, height: 64, samples: 128, denoise: false } };
const WINDOW = { width: 800, height: 450 };
const ORBIT_SECONDS = { warmUp: 5, counted: 10 };

/** In a new Firefox, so that nothing is cached. */
async function visit<T>(checkout: string, path: string, act: (page: Page) => Promise<T>): Promise<T> {
  const server = await (await loadBrowserSupport()).serveFolder(join(checkout, 'dist'));
  try {
    const firefox = await (await loadFirefoxSupport()).launchFirefox();
    try {
      return await act(await firefox.open(server.url + path, WINDOW));
    } finally {
      await firefox.close();
    }
  } finally {
    await server.close();
  }
}

/** Runs in the page, which is the library's own text. One sample of another seed comes first, to compile. */
async function timeRender(scene: library.SceneInput): Promise<number> {
  // The bundler would rewrite a plain import().
  const { createRenderer }: typeof library = await new Function('return import(location.href)')();
  const { width, height } = scene.render ?? {};
  const canvas = document.body.appendChild(Object.assign(document.createElement('canvas'), { width, height }));
  const renderer = await createRenderer({ canvas });
  await renderer.setScene({ ...scene, render: { ...scene.render, samples: 1, seed: 2 } });
  await renderer.render();
  await renderer.setScene(scene);
  const start = performance.now();
  await renderer.render();
  return (performance.now() - start) / 1000;
}

function smokeSeconds(checkout: string): Promise<number> {
  const scene = JSON.parse(readFileSync(join(ROOT, 'scenes/smoke.json'), 'utf8'));
  scene.volumes[0].source.resolution = SMOKE.resolution;
  Object.assign(scene.render, SMOKE.render);
  return visit(checkout, 'lib/index.js', (page) => page.evaluate(timeRender, scene));
}

/** Runs in the page, while a button is held at (x, y). The pointer moves once a display frame, as a mouse does. */
async function countFrames(x: number, y: number, seconds: number): Promise<{ rate: number; width: number }> {
  const canvas = document.querySelector('#view') as HTMLCanvasElement;
  const widths: number[] = [];
  let isDrawn = false;
  const { getCurrentTexture } = GPUCanvasContext.prototype;
  GPUCanvasContext.prototype.getCurrentTexture = function () {
    isDrawn ||= this.canvas === canvas;
    return getCurrentTexture.call(this);
  };
  const start = performance.now();
  let elapsed = 0;
  while (elapsed < seconds) {
    const pointer = { clientX: x + 100 * Math.sin(elapsed), clientY: y, buttons: 1, pointerType: 'mouse' };
    canvas.dispatchEvent(new PointerEvent('pointermove', { ...pointer, isPrimary: true, bubbles: true }));
    await new Promise(requestAnimationFrame);
    if (isDrawn) widths.push(canvas.width);
    isDrawn = false;
    elapsed = (performance.now() - start) / 1000;
  }
  GPUCanvasContext.prototype.getCurrentTexture = getCurrentTexture;
  return { rate: widths.length / elapsed, width: widths.at(-1) ?? 0 };
}

const orbit = (checkout: string) =>
  visit(checkout, 'site/?scene=head', async (page) => {
    await page.waitForFunction(() => /^[1-9].* sample/.test(document.querySelector('.status')?.textContent ?? ''));
    const [x, y] = [WINDOW.width / 4, WINDOW.height / 2];
    await page.mouse.move(x, y);
    await page.mouse.down();
    await page.evaluate(countFrames, x, y, ORBIT_SECONDS.warmUp);
    return page.evaluate(countFrames, x, y, ORBIT_SECONDS.counted);
  });

export async function run([runs = '3']: string[]): Promise<void> {
  const sides = [firstRelease(), ROOT].map((checkout) => ({ checkout, runs: [] as number[][] }));
  for (let run = 0; run < Number(runs); run++)
    for (const side of sides) {
      const [seconds, { rate, width }] = [await smokeSeconds(side.checkout), await orbit(side.checkout)];
      side.runs.push([seconds, rate, width]);
    }
  const { width, height, samples } = SMOKE.render;
  const rows = [
    `smoke, ${width} × ${height}, ${samples} samples: seconds`,
    `head in an orbit, ${WINDOW.width} × ${WINDOW.height}: frames a second`,
    'head in an orbit: width of the last frame',
  ].map((name, column) => {
    const [before, now] = sides.map((side) => rounded(median(side.runs.map((figures) => figures[column]))));
    return [name, { '0.1.0': before, now }];
  });
  console.table(Object.fromEntries(rows));
}
