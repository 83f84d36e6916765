import { InputError, quote } from '../base/errors.ts';
import { FileSet } from './host/file-set.ts';
import type { HostFactory } from './platform.ts';
import { openBrowserGpu } from './viewport/gpu-provider.ts';
import type { GpuPlatform } from './volume-renderer.ts';

const base = (): string => globalThis.document?.baseURI ?? location.href;

function hostFactoryOf(fileSet: FileSet): HostFactory {
  return async (job) => new (await import('./host/browser-host.ts')).BrowserHost(fileSet, job);
}

export const BROWSER: GpuPlatform = {
  openGpu: openBrowserGpu,
  hostFactoryOf,
  here: (job) => hostFactoryOf(new FileSet({ home: new URL('.', base()), permit: () => true }))(job),
  async locate(address) {
    if (!URL.canParse(address, base())) throw new InputError(`${quote(String(address))} is not an address`);
    return new URL(address, base());
  },
};
