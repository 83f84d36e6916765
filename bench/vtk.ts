// A shaded frame of a scan beside vtk.js in one Chromium: the same size, step length, transfer function and light, from
// several sides. Arguments: words that a case's title must hold, and --pixels N for the picture's side.
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Browser } from 'playwright-core';
import { build } from 'vite';
import { length } from '../src/base/vector.ts';
import { filesAt } from '../src/node/disk.ts';
import { encodePng } from '../src/formats/images/png.ts';
import { readVolume } from '../src/formats/registry.ts';
import type { Transfer } from '../src/optics/transfer-function.ts';
import { TRANSFER_PRESETS } from '../src/optics/transfer-presets.ts';
import { generateVolume } from '../src/volume/built-in/index.ts';
import type { DenseGrid } from '../src/volume/grid.ts';
import { toDense } from '../src/volume/voxels.ts';
import { loadBrowserSupport } from './browser-support.ts';
import type { Outcome, Trial } from './vtk/trial.ts';

const FOLDER = join(tmpdir(), 'tyndall-bench-vtk');
const BONSAI = join(import.meta.dirname, '../../shared/volumes/nifti/bonsai.nii.gz');
const FRAMES = 3;

const TREE: Transfer = {
  color: [
    [40, 0.2, 0.6, 0.1],
    [70, 0.4, 0.6, 0.1],
    [110, 0.7, 0.45, 0.25],
  ],
  opacity: [
    [30, 0],
    [50, 0.3],
    [150, 0.8],
  ],
  unitDistance: 1,
};

const head = () => generateVolume({ name: 'head', seed: 1, resolution: 256, time: 0 });
const bonsai = async () => (existsSync(BONSAI) ? readVolume(await filesAt(BONSAI)) : undefined);

const CASES = [
  { title: 'bonsai', load: bonsai, transfer: TREE },
  { title: 'head-bone', load: head, transfer: TRANSFER_PRESETS['ct-bone'].transfer },
  { title: 'head-skin-and-bone', load: head, transfer: TRANSFER_PRESETS['ct-skin-and-bone'].transfer },
];

function voxelsOf({ values, slope, intercept }: DenseGrid) {
  if (slope === 1 && intercept === 0 && (values instanceof Uint8Array || values instanceof Int16Array))
    return { values, type: values instanceof Uint8Array ? 'uint8' : 'int16' } as const;
  return { values: Float32Array.from(values, (value) => value * slope + intercept), type: 'float32' } as const;
}

async function compare(browser: Browser, url: string, trial: Trial): Promise<Outcome[]> {
  const page = await browser.newPage();
  await page.goto(url);
  const outcomes = await page.evaluate(async (given) => JSON.stringify(await window.compare(given)), trial);
  await page.close();
  return JSON.parse(outcomes) as Outcome[];
}

const mean = (numbers: readonly number[]) => numbers.reduce((a, b) => a + b) / numbers.length;

function report(title: string, { size, pixels }: Trial, [tyndall, vtk]: Outcome[]) {
  for (const [name, { picture }] of Object.entries({ tyndall, vtk })) {
    const opaque = Uint8ClampedArray.from(picture, (byte, i) => (i % 4 === 3 ? 255 : byte));
    writeFileSync(join(FOLDER, `${title}-${name}.png`), encodePng({ width: pixels, height: pixels, pixels: opaque }));
  }
  const brightness = ({ picture }: Outcome) => mean(picture.filter((_, i) => i % 4 < 3));
  return {
    scan: `${title}, ${size.join('×')}`,
    'Tyndall, ms': Math.round(mean(tyndall.milliseconds)),
    'vtk.js, ms': Math.round(mean(vtk.milliseconds)),
    'frame rate ratio': Number((mean(vtk.milliseconds) / mean(tyndall.milliseconds)).toFixed(1)),
    'brightness ratio': Number((brightness(tyndall) / brightness(vtk)).toFixed(2)),
  };
}

export async function run(args: string[]): Promise<void> {
  const options = { pixels: { type: 'string', default: '256' } } as const;
  const { values: flags, positionals: words } = parseArgs({ args, options, allowPositionals: true });
  const support = await loadBrowserSupport();
  const browser = await support.launchBrowser().catch(() => undefined);
  if (!browser) return console.log('Skipped: no Chromium could be started.');
  const outDir = join(FOLDER, 'site');
  mkdirSync(outDir, { recursive: true });
  const server = await support.serveFolder(outDir);
  try {
    const root = join(import.meta.dirname, 'vtk');
    await build({ root, base: './', configFile: false, logLevel: 'error', build: { outDir, emptyOutDir: true } });
    const rows = [];
    for (const { title, load, transfer } of CASES.filter(({ title }) => words.every((word) => title.includes(word)))) {
      const volume = await load();
      if (!volume) {
        console.log(`Skipped ${title}: its file is not there.`);
        continue;
      }
      const grid = toDense(volume.grids[0]);
      const { values, type } = voxelsOf(grid);
      writeFileSync(join(outDir, 'voxels'), values);
      const spacing = length(grid.indexToWorld.axes[0]);
      const trial = { size: grid.size, spacing, type, transfer, pixels: Number(flags.pixels), frames: FRAMES };
      rows.push(report(title, trial, await compare(browser, server.url, trial)));
    }
    console.table(rows);
    console.log(`${flags.pixels} × ${flags.pixels} pixels. Both renderers' pictures are in ${FOLDER}.`);
  } finally {
    await browser.close();
    await server.close();
    rmSync(outDir, { recursive: true });
  }
}
