// What the command keeps from one run to the next: code that it will load, so nobody else may be able to write there.
import { statSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { isAbsolute, join } from 'node:path';
import { makeFolder } from './folders.ts';

function ownFolder(path: string): string {
  makeFolder(path, 0o700);
  const { uid, mode } = statSync(path);
  // Windows has neither owners nor modes here, and gives each user folders of their own.
  if (process.getuid && (uid !== process.getuid() || mode & 0o022)) throw new Error('others can write to the cache');
  return path;
}

/** Tries the user's cache, and then a temporary one. Undefined if `use` fails in both. */
export async function inCache<T>(use: (folder: string) => Promise<T>): Promise<T | undefined> {
  const { XDG_CACHE_HOME = '' } = process.env;
  const hostFactories = [
    () => join(isAbsolute(XDG_CACHE_HOME) ? XDG_CACHE_HOME : join(homedir(), '.cache'), 'tyndall'),
    () => join(tmpdir(), `tyndall-${process.getuid?.() ?? 'cache'}`),
  ];
  for (const hostFactory of hostFactories)
    try {
      return await use(ownFolder(hostFactory()));
    } catch {
      // Compute nodes and containers often have no home that can be written.
    }
  return undefined;
}
