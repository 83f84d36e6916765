// The browser library's worker is inlined, so it cannot load chunks of its own. The heavy decoders are left out of it:
// the page loads one as a chunk when the worker asks, and sends it the source.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build, type Plugin, type Rolldown } from 'vite';

const ROOT = join(import.meta.dirname, '..');
const RUNTIME = JSON.stringify(join(ROOT, 'src/library/host/worker-modules.ts'));

const MODULES = [
  { name: 'hdf5', specifier: /hdf5_util\.js$/, file: 'h5wasm/dist/esm/hdf5_util.js' },
  { name: 'blosc', specifier: /^numcodecs\/blosc$/, file: 'numcodecs/dist/blosc.js' },
  { name: 'zstd', specifier: /^numcodecs\/zstd$/, file: 'numcodecs/dist/zstd.js' },
  { name: 'lz4', specifier: /^numcodecs\/lz4$/, file: 'numcodecs/dist/lz4.js' },
  { name: 'jpeg', specifier: /\/jpeg-decoder\.ts$/, file: '../src/formats/stacks/jpeg-decoder.ts' },
];

async function bundled(file: string): Promise<string> {
  const lib = { entry: join(ROOT, 'node_modules', file), formats: ['es' as const] };
  const outputs = await build({ configFile: false, publicDir: false, logLevel: 'error', build: { lib, write: false } });
  return (outputs as Rolldown.RolldownOutput[])[0].output[0].code;
}

/** For the worker's build. */
export const importModulesFromPage: Plugin = {
  name: 'import-modules-from-page',
  enforce: 'pre',
  transform(code) {
    const rewritten = code.replace(/\bimport\(["']([^"']+)["']\)/g, (call, path: string) => {
      const module = MODULES.find(({ specifier }) => specifier.test(path));
      return module ? `importFromPage('${module.name}')` : call;
    });
    return rewritten === code ? undefined : `import { importFromPage } from ${RUNTIME};${rewritten}`;
  },
};

/** For the page's side: `virtual:worker-modules` exports a function that makes the page answer a worker. */
export const serveModulesToWorker: Plugin = {
  name: 'serve-modules-to-worker',
  resolveId: (id) => (id.startsWith('virtual:worker-modules') ? `\0${id}` : undefined),
  async load(id) {
    if (!id.startsWith('\0virtual:worker-modules')) return undefined;
    const module = MODULES.find(({ name }) => id.endsWith(`/${name}`));
    if (module) return `export default "${gzipSync(await bundled(module.file)).toString('base64')}"`;
    const loaders = MODULES.map(({ name }) => `${name}: () => import('virtual:worker-modules/${name}')`);
    return `import { serveModules } from ${RUNTIME}; export default (worker) => serveModules(worker, { ${loaders.join()} });`;
  },
};
