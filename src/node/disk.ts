// Files on disk, as the readers and the loader want them.
import { closeSync, openSync, readSync } from 'node:fs';
import { lstat, open, readdir, readFile, realpath, stat } from 'node:fs/promises';
import { dirname, isAbsolute, join, sep } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { InputError, messageOf, quote } from '../base/errors.ts';
import type { InputFile } from '../formats/format.ts';
import { checkLimit } from '../formats/limits.ts';
import { isZarrMetadata } from '../formats/zarr/paths.ts';

/** One call to read takes less than 2 GiB. */
const LONGEST_READ = 2 ** 30;

/** A system error in plain words: `cannot read "a.vdb": permission denied`. */
export function diskError(action: string, path: string, fault: unknown): InputError {
  const { errno = 0 } = fault as NodeJS.ErrnoException;
  const cause = getSystemErrorMap().get(errno)?.[1] ?? messageOf(fault);
  return new InputError(`cannot ${action} ${quote(path)}: ${cause}`, { cause: fault });
}

export const isWeb = (address: string): boolean => /^(https?|blob|data):/i.test(address);

export const statOf = (path: string) => stat(path).catch(() => undefined);

const refusing = (path: string) => (fault: unknown) => {
  throw diskError('read', path, fault);
};

function readNow(path: string, start: number, end: number): Uint8Array {
  const bytes = new Uint8Array(Math.min(Math.max(0, end - start), LONGEST_READ));
  const descriptor = openSync(path, 'r');
  try {
    return bytes.subarray(0, readSync(descriptor, bytes, 0, bytes.length, start));
  } finally {
    closeSync(descriptor);
  }
}

function diskFile(path: string, size: number): InputFile {
  const read = async (start = 0, end = size): Promise<Uint8Array> => {
    const bytes = new Uint8Array(Math.max(0, Math.min(end, size) - start));
    const handle = await open(path).catch(refusing(path));
    try {
      for (let done = 0; done < bytes.length;) {
        const length = Math.min(bytes.length - done, LONGEST_READ);
        const { bytesRead } = await handle.read(bytes, done, length, start + done).catch(refusing(path));
        if (bytesRead === 0) throw new InputError('it became shorter while it was read');
        done += bytesRead;
      }
      return bytes;
    } finally {
      await handle.close();
    }
  };
  return {
    name: path.replaceAll(sep, '/'),
    size,
    read,
    readSync: (start, end) => readNow(path, start, Math.min(end, size)),
  };
}

export async function openFile(path: string): Promise<InputFile> {
  const found = await stat(path).catch(refusing(path));
  if (!found.isFile()) throw new InputError(`${quote(path)} is ${found.isDirectory() ? 'a folder' : 'not a file'}`);
  return diskFile(path, found.size);
}

/** A Zarr array may have millions of chunks, so they are not listed, but opened by their keys. */
async function namesIn(folder: string): Promise<string[]> {
  if (await statOf(join(folder, '.zarray'))) return ['.zarray', '.zattrs'];
  const metadata = await readFile(join(folder, 'zarr.json'), 'utf8').catch(() => '');
  if (/"chunk_grid"/.test(metadata) && !/"node_type"\s*:\s*"group"/.test(metadata)) return ['zarr.json'];
  const names = await readdir(folder).catch(refusing(folder));
  return names.filter((name) => !name.startsWith('.') || isZarrMetadata(name));
}

/** The file at `path`, or all the files under it. */
export async function filesAt(path: string): Promise<InputFile[]> {
  if (!(await stat(path).catch(refusing(path))).isDirectory()) return [await openFile(path)];
  const files: InputFile[] = [];
  const visited = new Set<string>();
  const folders = [path];
  for (const folder of folders) {
    const real = await realpath(folder);
    if (visited.has(real)) continue;
    visited.add(real);
    for (const name of await namesIn(folder)) {
      const found = await statOf(join(folder, name));
      if (found?.isDirectory()) folders.push(join(folder, name));
      else if (found?.isFile()) files.push(diskFile(join(folder, name), found.size));
      checkLimit('files', files.length);
    }
  }
  if (files.length === 0) throw new InputError(`the folder ${quote(path)} holds no files`);
  return files;
}

/** Where a scene's path leads. One that was written on Windows is understood everywhere. */
export async function locate(folder: string, path: string): Promise<string> {
  const [asWritten, slashed] = [path, path.replaceAll('\\', '/')].map((p) => (isAbsolute(p) ? p : join(folder, p)));
  return slashed !== asWritten && !(await statOf(asWritten)) && (await statOf(slashed)) ? slashed : asWritten;
}

/** A chunk that is absent counts as data, so one that is merely out of reach must not pass for that. */
async function fileIfPresent(path: string): Promise<InputFile | undefined> {
  const found = await stat(path).catch(async (fault: NodeJS.ErrnoException) => {
    const isAbsent = fault.code === 'ENOENT' || fault.code === 'ENOTDIR';
    // A link to nothing stands for a file that was never fetched, as in git-annex.
    return isAbsent && !(await lstat(path).catch(() => undefined)) ? undefined : refusing(path)(fault);
  });
  return found?.isFile() ? diskFile(path, found.size) : undefined;
}

/** Finds what a header names, in any letter case, as the system that wrote it may have. */
export async function companionIn(folder: string, name: string, exact = false): Promise<InputFile | undefined> {
  const path = isAbsolute(name) ? name : join(folder, name);
  if (exact) return fileIfPresent(path);
  const siblings = (await statOf(path)) ? [] : await readdir(dirname(path)).catch(() => []);
  const alike = siblings.map((each) => join(dirname(path), each)).find((p) => p.toLowerCase() === path.toLowerCase());
  return (await statOf(alike ?? path))?.isFile() ? openFile(alike ?? path) : undefined;
}
