// examples/three, in a browser.
import { decode } from 'fast-png';
import { afterAll, expect, test } from 'vitest';
import { launchBrowser, newPage, serveSource } from '../support/browser.ts';

const server = await serveSource({ optimizeDeps: { entries: ['examples/three/index.html'] } });
const browser = await launchBrowser();
afterAll(() => Promise.all([browser.close(), server.close()]));

const SIDE = 160;

test('the ring hides the smoke behind it, and the smoke hides the far side of the ring', async () => {
  const page = await newPage(browser, { viewport: { width: SIDE, height: SIDE } });
  const complaints = [];
  page.on('console', (message) => /invalid|error/i.test(message.text()) && complaints.push(message.text()));
  // One frame, at a time that does not depend on the machine.
  await page.addInitScript(() => {
    const request = globalThis.requestAnimationFrame;
    globalThis.requestAnimationFrame = (callback) => {
      if (!document.querySelector('canvas[data-frame]')) request(() => callback(0));
    };
  });
  await page.goto(`${server.url}examples/three/`);
  await page.waitForSelector('canvas[data-frame]');
  await page.addStyleTag({ content: 'p { display: none }' });

  /** From top to bottom: r where the ring is seen, s for smoke, and a dot for anything else. */
  const column = ({ data, channels }, x) =>
    Array.from({ length: SIDE }, (_, y) => {
      const [red, , blue] = data.subarray(channels * (y * SIDE + x));
      return red > 1.8 * blue && red > 70 ? 'r' : Math.min(red, blue) > 110 ? 's' : '.';
    }).join('');
  const shown = async (x) => column(decode(await page.screenshot()), x).replace(/(.)\1+/g, '$1');
  await expect.poll(() => shown(SIDE / 2), { timeout: 60_000 }).toMatch(/^[^r]*s\.?r\.?s[^r]*$/);
  // Beside the smoke, both sides of the ring are seen.
  expect(await shown(SIDE / 2 + 17)).toMatch(/r[^r]+r/);
  expect([page.faults, complaints]).toEqual([[], []]);
});
