// Runs a TypeScript file from source: node scripts/run.mjs FILE [ARGUMENTS...]
// It is bundled first, as the product is. Under Vite's module runner every imported name is a getter, which would
// slow the inner loops that benchmarks time.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'vite';

const [file] = process.argv.splice(2, 1);
const root = resolve(import.meta.dirname, '..');
// From here the bundle finds the packages that it imports.
const cache = join(root, 'node_modules/.cache');
mkdirSync(cache, { recursive: true });
const outDir = mkdtempSync(join(cache, 'run-'));
process.once('exit', () => rmSync(outDir, { recursive: true }));

const keepOwnFolder = {
  name: 'keep-own-folder',
  transform: (code, id) => code.replaceAll('import.meta.dirname', () => JSON.stringify(dirname(id))),
};
await build({
  configFile: false,
  root,
  logLevel: 'error',
  plugins: [keepOwnFolder],
  // Node finds no named exports in its CommonJS build.
  ssr: { noExternal: ['opentype.js'] },
  build: {
    ssr: resolve(file),
    outDir,
    copyPublicDir: false,
    rolldownOptions: { output: { entryFileNames: 'main.mjs', chunkFileNames: '[name]-[hash].mjs' } },
  },
});
await import(pathToFileURL(join(outDir, 'main.mjs')).href);
