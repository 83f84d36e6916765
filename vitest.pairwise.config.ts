import { defineConfig } from 'vitest/config';
import base from './vitest.config.ts';

// These compile two large shaders for each scene, which takes a software adapter minutes in all.
export default defineConfig({
  test: { ...base.test, include: ['tests/pairwise/*.test.ts'], exclude: [], testTimeout: 600_000 },
});
