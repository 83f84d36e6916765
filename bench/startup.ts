// The time to a first picture, of the page and of the command, beside release 0.1.0. Argument: the command's volume.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { generateVolume } from '../src/volume/built-in/index.ts';
import { loadBrowserSupport, type BrowserSupport } from './browser-support.ts';
import { fieldOf } from './cycles/blender.ts';
import { encodeVdb } from './cycles/write-vdb.ts';
import { median, rounded } from './error.ts';
import { firstRelease, ROOT } from './release.ts';

/** The first scene of release 0.1.0, so that both sides show the same. */
const SCENE = 'cloud';
const RUNS = 5;

/** Runs in the page, before its own code. The live picture counts once the GPU has drawn it. */
function watchPage(): void {
  const times: Record<string, number> = {};
  const note = (name: string) => void (times[name] ??= performance.now() / 1000);
  Object.assign(globalThis, { times });
  const { getCurrentTexture } = GPUCanvasContext.prototype;
  GPUCanvasContext.prototype.getCurrentTexture = function () {
    const queue = this.getConfiguration()?.device.queue;
    queueMicrotask(() => void queue?.onSubmittedWorkDone().then(() => ['any picture', 'live picture'].forEach(note)));
    return getCurrentTexture.call(this);
  };
  new MutationObserver(() => document.querySelector('.face-switch') && note('controls')).observe(document, {
    childList: true,
    subtree: true,
  });
  document.addEventListener('load', ({ target }) => (target as Element).matches('img') && note('any picture'), true);
}

/** In a new browser, so that nothing is cached. */
async function timePage(support: BrowserSupport, checkout: string): Promise<Record<string, number>> {
  const [server, browser] = await Promise.all([
    support.serveFolder(join(checkout, 'dist/site')),
    support.launchBrowser(),
  ]);
  try {
    const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
    await page.addInitScript(watchPage);
    await page.goto(`${server.url}?scene=${SCENE}`, { waitUntil: 'commit' });
    const ready = `Object.keys(globalThis.times ?? {}).length === 3 && times`;
    return await (
      await page.waitForFunction<Record<string, number>>(ready, null, { polling: 250, timeout: 120_000 })
    ).jsonValue();
  } finally {
    await Promise.all([browser.close(), server.close()]);
  }
}

function timeCommand(checkout: string, volume: string, work: string, cache: string): number {
  const picture = ['--output', join(work, 'tiny.png'), '--size', '64x36', '--samples', '1', '--quiet'];
  const env = { ...process.env, XDG_CACHE_HOME: cache };
  const start = performance.now();
  execFileSync(process.execPath, [join(checkout, 'dist/cli/main.js'), 'render', volume, ...picture], {
    env,
    stdio: 'ignore',
  });
  return (performance.now() - start) / 1000;
}

async function builtInSmoke(work: string): Promise<string> {
  const { grids } = await generateVolume({ name: 'smoke', seed: 1, time: 0 });
  writeFileSync(join(work, 'smoke.vdb'), encodeVdb([fieldOf('density', grids[0])]));
  return join(work, 'smoke.vdb');
}

export async function run([file]: string[]): Promise<void> {
  const support = await loadBrowserSupport();
  const checkouts = [firstRelease(), ROOT];
  const work = mkdtempSync(join(tmpdir(), 'tyndall-bench-startup-'));
  const times = new Map<string, number[][]>();
  const note = (name: string, side: number, seconds: number) => {
    times.set(name, times.get(name) ?? [[], []]);
    times.get(name)?.[side].push(seconds);
  };
  try {
    const volume = file ? resolve(file) : await builtInSmoke(work);
    for (let run = 0; run < RUNS; run++)
      for (const [side, checkout] of checkouts.entries()) {
        const cache = mkdtempSync(join(work, 'cache-'));
        note('command, first run ever', side, timeCommand(checkout, volume, work, cache));
        note('command, later runs', side, timeCommand(checkout, volume, work, cache));
        for (const [name, seconds] of Object.entries(await timePage(support, checkout)))
          note(`page, ${name}`, side, seconds);
      }
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
  const rows = [...times].map(([name, sides]) => {
    const [before, now] = sides.map(median);
    return [name, { '0.1.0, seconds': rounded(before), 'now, seconds': rounded(now), ratio: rounded(now / before) }];
  });
  console.table(Object.fromEntries(rows));
}
