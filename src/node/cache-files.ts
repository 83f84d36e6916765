import { createHash, randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inCache } from './cache.ts';
import { makeFolder } from './folders.ts';

export const sha256 = (data: string | Uint8Array): string => createHash('sha256').update(data).digest('hex');

/** A file's first line is a digest of the rest, so that a damaged one counts as missing. */
const HEADER_BYTES = 65;

/** A folder in the user's cache, for what can be made again. No failure of the disk is an error. */
export class CacheFiles {
  private constructor(
    private readonly folder: string,
    private readonly mostFiles: number,
  ) {}

  /** Beyond `mostFiles`, the older half is deleted. Undefined if there is no place for the folder. */
  static open(name: string, mostFiles: number): Promise<CacheFiles | undefined> {
    return inCache(async (cache) => {
      makeFolder(join(cache, name));
      return new CacheFiles(join(cache, name), mostFiles);
    });
  }

  read(name: string): Buffer | undefined {
    try {
      const file = readFileSync(join(this.folder, name));
      const data = file.subarray(HEADER_BYTES);
      return file.toString('latin1', 0, HEADER_BYTES) === `${sha256(data)}\n` ? data : undefined;
    } catch {
      return undefined;
    }
  }

  write(name: string, data: Uint8Array): void {
    const { folder, mostFiles } = this;
    const draft = join(folder, `${randomBytes(8).toString('hex')}.tmp`);
    try {
      try {
        writeFileSync(draft, Buffer.concat([Buffer.from(`${sha256(data)}\n`), data]));
        renameSync(draft, join(folder, name));
      } finally {
        rmSync(draft, { force: true });
      }
      const paths = readdirSync(folder).map((each) => join(folder, each));
      if (paths.length <= mostFiles) return;
      const byAge = paths.map((path) => ({ path, time: statSync(path).mtimeMs })).sort((a, b) => b.time - a.time);
      for (const { path } of byAge.slice(mostFiles / 2)) rmSync(path, { force: true });
    } catch {
      // A full, read-only or shared disk only costs the next run its head start.
    }
  }
}
