import type { Browser } from 'playwright-core';

/** The tests' helpers, which have no types. */
export interface BrowserSupport {
  launchBrowser(): Promise<Browser>;
  serveFolder(folder: string): Promise<{ url: string; close(): Promise<void> }>;
}

// A glob bundles the module without drawing the untyped tests into the type check.
export const [loadBrowserSupport] = Object.values(import.meta.glob<BrowserSupport>('../tests/support/browser.ts'));
