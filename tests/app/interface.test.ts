// The page's keys, messages and layout, and the tour.
import { describe, expect, test } from 'vitest';
import { HAZE, error, eventually, gOf, named, page, press, show, site, type } from './haze-page.ts';
import { DISPLAY, middleColour, sceneOf } from './support.ts';

const button = (name) => page.getByRole('button', { name, exact: true });
const box = (name) => page.getByRole('textbox', { name, exact: true });
const focusedText = () => page.evaluate(() => document.activeElement.textContent);
const alerts = () => page.getByRole('alert').count();
const SCAN = {
  volumes: [{ source: { type: 'built-in', name: 'head', resolution: 16 } }],
  render: { mode: 'composite', samples: 1 },
};

/** The names of the page's own buttons that are in view but covered or cut off. */
const obscured = (selector) =>
  page.locator(selector).evaluateAll((controls) =>
    controls
      .filter((control) => {
        const { left, right, top, bottom, width } = control.getBoundingClientRect();
        const points = [left + 3, right - 3].map((x) => document.elementFromPoint(x, (top + bottom) / 2));
        return width > 0 && !points.every((found) => control.contains(found));
      })
      .map((control) => control.ariaLabel ?? control.textContent),
  );

describe('keys', () => {
  test('Space pauses after a click, and presses a button that Tab has reached', async () => {
    const status = page.locator('.status');
    await button('Frame all (F)').click();
    await page.keyboard.press('Space');
    await eventually(() => status.innerText()).toMatch(/^Paused at[^]*Resume$/);
    await page.keyboard.press('Space');
    await eventually(() => status.innerText()).not.toContain('Paused');

    await button('Physical').click();
    await page.keyboard.press('Tab');
    await page.keyboard.press('Space');
    expect(await button('Settings').getAttribute('aria-expanded')).toBe('false');
    expect(await status.innerText()).not.toContain('Paused');
    await page.keyboard.press('Space');
  });

  test('a letter in a focused list is a shortcut, and picks nothing', async () => {
    await page.getByRole('combobox', { name: 'Phase' }).press('m');
    const { render, volumes } = await sceneOf(page);
    expect([render.mode, volumes[0].medium.phase.type]).toEqual(['composite', 'henyey-greenstein']);
    await press('m');
  });

  test('a slider takes Home, End, the page keys and all arrows, and nothing scrolls', async () => {
    const slider = page.getByRole('slider', { name: 'g', exact: true });
    await slider.focus();
    const scrolled = () => page.locator('.panel-body').evaluate(({ scrollTop }) => scrollTop);
    const before = await scrolled();
    for (const [key, g] of Object.entries({ End: 0.99, PageDown: 0.79, ArrowDown: 0.75, Home: -0.99 })) {
      await page.keyboard.press(key);
      expect(await gOf(), key).toBe(g);
    }
    expect(await scrolled()).toBe(before);
  });

  test('menus take the arrows, Home and End', async () => {
    await button('Export').focus();
    const visited = [];
    for (const key of ['ArrowDown', 'ArrowDown', 'End', 'ArrowDown', 'ArrowUp']) {
      await page.keyboard.press(key);
      visited.push((await focusedText()).slice(0, 8));
    }
    expect(visited).toEqual(['Save PNG', 'Render a', 'Copy a l', 'Save PNG', 'Copy a l']);
    await page.keyboard.press('Escape');
    expect(await focusedText()).toBe('Export');

    const { camera } = await sceneOf(page);
    await press('c');
    await page.keyboard.press('ArrowDown');
    expect(await focusedText()).toContain('|');
    await page.keyboard.press('Escape');
    expect((await sceneOf(page)).camera).toEqual(camera);
  });
});

test('the divider of a comparison takes End', async () => {
  await press('c');
  await page.locator('.menu:popover-open button').last().click();
  const divider = page.getByRole('slider', { name: 'Divider' });
  await divider.press('End');
  expect(await divider.getAttribute('aria-valuenow')).toBe('100');
  await press('c');
});

describe('numbers', () => {
  test('a refused value gets a plain message, which goes with the next valid one', async () => {
    await type('g', 0.5);
    await type('g', 1);
    expect(await error()).toBe('"g" cannot be 1. It must be above -1 and below 1.');
    await eventually(() => box('g').inputValue()).toBe('0.5');
    await type('g', '0,3');
    expect([await gOf(), await alerts()]).toEqual([0.3, 0]);
    await type('Sun', -1);
    expect(await error()).toBe('"Sun" cannot be -1. It must be at least 0.');
    await page.getByRole('slider', { name: 'Sun', exact: true }).press('ArrowRight');
    expect(await alerts()).toBe(0);
  });

  test.each([
    ['thick', /"Density" cannot be "thick". It must be a number/],
    ['1/0', /must be a number/],
    ['1,500', /thousands without a comma/],
  ])('%s is refused aloud', async (text, message) => {
    await type('Density', text);
    expect(await error()).toMatch(message);
    expect(await box('Density').inputValue()).toBe('1');
  });

  test("a dialog's fields take a decimal comma, and the timeline has the only play button", async () => {
    await press('t');
    await press('Space');
    expect(await page.locator('.status .icon').count()).toBe(0);
    await press('Space');
    await button('Animation settings').click();
    const rate = page.getByLabel('Frames a second');
    await rate.clear();
    await rate.pressSequentially('1,500');
    expect(await rate.evaluate((field) => field.validationMessage)).toMatch(/thousands/);
    await rate.clear();
    await rate.pressSequentially('12,5');
    await rate.press('Enter');
    expect((await sceneOf(page)).animation.fps).toBe(12.5);
  });
});

describe('the look', () => {
  test('a scan has one background, and its lights a colour with no number', async () => {
    await show(SCAN);
    for (const title of ['Lighting', 'Picture']) await page.locator('summary', { hasText: title }).click();
    await page.getByRole('checkbox', { name: 'Transparent' }).waitFor();
    expect(await page.locator('.field > .name', { hasText: /^Back/ }).allInnerTexts()).toEqual(['Background']);
    const lighting = page.locator('.fold', { has: page.locator('summary', { hasText: 'Lighting' }) });
    const colour = lighting.locator('.field', { hasText: /^Colour/ }).first();
    expect(await colour.locator('input').count()).toBe(1);
    await colour.locator('input').fill('#ff0000');
    expect((await sceneOf(page)).render.visualization.lights[0].color).toEqual([1, 0, 0]);
  });

  test.each([
    [360, 640],
    [1000, 560],
  ])('at %i by %i, nothing covers or cuts off a button', async (width, height) => {
    await page.setViewportSize({ width, height });
    await type('Samples', 'so many that the message about them takes all the room');
    await button('Help').waitFor();
    expect(await obscured(':is(.top-bar, .toolbar, .status) button')).toEqual([]);
    const [notice, marker] = await Promise.all(['.notice', '.orientation'].map((it) => page.locator(it).boundingBox()));
    expect(notice.x + notice.width <= marker.x || notice.y + notice.height <= marker.y).toBe(true);
    await page.getByRole('button', { name: /Design gallery/ }).click();
    await button('Close the gallery').waitFor();
    expect(await obscured('.designs > .tool-row button, :is(.top-bar, .status) button')).toEqual([]);
    await button('Close the gallery').click();
    await page.setViewportSize(DISPLAY.viewport);
  });
});

describe('the tour', () => {
  const begin = async () => {
    await button('Help').click();
    await button('Take the tour').click();
    await named('Absorption');
  };

  test('Help links to pages of the manual that exist', async () => {
    await button('Help').click();
    await page.getByRole('link', { name: 'manual' }).waitFor();
    for (const address of await page.locator('dialog a').evaluateAll((links) => links.map(({ href }) => href))) {
      expect(address).toContain(`${site.url}manual/`);
      expect(await (await fetch(address)).text()).toContain('Tyndall manual');
    }
    await page.keyboard.press('Escape');
  });

  test('goes through five scenes by keys, and gives the scene and its history back', async () => {
    await show(HAZE);
    await type('g', 0.4);
    const own = await sceneOf(page);
    expect(page.requests.filter((url) => /\/tour-/.test(url))).toEqual([]);
    await begin();
    const blue = async () => (await middleColour(page))[2];
    await type('Absorption', 0);
    await eventually(blue).toBeGreaterThan(220);
    await type('Absorption', 30);
    await eventually(blue).toBeLessThan(40);

    // The other steps' pictures would only add compiling.
    await press('Space');
    const steps = { Emission: 20, 'Single scattering': 100, 'Multiple scattering': 64, 'The phase function': 0.95 };
    for (const [title, most] of Object.entries(steps)) {
      await button('Next').press('Enter');
      await named(title);
      expect(await focusedText()).toBe(title);
      const slider = page.locator('.tour').getByRole('slider');
      await slider.press('Home');
      await slider.press('End');
      await eventually(() => page.locator('.tour input').inputValue()).toBe(`${most}`);
    }
    expect(await sceneOf(page), 'what a reload would bring back').toEqual(own);
    await button('Finish').press('Enter');
    await named(own.title);
    expect([await sceneOf(page), await alerts()]).toEqual([own, 0]);
    await button('Undo').click();
    expect(await gOf()).toBe(0);
  });

  test('ends with Escape, with its scene kept, or when another scene opens', async () => {
    const own = await sceneOf(page);
    await begin();
    await page.keyboard.press('Escape');
    await named(own.title);

    await begin();
    await button('Explore this scene').click();
    expect((await sceneOf(page)).render.mode).toBe('emission');
    await button('Undo').click();
    await named(own.title);

    await begin();
    await show(HAZE);
    await page.locator('.tour').waitFor({ state: 'detached' });
    expect((await sceneOf(page)).title).toMatch(/^Scene/);
  });
});
