import type { Browser } from 'playwright-core';
import type { Page } from 'puppeteer-core';

/** The tests' helpers, which have no types. */
export interface BrowserSupport {
  launchBrowser(): Promise<Browser>;
  serveFolder(folder: string): Promise<{ url: string; close(): Promise<void> }>;
}

// A glob bundles the module without drawing the untyped tests into the type check.
export const [loadBrowserSupport] = Object.values(import.meta.glob<BrowserSupport>('../tests/support/browser.ts'));

export interface FirefoxSupport {
  launchFirefox(): Promise<{
    open(url: string, window: { width: number; height: number }): Promise<Page>;
    close(): Promise<void>;
  }>;
}

export const [loadFirefoxSupport] = Object.values(import.meta.glob<FirefoxSupport>('../tests/support/firefox.ts'));
