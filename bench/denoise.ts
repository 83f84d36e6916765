// The denoised picture at 16 samples beside the plain one at 256, on rows spread evenly over a 960 × 540 frame.
// Arguments are scene files, which replace the built-in scenes.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openNodeGpu } from '../src/node/adapter.ts';
import { DiskHost } from '../src/node/disk-host.ts';
import type { LoadedScene } from '../src/load/assets.ts';
import { AssetLoader } from '../src/load/loader.ts';
import type { Region } from '../src/render/film/film.ts';
import { Renderer } from '../src/render/renderer.ts';
import { parseSceneFile } from '../src/scene/parse.ts';
import { mean, meanOver, relativeMse, relativeSpread, rounded, type Trial } from './error.ts';
import { timedRender } from './timed-render.ts';

const SCENES = ['cloud', 'backlit-smoke', 'campfire', 'cinematic-head'];
const FRAME = { width: 960, height: 540 };
const ROWS = Array.from({ length: 18 }, (_, i) => 15 + 30 * i);
const SEEDS = [1, 2, 3];

/** The `ROWS` that lie in these regions. */
async function renderRows(
  renderer: Renderer,
  loaded: LoadedScene,
  settings: { samples: number; seed: number; denoise: boolean },
  regions: Region[],
): Promise<Trial> {
  const scene = { ...loaded.scene, render: { ...loaded.scene.render, ...settings } };
  const rowLength = 4 * FRAME.width;
  const rows = new Float32Array(rowLength * ROWS.length);
  let seconds = 0;
  for (const region of regions) {
    const timed = await timedRender(renderer, { ...loaded, scene }, { ...FRAME, region });
    seconds += timed.seconds;
    ROWS.forEach((y, i) => {
      const row = y - region.y;
      if (row >= 0) rows.set(timed.pixels.subarray(row * rowLength, (row + 1) * rowLength), i * rowLength);
    });
  }
  return { samples: settings.samples, seconds, pixels: rows };
}

async function measure(renderer: Renderer, path: string) {
  const loaded = await new AssetLoader(new DiskHost(dirname(path))).load(parseSceneFile(path, readFileSync(path)));
  const [whole, rows] = [[{ x: 0, y: 0, ...FRAME }], ROWS.map((y) => ({ x: 0, y, width: FRAME.width, height: 1 }))];
  const denoised: Trial[] = [];
  const plain: Trial[] = [];
  for (const seed of SEEDS) {
    denoised.push(await renderRows(renderer, loaded, { samples: 16, seed: seed + SEEDS.length, denoise: true }, whole));
    plain.push(await renderRows(renderer, loaded, { samples: 256, seed, denoise: false }, rows));
  }
  const reference = plain[0].pixels.map((_, i) => mean(plain.map(({ pixels }) => pixels[i])));
  const plainError = relativeSpread(plain, reference);
  // Less the reference's own noise, which is independent of the denoised pictures'.
  const denoisedError = relativeMse(denoised, reference) - plainError / SEEDS.length;
  const denoisedMean = meanOver(reference, (i) => mean(denoised.map(({ pixels }) => pixels[i])));
  return {
    'relative MSE, denoised 16': rounded(denoisedError),
    'plain 256': rounded(plainError),
    'ratio (at most 1)': rounded(denoisedError / plainError),
    'mean, % off': rounded(100 * (denoisedMean / meanOver(reference, (i) => reference[i]) - 1)),
    'seconds, denoised 16': rounded(mean(denoised.map(({ seconds }) => seconds))),
  };
}

export async function run(args: string[]): Promise<void> {
  const paths = args.length > 0 ? args : SCENES.map((name) => join(import.meta.dirname, `../scenes/${name}.json`));
  const opened = await openNodeGpu();
  const renderer = new Renderer(opened.gpu);
  try {
    const rows: Record<string, object> = {};
    for (const path of paths) rows[basename(path, '.json')] = await measure(renderer, path);
    console.log(`Denoising on ${opened.gpu.name}`);
    console.table(rows);
  } finally {
    await renderer.dispose();
    opened.close();
  }
}
