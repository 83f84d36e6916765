// Runs a TypeScript file from source, with Vite resolving its shader imports: node scripts/run.mjs FILE [ARGUMENTS...]
import { resolve } from 'node:path';
import { createServer } from 'vite';

const [file] = process.argv.splice(2, 1);
const server = await createServer({
  configFile: false,
  root: resolve(import.meta.dirname, '..'),
  logLevel: 'error',
  optimizeDeps: { noDiscovery: true },
  server: { middlewareMode: true, hmr: false, ws: false, watch: null },
});
process.once('beforeExit', () => void server.close());
await server.ssrLoadModule(resolve(file));
