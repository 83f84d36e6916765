// A file that the command writes is complete or absent.
import { createHash, randomBytes } from 'node:crypto';
import { open, readdir, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { diskError, statOf } from './disk.ts';
import { makeFolder } from './folders.ts';

const draftPrefix = (path: string): string =>
  join(dirname(path), `.tyndall-${createHash('sha256').update(basename(path)).digest('hex').slice(0, 12)}`);

const draftBeside = (path: string): string => `${draftPrefix(path)}-${randomBytes(4).toString('hex')}.tmp`;

/** Removes what a process that was killed while it wrote one of these files has left. */
export async function removeDrafts(paths: readonly string[]): Promise<void> {
  const prefixes = new Set(paths.map(draftPrefix));
  for (const folder of new Set(paths.map(dirname)))
    for (const name of await readdir(folder).catch(() => []))
      if (prefixes.has(join(folder, name.replace(/-\w{8}\.tmp$/, '')))) await rm(join(folder, name), { force: true });
}

/** A link is written through, not replaced. */
const targetOf = (path: string): Promise<string> => realpath(path).catch(() => path);

/** Fails now, not after an hour of rendering. Makes the folder if it is missing. */
export async function checkWritable(path: string): Promise<void> {
  const existing = await statOf(path);
  if (existing?.isDirectory()) throw new InputError(`cannot write ${quote(path)}: it is a folder`);
  if (existing && !existing.isFile()) return;
  const draft = draftBeside(await targetOf(path));
  try {
    makeFolder(dirname(draft));
    await writeFile(draft, '', { flag: 'wx' });
    await rm(draft);
  } catch (fault) {
    throw diskError('write', path, fault);
  }
}

export async function writeAtomically(path: string, ...pieces: (Uint8Array | string)[]): Promise<void> {
  const target = await targetOf(path);
  const draft = draftBeside(target);
  try {
    // A device or a pipe cannot be replaced.
    if ((await statOf(path))?.isFile() === false) return await writeFile(path, pieces);
    const handle = await open(draft, 'wx');
    try {
      await writeFile(handle, pieces);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, target);
  } catch (fault) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw diskError('write', path, fault);
  }
}
