// Loads the command's CommonJS chunks with the bytecode that V8 made for them on an earlier run. Parsing and compiling
// take a seventh of a short render, and Node 20 has no such cache of its own.
import { readFileSync } from 'node:fs';
import { createRequire, Module } from 'node:module';
import { dirname, resolve } from 'node:path';
import { Script } from 'node:vm';
import { sha256, type CacheFiles } from '../node/cache-files.ts';

/** Larger chunks are WebAssembly in a string, which has no bytecode to gain. */
const LARGEST_BYTES = 2 ** 20;

const nodeRequire = createRequire(import.meta.url);

export class BytecodeLoader {
  private readonly compiled = new Map<string, Script>();

  /** Only functions that have run have bytecode, so each `use` of the chunks has its own. */
  constructor(
    private readonly files: CacheFiles,
    private readonly use: string,
  ) {}

  /** As `require`, and shares its modules with Node's. */
  load(path: string): unknown {
    const known = nodeRequire.cache[path];
    if (known) return known.exports;
    const source = readFileSync(path);
    // On Node 20, `import()` fails in code that comes from bytecode.
    if (source.length > LARGEST_BYTES || /\bimport\(/.test(source.toString())) return nodeRequire(path);
    const module = (nodeRequire.cache[path] = Object.assign(new Module(path), { filename: path }));
    const require = (name: string) =>
      name.startsWith('./') ? this.load(resolve(path, '..', name)) : nodeRequire(name);
    try {
      this.compile(path, source).runInThisContext()(module.exports, require, module, path, dirname(path));
    } catch (fault) {
      Reflect.deleteProperty(nodeRequire.cache, path);
      throw fault;
    }
    module.loaded = true;
    return module.exports;
  }

  /** Keeps the bytecode of the chunks that had none. */
  save(): void {
    for (const [name, script] of this.compiled) this.files.write(name, script.createCachedData());
  }

  private compile(filename: string, source: Buffer): Script {
    // V8 checks its own version and flags, but of the source only the length.
    const name = sha256(JSON.stringify([sha256(source), filename, this.use, process.version, process.arch]));
    const cachedData = this.files.read(name);
    const wrapped = `(function(exports,require,module,__filename,__dirname){${source.toString()}\n})`;
    const script = new Script(wrapped, { filename, cachedData });
    if (!cachedData || script.cachedDataRejected) this.compiled.set(name, script);
    return script;
  }
}
