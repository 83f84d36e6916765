// What the built command starts with: it runs main.ts through the bytecode cache.
import { createRequire } from 'node:module';
import { CacheFiles } from '../node/cache-files.ts';
import { BytecodeLoader } from './bytecode.ts';

/** A render needs about a dozen, of 1 MB in all. */
const MOST_FILES = 200;

const nodeRequire = createRequire(import.meta.url);

void CacheFiles.open('v8', MOST_FILES).then((files) => {
  const main = nodeRequire.resolve('./main.cjs');
  const words = process.argv.slice(2);
  if (!files) return void nodeRequire(main);
  const loader = new BytecodeLoader(files, words[0]);
  // A run that fails or only prints help has compiled too little to be worth keeping.
  const isHelp = words.some((word) => word === '-h' || word === '--help');
  process.once('exit', (status) => status === 0 && !isHelp && loader.save());
  loader.load(main);
});
