import { defineConfig } from 'vitest/config';
import common from './vitest.config.ts';

// These need Firefox and a build. One Firefox on a software adapter keeps a small machine busy.
export default defineConfig({
  test: { ...common.test, include: ['tests/firefox/*.test.ts'], exclude: [], maxWorkers: 1 },
});
