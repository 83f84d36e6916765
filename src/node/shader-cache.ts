// Linked shaders on disk. Loading the linker and running it takes a third of a short render.
import { devDependencies, version } from '../../package.json';
import { memoised } from '../base/memo.ts';
import { allModules, linkShader, type Modules, type LinkedShader, type Linker } from '../gpu/link.ts';
import { CacheFiles, sha256 } from './cache-files.ts';

/** Each is under 100 kB. */
const MOST_FILES = 400;

const digestOf = (value: unknown) => sha256(JSON.stringify(value));

const digestOfSources = memoised((modules: Modules) => digestOf([version, devDependencies.wesl, modules]));

export const linkWithCache: Linker = async (source, variant) => {
  const files = await CacheFiles.open('wgsl', MOST_FILES);
  if (!files) return linkShader(source, variant);
  const sources = digestOfSources(await allModules());
  const name = digestOf([sources, source, variant.conditions, variant.constants]);
  const known = files.read(name);
  if (known) return JSON.parse(known.toString()) as LinkedShader;
  const linked = await linkShader(source, variant);
  files.write(name, Buffer.from(JSON.stringify(linked)));
  return linked;
};
