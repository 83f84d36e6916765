// The denoised picture at 16 samples beside the plain one at 256, on a strip across the middle of a 960 × 540 frame.
// Arguments are scene files, which replace the built-in scenes.
import { readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { openNodeGpu } from '../src/cli/adapter.ts';
import { DiskHost } from '../src/cli/disk-host.ts';
import type { LoadedScene } from '../src/load/assets.ts';
import { SceneLoader } from '../src/load/loader.ts';
import { DENOISE_MARGIN } from '../src/render/film/denoiser.ts';
import { Renderer } from '../src/render/renderer.ts';
import { parseSceneFile } from '../src/scene/parse.ts';

const SCENES = ['cloud', 'backlit-smoke', 'campfire', 'cinematic-head'];
const FRAME = { width: 960, height: 540 };
const STRIP = { y: 256, height: 16 };

/** The strip's red, green and blue. */
async function renderStrip(renderer: Renderer, loaded: LoadedScene, samples: number, seed: number, denoise = false) {
  const margin = denoise ? DENOISE_MARGIN : 0;
  const region = { x: 0, y: STRIP.y - margin, width: FRAME.width, height: STRIP.height + 2 * margin };
  const scene = { ...loaded.scene, render: { ...loaded.scene.render, samples, seed, denoise } };
  await renderer.setScene({ ...loaded, scene }, { ...FRAME, region });
  while (!renderer.converged) await renderer.advance({ seconds: 0.2 });
  const { pixels } = await renderer.read();
  const row = 4 * FRAME.width;
  return pixels.subarray(margin * row, (margin + STRIP.height) * row).filter((_, i) => i % 4 < 3);
}

const mean = (values: Float32Array) => values.reduce((sum, value) => sum + value, 0) / values.length;

async function measure(renderer: Renderer, path: string) {
  const loaded = await new SceneLoader(new DiskHost(dirname(path))).load(parseSceneFile(path, readFileSync(path)));
  const denoised = await renderStrip(renderer, loaded, 16, 0, true);
  const [a, b] = [await renderStrip(renderer, loaded, 256, 1), await renderStrip(renderer, loaded, 256, 2)];
  const relative = (error: (i: number) => number) =>
    mean(a.map((_, i) => error(i) / (((a[i] + b[i]) / 2) ** 2 + 0.01)));
  // The noise of two independent references cancels in the product of the differences from them.
  const denoisedError = relative((i) => (denoised[i] - a[i]) * (denoised[i] - b[i]));
  const plainError = relative((i) => (a[i] - b[i]) ** 2 / 2);
  return {
    'relative MSE, denoised 16': Number(denoisedError.toPrecision(3)),
    'plain 256': Number(plainError.toPrecision(3)),
    'ratio (at most 1)': Number((denoisedError / plainError).toFixed(2)),
    'mean, % off': Number((100 * ((2 * mean(denoised)) / (mean(a) + mean(b)) - 1)).toFixed(2)),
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
