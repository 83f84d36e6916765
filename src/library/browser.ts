import { InputError, quote } from '../base/errors.ts';
import { FileSet } from './host/file-set.ts';
import type { Place } from './platform.ts';
import { openBrowserGpu } from './viewport/gpu-supply.ts';
import type { GpuPlatform } from './volume-renderer.ts';

const base = (): string => globalThis.document?.baseURI ?? location.href;

function placeOf(fileSet: FileSet): Place {
  return async (job) => new (await import('./host/browser-host.ts')).BrowserHost(fileSet, job);
}

export const BROWSER: GpuPlatform = {
  openGpu: openBrowserGpu,
  placeOf,
  here: (job) => placeOf(new FileSet({ home: new URL('.', base()), permit: () => true }))(job),
  async locate(address) {
    if (!URL.canParse(address, base())) throw new InputError(`${quote(String(address))} is not an address`);
    return new URL(address, base());
  },
};
