// Adaptive sampling: wgsl/film/convergence.wgsl.
import type { Gpu } from '../../gpu/gpu.ts';
import type { Film } from './film.ts';

/** No variance from fewer samples is trusted. */
const FIRST_TEST = 16;
/** In darker pixels, an error is taken relative to this luminance. */
const MIN_LUMINANCE = 0.1;

/** The next count above `samples` at which convergence is tested. They are fixed, so that equal renders stop alike. */
export function nextConvergenceTest(samples: number): number {
  let count = FIRST_TEST;
  while (count <= samples) count += Math.max(FIRST_TEST / 2, Math.floor(count / 3));
  return count;
}

/** Stops sampling wherever the relative error is down to `error`. Returns whether that is everywhere. */
export async function testConvergence(gpu: Gpu, film: Film, error: number): Promise<{ isConverged: Promise<boolean> }> {
  const kernel = await gpu.kernel('film/convergence');
  const { width, height } = film.region;
  const unfinished = gpu.storage('unfinished pixels', 4);
  kernel.run({ ...film.bindings, tolerance: { error, floor: MIN_LUMINANCE }, unfinished }, [width / 8, height / 8]);
  const isConverged = gpu.read(unfinished).then((bytes) => new Uint32Array(bytes)[0] === 0);
  unfinished.destroy();
  return { isConverged };
}
