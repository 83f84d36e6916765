/** With no time limit, a batch has about this many paths. The last long paths of a small one waste the device. */
const FEWEST_PATHS = 2 ** 20;
const MOST_PATHS = 2 ** 23;

/** Adaptive sampling trusts no variance from fewer samples. */
export const SAMPLES_BEFORE_JUDGING = 16;

/**
 * The samples a pixel for the next batch, when the film has `done`. Batches double, so that the first picture comes
 * soon; on the way to a `noise` level they grow more slowly, so as not to overshoot it. `affordable` is how many
 * there is time for; without it the sizes, and so the rounding of the sums, are the same on every run.
 */
export function nextBatchSize(done: number, pixels: number, noise?: number, affordable?: number): number {
  const natural = noise
    ? Math.max(done / 3, affordable === undefined ? SAMPLES_BEFORE_JUDGING / 2 : 1)
    : Math.max(done, affordable === undefined ? FEWEST_PATHS / pixels : 1);
  return Math.max(1, Math.floor(Math.min(natural, MOST_PATHS / pixels, affordable ?? Infinity)));
}
