// <tyndall-viewer> on a pyramid of 16 GiB that a local server makes as it is asked. Argument: the budget in MiB.
import { mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { decode } from 'fast-png';
import type { Page } from 'playwright-core';
import type { TyndallViewer } from '../src/library/viewer.ts';
import { srgbToLinear } from '../src/optics/srgb.ts';
import type { SceneInput } from '../src/scene/scene.ts';
import { loadBrowserSupport } from './browser-support.ts';
import { mean, rounded } from './error.ts';
import { ROOT } from './release.ts';
import { fillRow, SIDE, valueAt } from './streaming/specimen.ts';

interface Server {
  readonly url: string;
  readonly bytes: number;
  close(): Promise<void>;
}

const [loadPyramidSupport] = Object.values(
  import.meta.glob<{
    halvings(levels: number): number[][];
    pyramidOf(description: object): { bytes: number };
    servePyramids(pyramids: object): Promise<Server>;
  }>('../tests/support/pyramid.ts'),
);

const WINDOW = { width: 320, height: 200 };
const MIB = 2 ** 20;
const CENTRE = SIDE / 2;
const ORBIT_STOPS = 8;
const PIXELS_PER_VOXEL = 4;
const TIMEOUT = 1_200_000;

const PAGE = `<!doctype html><body style="margin: 0"><script type="module" src="lib/viewer.js"></script>
  <tyndall-viewer style="width: ${WINDOW.width}px; height: ${WINDOW.height}px"></tyndall-viewer>`;

interface Watched {
  /** Of the textures that hold voxels or lead to them. */
  voxelBytes: number;
  onPicture?: () => void;
}

/** Runs in the page, before its own code. */
function watchPage(): void {
  const watched: Watched = Object.assign(globalThis, { voxelBytes: 0 });
  const { createTexture } = GPUDevice.prototype;
  GPUDevice.prototype.createTexture = function (descriptor) {
    const texture = createTexture.call(this, descriptor);
    const { label, format, width, height, depthOrArrayLayers, destroy } = texture;
    if (!/^(tile|voxel) /.test(label)) return texture;
    const [, components = '', bits = ''] = /^([rgba]+)(\d+)/.exec(format) ?? [];
    const bytes = (width * height * depthOrArrayLayers * components.length * Number(bits)) / 8;
    watched.voxelBytes += bytes;
    return Object.assign(texture, { destroy: () => ((watched.voxelBytes -= bytes), destroy.call(texture)) });
  };
  const { getCurrentTexture } = GPUCanvasContext.prototype;
  GPUCanvasContext.prototype.getCurrentTexture = function () {
    watched.onPicture?.();
    return getCurrentTexture.call(this);
  };
}

/** Resolves when the picture has all its tiles and samples. */
const show = (page: Page, scene: object) =>
  page.locator('tyndall-viewer').evaluate(
    (viewer: TyndallViewer, given) =>
      new Promise<void>((resolve, reject) => {
        viewer.addEventListener('converged', () => resolve(), { once: true });
        viewer.setScene(given as SceneInput).catch(reject);
      }),
    scene,
    { timeout: TIMEOUT },
  );

/** The mean difference of a picture of one slice from each of the two finest levels, in the file's values. */
async function zoomIn(page: Page, whole: SceneInput, path: string): Promise<number[]> {
  const [x, y, z] = [CENTRE - 0.5, CENTRE - 0.5, CENTRE];
  const window: [number, number] = [0, 50_000];
  const height = WINDOW.height / PIXELS_PER_VOXEL;
  const transferFunction = { color: [[0, 1, 1, 1]], opacity: window.map((value, i) => [value, i]) };
  await show(page, {
    camera: { type: 'orthographic', position: [x, y, 3 * SIDE], target: [x, y, z], height },
    volumes: [{ source: { type: 'file', path }, transferFunction }],
    clip: { box: { min: [0, 0, z - 0.4], max: [SIDE, SIDE, z + 0.4] } },
    render: { ...whole.render, mode: 'mip', background: 0, visualization: { filter: 'nearest', window } },
  });
  const { data, channels } = decode(await page.screenshot());
  return [0, 1].map((level) => {
    const errors: number[] = [];
    for (let row = 1; row < WINDOW.height; row += PIXELS_PER_VOXEL)
      for (let column = 1; column < WINDOW.width; column += PIXELS_PER_VOXEL) {
        const [right, up] = [column - WINDOW.width / 2, WINDOW.height / 2 - row].map((n) => n / PIXELS_PER_VOXEL);
        const seen = window[1] * srgbToLinear(data[channels * (row * WINDOW.width + column)] / 255);
        errors.push(Math.abs(seen - valueAt(Math.round(x + right), Math.round(y + up), z, level)));
      }
    return mean(errors);
  });
}

async function orbit(page: Page, whole: SceneInput, server: Server) {
  const session = await page.context().newCDPSession(page);
  const stops = [];
  for (let stop = 0; stop < ORBIT_STOPS; stop++) {
    const angle = (2 * Math.PI * stop) / ORBIT_STOPS;
    const position = [CENTRE + 1100 * Math.sin(angle), CENTRE, CENTRE + 1100 * Math.cos(angle)];
    const [before, start] = [server.bytes, performance.now()];
    await show(page, { ...whole, camera: { position, target: [CENTRE, CENTRE, CENTRE], fov: 35 } });
    const seconds = (performance.now() - start) / 1000;
    await session.send('HeapProfiler.collectGarbage');
    const { usedSize, backingStorageSize } = await session.send('Runtime.getHeapUsage');
    stops.push({
      degrees: Math.round((180 * angle) / Math.PI),
      'read, MiB': rounded((server.bytes - before) / MIB),
      'GPU, MiB': rounded((await page.evaluate<number>('voxelBytes')) / MIB),
      'page, MiB': rounded((usedSize + backingStorageSize) / MIB),
      seconds: rounded(seconds),
    });
  }
  return stops;
}

export async function run([budget = '64']: string[]): Promise<void> {
  const [support, { halvings, pyramidOf, servePyramids }] = [await loadBrowserSupport(), await loadPyramidSupport()];
  const pyramid = pyramidOf({ size: [SIDE, SIDE, SIDE], factors: halvings(6), chunk: [64, 64, 64], fillRow });
  const site = mkdtempSync(join(tmpdir(), 'tyndall-streaming-'));
  writeFileSync(join(site, 'index.html'), PAGE);
  symlinkSync(join(ROOT, 'dist/lib'), join(site, 'lib'), 'junction');
  const [server, pages, browser] = await Promise.all([
    servePyramids({ 'foam.zarr': pyramid }),
    support.serveFolder(site),
    support.launchBrowser(),
  ]);
  try {
    const page = await browser.newPage({ viewport: WINDOW });
    await page.addInitScript(watchPage);
    const first = new Promise<number>((resolve) => void page.exposeFunction('onPicture', () => resolve(server.bytes)));
    await page.goto(pages.url);
    const path = `${server.url}foam.zarr`;
    const whole: SceneInput = {
      volumes: [{ source: { type: 'file', path } }],
      render: { mode: 'isosurface', samples: 1, streamingMemory: Number(budget), visualization: { isovalue: 24_000 } },
    };
    await show(page, whole);
    console.log(`The finest level has ${pyramid.bytes / 2 ** 30} GiB, and the budget is ${budget} MiB.`);
    console.log(`The first picture came after ${rounded((await first) / 1e6)} MB.`);
    console.log(`The whole volume was sharp after ${rounded(server.bytes / 1e6)} MB.`);
    const before = server.bytes;
    const [own, next] = (await zoomIn(page, whole, path)).map(rounded);
    console.log(`Zooming in on a slice took ${rounded((server.bytes - before) / 1e6)} MB more.`);
    console.log(
      `Its voxels differ from the finest level's by ${own} on average, and from the next level's by ${next}.`,
    );
    console.table(await orbit(page, whole, server));
  } finally {
    await Promise.all([browser.close(), pages.close(), server.close()]);
    rmSync(site, { recursive: true });
  }
}
