import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['tests/**/*.test.ts'],
    exclude: ['tests/firefox/**', 'tests/pairwise/**'],
    globalSetup: ['tests/support/run-folder.ts'],
    // Software adapters compile and run slowly; no test asserts on time.
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Dawn is a native addon and reads its adapter from the environment, so each file needs a process.
    pool: 'forks',
    maxWorkers: 2,
  },
});
