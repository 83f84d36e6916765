// Opens the Vite app in the working folder, built and on its development server, and fails unless it shows a volume.
import { strict as assert } from 'node:assert';
import { resolve } from 'node:path';
import { decode } from 'fast-png';
import { launchBrowser, newPage, serveFolder, serveSource } from '../tests/support/browser.ts';

const browser = await launchBrowser();
const servers = [await serveFolder(resolve('dist'), '/'), await serveSource({ root: resolve(), configFile: false })];
try {
  for (const { url } of servers) {
    const page = await newPage(browser);
    await page.goto(url);
    await page.waitForFunction(() => document.title !== '');
    assert.equal(await page.title(), 'drawn');
    for (const selector of ['body > canvas', 'tyndall-viewer']) {
      const { data } = decode(await page.locator(selector).screenshot());
      assert(new Set(data).size > 50, `${selector} is blank at ${url}`);
    }
    assert.deepEqual(page.faults, []);
    await page.close();
  }
} finally {
  await Promise.all([browser, ...servers].map((each) => each.close()));
}
