// A file that the command writes is complete or absent.
import { createHash, randomBytes } from 'node:crypto';
import { constants, copyFile, open, readdir, realpath, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, extname, join } from 'node:path';
import { InputError, quote } from '../base/errors.ts';
import { diskError, statOf } from '../node/disk.ts';
import { makeFolder } from '../node/folders.ts';
import { retryWhileLocked } from '../node/retry.ts';

const draftPrefix = (path: string): string =>
  join(dirname(path), `.tyndall-${createHash('sha256').update(basename(path)).digest('hex').slice(0, 12)}`);

const draftBeside = (path: string): string => `${draftPrefix(path)}-${randomBytes(4).toString('hex')}.tmp`;

const discard = (draft: string): Promise<void> =>
  retryWhileLocked(() => rm(draft, { force: true })).catch(() => undefined);

/** Removes what a process that was killed while it wrote one of these files has left. */
export async function removeDrafts(paths: readonly string[]): Promise<void> {
  const prefixes = new Set(paths.map(draftPrefix));
  for (const folder of new Set(paths.map(dirname)))
    for (const name of await readdir(folder).catch(() => []))
      if (prefixes.has(join(folder, name.replace(/-\w{8}\.tmp$/, '')))) await discard(join(folder, name));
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
  } catch (fault) {
    throw diskError('write', path, fault);
  }
  await discard(draft);
}

/** The new file was whole, but could not take its place. */
export class RenameError extends InputError {}

type Pieces = readonly (Uint8Array | string)[];

/** Writes a draft beside `path`, and returns it. A device or a pipe cannot be replaced, and is written directly. */
async function writeDraft(path: string, target: string, pieces: Pieces): Promise<string | undefined> {
  const draft = draftBeside(target);
  try {
    if ((await statOf(path))?.isFile() === false) return void (await writeFile(path, pieces));
    const handle = await open(draft, 'wx');
    try {
      await writeFile(handle, pieces);
      await handle.sync();
    } finally {
      await handle.close();
    }
    return draft;
  } catch (fault) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw diskError('write', path, fault);
  }
}

/** Gives a draft a free name like a.kept.png. It is copied, since it may be the draft that is locked. */
async function keepDraft(draft: string, target: string): Promise<string> {
  const ending = extname(target);
  for (let count = 1; ; count++) {
    const kept = `${target.slice(0, target.length - ending.length)}.kept${count > 1 ? `-${count}` : ''}${ending}`;
    try {
      await copyFile(draft, kept, constants.COPYFILE_EXCL);
    } catch (fault) {
      if ((fault as NodeJS.ErrnoException).code === 'EEXIST') continue;
      return draft;
    }
    await discard(draft);
    return kept;
  }
}

async function replace(path: string, pieces: Pieces, { keep }: { keep: boolean }): Promise<void> {
  const target = await targetOf(path);
  const draft = await writeDraft(path, target, pieces);
  if (!draft) return;
  try {
    await retryWhileLocked(() => rename(draft, target));
  } catch (cause) {
    const { message } = diskError('write', path, cause);
    if (keep)
      throw new RenameError(`${message}; the picture is in ${quote(await keepDraft(draft, target))}`, { cause });
    await discard(draft);
    throw new RenameError(message, { cause });
  }
}

export const writeAtomically = (path: string, ...pieces: Pieces): Promise<void> =>
  replace(path, pieces, { keep: false });

/** A picture that cannot take its place is kept under another name, which the `RenameError` gives. */
export const writePicture = (path: string, bytes: Uint8Array): Promise<void> => replace(path, [bytes], { keep: true });
