// Three builds: the site (the default), the command (--mode cli) and the library (--mode lib).
import { defineConfig, type UserConfig } from 'vite';

const site: UserConfig = {
  base: './',
  worker: { format: 'es' },
  build: { outDir: 'dist/site', target: 'es2022' },
};

const command: UserConfig = {
  publicDir: false,
  // One bundle starts several times sooner than the hundreds of modules in these packages.
  ssr: { noExternal: ['zod', 'wesl', 'jsonc-parser', 'webgpu-utils', 'wgpu-matrix'] },
  build: {
    ssr: true,
    outDir: 'dist/cli',
    target: 'node20',
    reportCompressedSize: false,
    rolldownOptions: {
      input: { main: 'src/cli/main.ts', worker: 'src/cli/worker.ts' },
      output: { chunkFileNames: '[name]-[hash].js' },
    },
  },
};

export default defineConfig(({ mode }) => (mode === 'cli' ? command : site));
