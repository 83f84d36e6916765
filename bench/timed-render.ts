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

/** Seconds of the processor, in all threads, and by the clock. */
export interface Times {
  readonly cpu: number;
  readonly wall: number;
}

export async function timed(work: () => Promise<unknown>): Promise<Times> {
  const [usage, start] = [process.cpuUsage(), performance.now()];
  await work();
  const { user, system } = process.cpuUsage(usage);
  return { cpu: (user + system) / 1e6, wall: (performance.now() - start) / 1000 };
}

const REPEATS = 3;

/** Of several runs with different seeds. The first is left out, since it has the compiling. */
export async function quickestOf<T>(
  prepare: (seed: number) => Promise<T>,
  work: (prepared: T) => Promise<unknown>,
): Promise<Times> {
  const times = [];
  for (let seed = 0; seed <= REPEATS; seed++) {
    const prepared = await prepare(seed);
    times.push(await timed(() => work(prepared)));
  }
  return times.slice(1).sort((a, b) => a.cpu - b.cpu)[0];
}
