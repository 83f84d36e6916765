import { expect, test } from 'vitest';
import { ProgressiveRenderer } from '../../src/library/viewport/progressive-renderer.ts';

/** Whether a picture would be shown once this many samples have been submitted. */
function isShownAt(mode, expected) {
  const progressive = new ProgressiveRenderer({ expected, converged: false });
  return Object.assign(progressive, { loaded: { scene: { render: { mode, samples: 16 } } }, stale: true })
    .hasUnshownSamples;
}

test('a ray-marched picture waits for its last tiles, and a path-traced one not for its last paths', () => {
  expect([0.99, 1].map((samples) => isShownAt('composite', samples))).toEqual([false, true]);
  expect([1.9, 1.99].map((samples) => isShownAt('single-scattering', samples))).toEqual([false, true]);
});
