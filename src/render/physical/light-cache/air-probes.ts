import type { Kernel } from '../../../gpu/kernel.ts';
import type { Bindings } from '../../../gpu/shader.ts';
import { PARTS, type CacheStep } from './walk-queue.ts';

/** Eight of `AirProbe` in wgsl/light_cache/air_probes.wgsl. */
export const AIR_PROBES_BYTES = 8 * 80;
const FIRST_CACHED = 4;

/** `average` is wgsl/light_cache/average_probes.wgsl. `bindings` has all that it and the walks need of the cache. */
export const airProbesStep = (count: number, average: Kernel, bindings: Bindings): CacheStep => ({
  walks: {
    cells: { size: [1, 1, 1], first: 0 },
    part: PARTS.airProbes,
    index: 0,
    count,
    firstCached: FIRST_CACHED,
    keptFraction: 0,
  },
  bindings,
  finish: (scene) => average.run({ ...scene, ...bindings, walkCount: count }, [1]),
});
