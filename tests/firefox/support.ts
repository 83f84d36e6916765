import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { serveFolder } from '../support/browser.ts';
import { launchFirefox } from '../support/firefox.ts';

export const ROOT = join(import.meta.dirname, '../..');

/** Serves a folder and starts Firefox, both of which end with the test file. */
export async function startFirefox(folder, options = {}) {
  const server = await serveFolder(folder);
  afterAll(() => server.close());
  const firefox = await launchFirefox(options);
  afterAll(() => firefox.close());
  return { ...firefox, open: (settings = {}) => firefox.open(server.url, settings) };
}

/** A folder with the built library, and a page that has the exports of `module` as `window.tyndall`. */
export function libraryFolder(module = 'index.js') {
  const folder = mkdtempSync(join(tmpdir(), 'tyndall-library-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  cpSync(join(ROOT, 'dist/lib'), folder, { recursive: true });
  const script = `import * as tyndall from './${module}'; window.tyndall = tyndall;`;
  writeFileSync(join(folder, 'index.html'), `<!doctype html><script type="module">${script}</script>`);
  return folder;
}
