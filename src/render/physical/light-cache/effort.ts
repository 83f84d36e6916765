// How much work the light cache gets. It goes by how often light scatters, and so keeps to about the time of one final
// sample at 960 × 540.
import type { Budget } from '../../../gpu/budget.ts';

export interface FluenceEffort {
  /** The cube root of the number of cells. */
  readonly across: number;
  readonly iterations: number;
  /** The vertex at which a walk ends. */
  readonly firstCached: number;
}

export interface SourceEffort {
  readonly across: number;
  readonly batches: number;
  readonly batchSize: number;
  readonly firstCached: number;
}

export interface Effort {
  /** Left out where the coarse one will do. */
  readonly fluence?: FluenceEffort;
  readonly source: SourceEffort;
}

export const MOST_BATCH_SIZE = 2 ** 15;
export const COARSE_FLUENCE: FluenceEffort = { across: 7, iterations: 16, firstCached: 12 };
const MIDDLING_FLUENCE: FluenceEffort = { across: 20, iterations: 32, firstCached: 6 };
export const FINEST_FLUENCE: FluenceEffort = { across: 32, iterations: 48, firstCached: 12 };

/** Scatterings up to which a medium is thin, and from which it is thick. */
const [THIN, THICK] = [2.5, 12];

/** For one frame of a drag, so a faster device gets more walks. */
export const draftSource = ({ firstLanes }: Budget): SourceEffort => ({
  across: 12,
  batches: 1,
  batchSize: Math.min(8 * firstLanes, 2 ** 14),
  firstCached: 6,
});

/** `scatterings` is about how many a path has in the isotropic similar medium. */
export function fullEffort(scatterings: number): Effort {
  if (scatterings <= THIN) return { source: { across: 16, batches: 1, batchSize: MOST_BATCH_SIZE, firstCached: 3 } };
  const reach = Math.sqrt(scatterings);
  const source = {
    across: scatterings < THICK ? 24 : 32,
    batches: Math.min(Math.round(6 * reach), 36),
    batchSize: MOST_BATCH_SIZE,
    // A walk should get about as far as a cell of the fluence is deep.
    firstCached: Math.min(Math.max(Math.round(2 * reach - 2), 3), 40),
  };
  return { fluence: scatterings < THICK ? MIDDLING_FLUENCE : FINEST_FLUENCE, source };
}
