// Packs Tyndall without its optional dependencies: npm run pack:browser [-- FOLDER]. It prints the tarball's path.
// npm's own --omit=optional would also leave out the native parts of an app's bundler, and lasts for one install only.
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const root = resolve(import.meta.dirname, '..');
const npm = (cwd, ...words) => execFileSync(process.execPath, [process.env.npm_execpath, ...words], { cwd }).toString();
/** In the foreground, the output of the build would come before the JSON. */
const pack = (cwd, ...flags) => JSON.parse(npm(cwd, 'pack', '--json', '--foreground-scripts=false', ...flags))[0];

const stage = mkdtempSync(join(tmpdir(), 'tyndall-browser-'));
try {
  for (const { path } of pack(root, '--dry-run').files) cpSync(join(root, path), join(stage, path));
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { optionalDependencies, devDependencies, scripts, ...kept } = manifest;
  writeFileSync(join(stage, 'package.json'), `${JSON.stringify(kept, null, 2)}\n`);
  const folder = resolve(process.env.INIT_CWD ?? '.', process.argv[2] ?? '.');
  const tarball = join(folder, `tyndall-browser-${manifest.version}.tgz`);
  mkdirSync(folder, { recursive: true });
  cpSync(join(stage, pack(stage).filename), tarball);
  console.log(tarball);
} finally {
  rmSync(stage, { recursive: true, force: true });
}
