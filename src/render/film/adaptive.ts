// Adaptive sampling: wgsl/film/finish.wgsl.
import type { Gpu } from '../../gpu/gpu.ts';
import type { Film } from './film.ts';

/** No variance from fewer samples is trusted. */
const FIRST_JUDGEMENT = 16;
/** In darker pixels, an error is taken relative to this luminance. */
const DARKEST_THAT_COUNTS = 0.1;

/** The next count above `samples` at which noise is judged. They are fixed, so that equal renders stop alike. */
export function nextJudgement(samples: number): number {
  let count = FIRST_JUDGEMENT;
  while (count <= samples) count += Math.max(FIRST_JUDGEMENT / 2, Math.floor(count / 3));
  return count;
}

/** Stops sampling wherever the relative error is down to `error`. Returns whether that is everywhere. */
export async function finishCleanPixels(gpu: Gpu, film: Film, error: number): Promise<{ isClean: Promise<boolean> }> {
  const kernel = await gpu.kernel('film/finish');
  const { width, height } = film.region;
  const unfinished = gpu.storage('unfinished pixels', 4);
  kernel.run({ ...film.bindings, goal: { error, floor: DARKEST_THAT_COUNTS }, unfinished }, [width / 8, height / 8]);
  const isClean = gpu.read(unfinished).then((bytes) => new Uint32Array(bytes)[0] === 0);
  unfinished.destroy();
  return { isClean };
}
