// Firefox, whose WebGPU is wgpu and naga, on SwiftShader. It has no display, and nothing it sends leaves the machine.
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { launch } from 'puppeteer-core';
import { prepareSwiftShader } from '../../src/node/swiftshader.ts';

const TIMEOUT_MILLISECONDS = 170_000;

function findFirefox() {
  const installed = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => ['firefox-esr', 'firefox'].map((name) => join(folder, name)));
  const found = process.env.TYNDALL_FIREFOX ?? installed.find(existsSync);
  if (!found) throw new Error('Firefox was not found: install it, or name its executable in TYNDALL_FIREFOX');
  return found;
}

/** A proxy that refuses everything. Firefox reaches loopback addresses without it. */
async function refusingProxy() {
  const server = createServer((_, response) => response.writeHead(403).end());
  server.on('connect', (_, socket) => socket.destroy());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { address, port } = server.address();
  const preferences = {
    'network.proxy.type': 1,
    'network.proxy.http': address,
    'network.proxy.http_port': port,
    'network.proxy.ssl': address,
    'network.proxy.ssl_port': port,
    'network.proxy.allow_bypass': false,
    'network.proxy.failover_direct': false,
    'network.dns.disabled': true,
    'network.captive-portal-service.enabled': false,
    'network.connectivity-service.enabled': false,
  };
  return { preferences, close: () => server.close().closeAllConnections() };
}

/** Runs in the page, and only listens. A page that handles a GPU's error leaves no other trace of it. */
function listenForFaults() {
  const faults = (window.faults = []);
  addEventListener('error', ({ message }) => faults.push(message));
  addEventListener('unhandledrejection', ({ reason }) => faults.push(String(reason)));
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = async function (descriptor) {
    const device = await requestDevice.call(this, descriptor);
    device.addEventListener('uncapturederror', ({ error }) => faults.push(error.message));
    void device.lost.then(({ reason, message }) => reason !== 'destroyed' && faults.push(`lost: ${message}`));
    return device;
  };
}

/** The uncaught errors and the GPU's errors since the last call. */
export const takeFaults = (page) => page.evaluate(() => window.faults.splice(0));

/** Saved files go to `downloads`. A `pixelRatio` below 1 spares the software adapter. */
export async function launchFirefox({ pixelRatio = 1 } = {}) {
  const executablePath = findFirefox();
  const driver = await prepareSwiftShader();
  const home = mkdtempSync(join(tmpdir(), 'tyndall-firefox-'));
  const downloads = mkdtempSync(join(home, 'downloads-'));
  const proxy = await refusingProxy();
  const cleanUp = () => {
    proxy.close();
    rmSync(home, { recursive: true, force: true, maxRetries: 5 });
  };
  const browser = await launch({
    browser: 'firefox',
    executablePath,
    defaultViewport: null,
    timeout: TIMEOUT_MILLISECONDS,
    protocolTimeout: 4 * TIMEOUT_MILLISECONDS,
    env: { ...process.env, HOME: home, XDG_RUNTIME_DIR: home, VK_ICD_FILENAMES: driver, VK_DRIVER_FILES: driver },
    extraPrefsFirefox: {
      ...proxy.preferences,
      'dom.webgpu.enabled': true,
      'gfx.webgpu.ignore-blocklist': true,
      'browser.download.folderList': 2,
      'browser.download.dir': downloads,
      'browser.download.alwaysOpenPanel': false,
      'ui.prefersReducedMotion': 1,
    },
  }).catch((fault) => {
    cleanUp();
    throw fault;
  });

  /** `before` runs in the page ahead of its own code. */
  async function open(url, { width = 800, height = 450, before = undefined } = {}) {
    const page = await browser.newPage();
    page.setDefaultTimeout(TIMEOUT_MILLISECONDS);
    await page.setViewport({ width, height, deviceScaleFactor: pixelRatio });
    await page.evaluateOnNewDocument(listenForFaults);
    if (before) await page.evaluateOnNewDocument(before);
    await page.goto(url);
    return page;
  }
  return { open, downloads, close: () => browser.close().finally(cleanUp) };
}
