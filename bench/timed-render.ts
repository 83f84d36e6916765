import type { LoadedScene } from '../src/load/assets.ts';
import type { Renderer, View } from '../src/render/renderer.ts';

/** The seconds hold all precomputation, but no uploading or compiling. */
export async function timedRender(
  renderer: Renderer,
  loaded: LoadedScene,
  view?: View,
): Promise<{ pixels: Float32Array; seconds: number }> {
  const clock = () => performance.now() / 1000 - renderer.gpu.counters.loadSeconds;
  const start = clock();
  await renderer.setScene(loaded, view);
  while (!renderer.converged) await renderer.advance({ seconds: 0.25 });
  const { pixels } = await renderer.read();
  return { pixels, seconds: clock() - start };
}
