import { execFileSync, execSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

export const ROOT = join(import.meta.dirname, '..');

/** Release 0.1.0. */
const COMMIT = '5cf089b';

/** A built checkout of the first release, made once from this repository's history. */
export function firstRelease(): string {
  const folder = join(tmpdir(), `tyndall-bench-${COMMIT}`);
  const stamp = join(folder, 'built');
  if (existsSync(stamp)) return folder;
  console.log('Building release 0.1.0, once');
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder);
  execFileSync('git', ['archive', '--output', join(folder, 'source.tar'), COMMIT], { cwd: ROOT });
  execSync('tar -xf source.tar && npm ci --include=dev --ignore-scripts && npm run build', {
    cwd: folder,
    stdio: 'ignore',
  });
  writeFileSync(stamp, '');
  return folder;
}
