// Three builds: the site (the default), the command (--mode cli) and the library (--mode lib).
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { defineConfig, mergeConfig, type Plugin, type Rolldown, type UserConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { dataFolder } from './scripts/data-folder.ts';
import { manual } from './scripts/manual.ts';
import { importModulesFromPage, serveModulesToWorker } from './scripts/worker-modules.ts';

/** Without comments, with each indented line joined to the last, and with few spaces. Declarations still start lines. */
const bareWgsl = (text: string) =>
  text
    .replace(/ *\/\/.*/g, '')
    .replace(/\n+ +|\n(?=\n)|(?<=[,:;{]|\bif|\bfor) |(?<=\)) (?=\{)| (?=[*+] )|(?<= [*+]) /g, '');

/** Shaders are shipped as text, which the minifier leaves alone, and their comments are a third of it. */
const bareShaders: Plugin = {
  name: 'bare-shaders',
  apply: 'build',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('.wgsl?raw')) return undefined;
    return `export default ${JSON.stringify(bareWgsl(readFileSync(id.replace('?raw', ''), 'utf8')))}`;
  },
};

/** Zod's writer of JSON Schemas cannot be shaken out, and the page never writes one. */
const withoutJsonSchemas: Plugin = {
  name: 'without-json-schemas',
  apply: 'build',
  transform: {
    filter: { id: /zod\/v4\/(classic\/schemas|core\/to-json-schema)\.js$/ },
    handler(code, id) {
      const isWriter = id.includes('core');
      const pattern = isWriter ? /^export (?:const|function) (\w+)/gm : /^.*\._zod\.processJSONSchema = .*;$/gm;
      const stubs = [...code.matchAll(pattern)].map(([, name]) => `export function ${name}() {}`);
      const rest = isWriter ? stubs.join('\n') : code.replace(pattern, '');
      // A release of Zod that is written differently must stop the build, and not leave half of the writer behind.
      if (stubs.length === 0 || rest.includes('.processJSONSchema'))
        this.error(`without-json-schemas no longer fits ${id}`);
      return rest;
    },
  },
};

/** wgpu-matrix builds all its modules at once, so none can be shaken out. To import one of these stops the build. */
const withoutUnusedMatrices: Plugin = {
  name: 'without-unused-matrices',
  apply: 'build',
  transform: {
    filter: { id: /wgpu-matrix\.module\.js$/ },
    handler: (code) =>
      code
        .replace(/^ +(mat3|vec2|vec4): getAPI.*$/gm, '')
        .replace(/^export \{.*/m, (line) => line.replace(/ (mat3|vec2|vec4)[dn]?\b,?/g, '')),
  },
};

/** The DICOM codecs ask for Node's modules in a branch that a browser never takes. */
const withoutNodeBranch: Plugin = {
  name: 'without-node-branch',
  enforce: 'pre',
  transform: {
    filter: { id: /@cornerstonejs.*\.js$/ },
    handler: (code) => code.replace(/require\(["'](fs|path)["']\)/g, 'undefined'),
  },
};

const site: UserConfig = {
  base: './',
  // For the examples, which the development server shows too.
  resolve: { alias: { tyndall: resolve(import.meta.dirname, 'src/index.ts') } },
  plugins: [dataFolder(), manual(), bareShaders, withoutJsonSchemas, withoutUnusedMatrices],
  worker: { format: 'es', plugins: () => [withoutNodeBranch] },
  // Found late, a codec that only the worker uses would make the development server reload the page.
  optimizeDeps: { entries: ['index.html', 'src/library/host/worker.ts', 'src/app/**/*worker.ts'] },
  build: {
    license: { fileName: 'LICENSES.md' },
    outDir: 'dist/site',
    target: 'es2022',
    modulePreload: { polyfill: false },
  },
};

/** Each file costs Node a few milliseconds. A chunk also takes what its modules import, unless an earlier one has. */
const COMMAND_CHUNKS = {
  cache: ['node/cache-files.ts'],
  addons: ['node/addons.ts'],
  files: [
    'node/disk-host.ts',
    'formats/vdb/vdb.ts',
    'volume/statistics.ts',
    'cli/picture-file.ts',
    'library/host/messages.ts',
    '../package.json',
  ],
  scene: ['node/open-scene.ts', 'scene/with-value.ts', 'scene/lookup.ts'],
  flags: ['cli/flags.ts', 'cli/terminal.ts'],
  renderer: [
    'node/adapter.ts',
    'library/device-session.ts',
    'load/sequence.ts',
    'render/still.ts',
    'render/physical/physical-integrator.ts',
    'render/physical/path-tracer.ts',
  ],
  render: ['cli/render.ts'],
};

const isAmong = (paths: string[]) => (id: string) =>
  paths.some((path) => resolve(id) === resolve(import.meta.dirname, 'src', path));

/** The chunks are CommonJS, whose bytecode Node 20 lets the command keep. These ES modules are the package's doors. */
const nodeEntries: Plugin = {
  name: 'node-entries',
  generateBundle(_, bundle) {
    const { exports } = bundle['library.cjs'] as Rolldown.OutputChunk;
    const sources = {
      // To import a CommonJS file, Node would first load a parser for its exports.
      'main.js': `#!/usr/bin/env node\nimport { createRequire } from 'node:module';\ncreateRequire(import.meta.url)('./launch.cjs');\n`,
      'library.js': `import library from './library.cjs';\nexport const { ${exports.join(', ')} } = library;\n`,
    };
    for (const [fileName, source] of Object.entries(sources)) this.emitFile({ type: 'asset', fileName, source });
  },
};

const command: UserConfig = {
  publicDir: false,
  plugins: [bareShaders, nodeEntries],
  resolve: { alias: { '../deflate.ts': resolve(import.meta.dirname, 'src/node/deflate.ts') } },
  // One bundle starts several times sooner than hundreds of modules, and leaves only native code to be installed.
  ssr: { noExternal: true, external: Object.keys(manifest.optionalDependencies) },
  build: {
    license: { fileName: 'LICENSES.md' },
    ssr: true,
    emitAssets: true,
    outDir: 'dist/cli',
    target: 'node20',
    reportCompressedSize: false,
    rolldownOptions: {
      input: {
        launch: 'src/cli/launch.ts',
        main: 'src/cli/main.ts',
        worker: 'src/cli/worker.ts',
        library: 'src/node/index.ts',
      },
      checks: { ineffectiveDynamicImport: false },
      preserveEntrySignatures: 'allow-extension',
      output: {
        format: 'cjs',
        strict: true,
        entryFileNames: '[name].cjs',
        chunkFileNames: '[name]-[hash].cjs',
        // V8 folds a `const` into the loops that use it, and not a `var`.
        topLevelVar: false,
        // Names stay, for the stack traces in bug reports.
        minify: { compress: false, mangle: false },
        codeSplitting: {
          groups: Object.entries(COMMAND_CHUNKS).map(([name, paths]) => ({ name, test: isAmong(paths) })),
        },
      },
    },
  },
};

/** A bundler may move a library's files, and a worker cannot come from a CDN, so the library carries its own. */
const inlineWorker: Plugin = {
  name: 'inline-worker',
  enforce: 'pre',
  transform(code) {
    const [start, path] = /new Worker\(new URL\('(.+?)', import\.meta\.url\).*?\)/.exec(code) ?? [];
    const imports = `import Inline from '${path}?worker&inline';import serveModulesTo from 'virtual:worker-modules';`;
    return start && imports + code.replace(start, 'serveModulesTo(new Inline())');
  },
};

const library: UserConfig = {
  publicDir: false,
  plugins: [inlineWorker, serveModulesToWorker, bareShaders],
  worker: {
    format: 'es',
    plugins: () => [withoutNodeBranch, importModulesFromPage],
    rolldownOptions: { output: { codeSplitting: false } },
  },
  build: {
    license: { fileName: 'LICENSES.md' },
    outDir: 'dist/lib',
    target: 'es2022',
    lib: { entry: { index: 'src/index.ts', viewer: 'src/library/viewer.ts' }, formats: ['es'] },
  },
};

const common: UserConfig = { build: { rolldownOptions: { checks: { bundlerTimings: false } } } };

export default defineConfig(({ mode }) => mergeConfig(common, { cli: command, lib: library }[mode] ?? site));
