// A real browser on the real page, with no GPU and no system browser.
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { createServer, preview } from 'vite';

const ROOT = join(import.meta.dirname, '../..');

const SOFTWARE_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--use-webgpu-adapter=swiftshader',
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
  '--use-angle=swiftshader',
];

/** TYNDALL_BROWSER, else the Chromium that npm installed, which is for Linux on x64, else the system's. */
async function findBrowser() {
  if (process.env.TYNDALL_BROWSER) return { executablePath: process.env.TYNDALL_BROWSER };
  if (process.platform === 'linux' && process.arch === 'x64') {
    const { default: packaged } = await import('@sparticuz/chromium');
    const { inflate } = await import('../../node_modules/@sparticuz/chromium/build/esm/lambdafs.js');
    const executablePath = await packaged.executablePath();
    // It carries the libraries that a bare machine lacks, but unpacks them by itself only on AWS.
    const libraries = join(await inflate(join(ROOT, 'node_modules/@sparticuz/chromium/bin/al2023.tar.br')), 'lib');
    const LD_LIBRARY_PATH = [process.env.LD_LIBRARY_PATH, libraries].filter(Boolean).join(delimiter);
    const fonts = existsSync('/etc/fonts/fonts.conf') ? '/etc/fonts' : join(tmpdir(), 'fonts');
    return { executablePath, env: { ...process.env, LD_LIBRARY_PATH, FONTCONFIG_PATH: fonts } };
  }
  const executablePath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
    .find(existsSync);
  return executablePath ? { executablePath } : { channel: 'chrome' };
}

export async function launchBrowser() {
  const args = process.platform === 'linux' ? SOFTWARE_WEBGPU : ['--enable-unsafe-webgpu'];
  return chromium.launch({ ...(await findBrowser()), args: [...args, '--disable-quic'] });
}

const LOOPBACK = { host: '127.0.0.1', port: 0, open: false };

/** The development server. `config` adds to the project's Vite configuration. */
export async function serveSource(config = {}) {
  const cacheDir = mkdtempSync(join(tmpdir(), 'tyndall-vite-'));
  const options = { root: ROOT, cacheDir, logLevel: 'error', server: { ...LOOPBACK, hmr: false, watch: null } };
  const server = await (await createServer({ ...options, ...config })).listen();
  const close = () => server.close().then(() => rmSync(cacheDir, { recursive: true, force: true }));
  return { url: server.resolvedUrls.local[0], close };
}

/** Serves a built site as plain files, under a base path. */
export async function serveFolder(outDir, base = '/some/where/') {
  const options = { configFile: false, appType: 'mpa', logLevel: 'error', preview: LOOPBACK };
  const server = await preview({ ...options, root: ROOT, base, build: { outDir } });
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

/** A small window. `page.faults` collects uncaught errors, and `page.requests` every address asked for. */
export async function newPage(browser, options = {}) {
  const context = await browser.newContext({ viewport: { width: 800, height: 450 }, ...options });
  const page = Object.assign(await context.newPage(), { faults: [], requests: [] });
  page.setDefaultTimeout(120_000);
  page.on('pageerror', (fault) => page.faults.push(fault.message));
  context.on('request', (request) => page.requests.push(request.url()));
  return page;
}
