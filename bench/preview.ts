// The preview's error and cost. The arguments are as for bench/cycles.ts; G=0.3,0.9 also tries other phase functions.
import type { Gpu } from '../src/gpu/gpu.ts';
import type { LoadedScene } from '../src/load/assets.ts';
import { Renderer } from '../src/render/renderer.ts';
import type { RenderSettings } from '../src/scene/render-settings.ts';
import { forEachCase, renderCase } from './cases.ts';
import { mean, median, rounded } from './error.ts';
import { timedRender } from './timed-render.ts';

const SIZE = { width: 192, height: 128 };
const BLOCK = 4;
/** For each of two halves of the final picture, whose difference tells its own noise. */
const FINAL_SAMPLES = 32;
/** Blocks that the volume covers less than this are left out. */
const LEAST_ALPHA = 0.05;
const FRAMES = 9;

/** The mean of some channels in each block. */
function blockMeans(pixels: Float32Array, channels: readonly number[]): number[] {
  const across = SIZE.width / BLOCK;
  const means = new Array<number>((across * SIZE.height) / BLOCK).fill(0);
  for (let y = 0; y < SIZE.height; y++)
    for (let x = 0; x < SIZE.width; x++)
      for (const channel of channels)
        means[Math.floor(y / BLOCK) * across + Math.floor(x / BLOCK)] += pixels[4 * (y * SIZE.width + x) + channel];
  return means.map((sum) => sum / (BLOCK * BLOCK * channels.length));
}

async function errorOf(gpu: Gpu, loaded: LoadedScene) {
  const shared = { ...SIZE, background: 'transparent' } as const;
  const render = () => renderCase(gpu, loaded, { ...shared, samples: 1, quality: 'preview', denoise: true });
  // A software adapter compiles a kernel when it first runs.
  const preview = await render().then(render);
  const half = async (seed: number) =>
    (await renderCase(gpu, loaded, { ...shared, samples: FINAL_SAMPLES, seed })).pixels;
  const halves = [await half(1), await half(2)];
  const alphas = blockMeans(halves[0], [3]);
  const [ours, a, b] = [preview.pixels, ...halves].map((pixels) =>
    blockMeans(pixels, [0, 1, 2]).filter((_, block) => alphas[block] >= LEAST_ALPHA),
  );
  const level = (mean(a) + mean(b)) / 2;
  const squares = mean(ours.map((value, i) => (value - a[i]) * (value - b[i])));
  return {
    'error of the mean, %': rounded(100 * (mean(ours) / level - 1)),
    'rms in blocks, %': rounded((100 * Math.sqrt(Math.max(squares, 0))) / level),
    'seconds to the first picture': rounded(preview.seconds),
  };
}

/** In an orbit, once the first frame is done. */
async function frameSeconds(gpu: Gpu, { scene, assets }: LoadedScene, settings: Partial<RenderSettings>) {
  const renderer = new Renderer(gpu);
  const render = { ...scene.render, width: 480, height: 270, samples: 1, ...settings };
  const seconds: number[] = [];
  for (let frame = 0; frame <= FRAMES; frame++) {
    const [x, y, z] = scene.camera.position;
    const camera = { ...scene.camera, position: [x, y + 1e-3 * frame * Math.hypot(x, z), z] as const };
    seconds.push((await timedRender(renderer, { assets, scene: { ...scene, camera, render } })).seconds);
  }
  await renderer.dispose();
  return median(seconds.slice(1));
}

async function measure(gpu: Gpu, loaded: LoadedScene) {
  const error = await errorOf(gpu, loaded);
  const final = await renderCase(gpu, loaded, { width: 960, height: 540, samples: 1 });
  const preview = await frameSeconds(gpu, loaded, { quality: 'preview', denoise: true });
  const composite = await frameSeconds(gpu, loaded, { mode: 'composite' });
  return {
    ...error,
    'one final sample at 960 × 540': rounded(final.seconds),
    'a frame of 480 × 270': rounded(preview),
    '÷ a composite frame': rounded(preview / composite),
  };
}

function withG(loaded: LoadedScene, g: number): LoadedScene {
  const phase = { type: 'henyey-greenstein', g } as const;
  const volumes = loaded.scene.volumes.map((volume) => ({ ...volume, medium: { ...volume.medium, phase } }));
  return { ...loaded, scene: { ...loaded.scene, volumes } };
}

export async function run(args: string[]): Promise<void> {
  const others = process.env.G?.split(',').map(Number) ?? [];
  await forEachCase(args, async (gpu, scene) => {
    const columns: Record<string, object> = { 'its own g': await measure(gpu, scene) };
    for (const g of others) columns[`g = ${g}`] = await measure(gpu, withG(scene, g));
    console.table(columns);
  });
}
