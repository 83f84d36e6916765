// A file that the command writes is complete or absent.
import { randomBytes } from 'node:crypto';
import { mkdir, open, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { diskError, statOf } from './disk.ts';

const draftBeside = (path: string): string => join(dirname(path), `.tyndall-${randomBytes(6).toString('hex')}.tmp`);

/** A link is written through, not replaced. */
const targetOf = (path: string): Promise<string> => realpath(path).catch(() => path);

/** Fails now, not after an hour of rendering. Makes the folder if it is missing. */
export async function checkWritable(path: string): Promise<void> {
  const existing = await statOf(path);
  if (existing?.isDirectory()) throw new InputError(`cannot write ${quote(path)}: it is a folder`);
  if (existing && !existing.isFile()) return;
  const draft = draftBeside(await targetOf(path));
  try {
    if (!(await statOf(dirname(draft)))) await mkdir(dirname(draft), { recursive: true });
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
