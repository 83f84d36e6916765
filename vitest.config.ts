import { defineConfig } from 'vitest/config';

/** These would take `npm test` beyond ten minutes on two cores. `npm run test:long` runs them. */
export const LONG_TESTS = [
  'tests/app/device-test.test.ts',
  'tests/cli/{earlier-builds,slurm}.test.ts',
  'tests/formats/fuzz.test.ts',
  'tests/library/three.test.ts',
  'tests/physical/random-scenes.test.ts',
  'tests/scheduling/simulated.test.ts',
  'tests/stream/modes.test.ts',
];

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    exclude: ['tests/firefox/**', 'tests/pairwise/**', ...LONG_TESTS],
    globalSetup: ['tests/support/run-folder.ts'],
    // Software adapters compile and run slowly; no test asserts on time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Dawn is a native addon and reads its adapter from the environment, so each file needs a process.
    pool: 'forks',
    maxWorkers: 2,
  },
});
