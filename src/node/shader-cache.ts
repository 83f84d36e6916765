// Linked shaders on disk. Loading the linker and running it takes a third of a short render.
import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { devDependencies, version } from '../../package.json';
import { linkShader, WGSL_MODULES, type LinkedShader, type Linker } from '../gpu/link.ts';
import { inCache } from './cache.ts';
import { makeFolder } from './folders.ts';

/** Each is under 100 kB. Beyond this, the older half is deleted. */
const MOST_FILES = 400;

const digestOf = (value: unknown) => createHash('sha256').update(JSON.stringify(value)).digest('hex');

let sources: string | undefined;

/** The first line is a digest of the rest, so that a damaged file is linked again. */
function read(path: string): LinkedShader | undefined {
  try {
    const [digest, text] = readFileSync(path, 'utf8').split('\n');
    return digest === digestOf(text) ? (JSON.parse(text) as LinkedShader) : undefined;
  } catch {
    return undefined;
  }
}

function write(folder: string, name: string, linked: LinkedShader): void {
  const [draft, text] = [join(folder, `${randomBytes(8).toString('hex')}.tmp`), JSON.stringify(linked)];
  try {
    writeFileSync(draft, `${digestOf(text)}\n${text}`);
    renameSync(draft, join(folder, name));
    const paths = readdirSync(folder).map((each) => join(folder, each));
    if (paths.length <= MOST_FILES) return;
    const byAge = paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
    for (const { path } of byAge.slice(MOST_FILES / 2)) rmSync(path, { force: true });
  } catch {
    // A full or shared disk only costs the next run its head start.
  }
}

export const linkWithCache: Linker = async (source, variant) => {
  const folder = await inCache(async (cache) => {
    makeFolder(join(cache, 'wgsl'));
    return join(cache, 'wgsl');
  });
  if (!folder) return linkShader(source, variant);
  sources ??= digestOf([version, devDependencies.wesl, devDependencies['webgpu-utils'], WGSL_MODULES]);
  const name = digestOf([sources, source, variant.conditions, variant.constants]);
  const known = read(join(folder, name));
  if (known) return known;
  const linked = await linkShader(source, variant);
  write(folder, name, linked);
  return linked;
};
