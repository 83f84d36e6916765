import { messageOf } from '../../base/errors.ts';
import { Gpu } from '../../gpu/gpu.ts';

/** Gives a device, and after that one is lost, a new one if it can. */
export type GpuProvider = () => Promise<Gpu>;

export class NoWebGpuError extends Error {
  override name = 'NoWebGpuError';
}

/** Best first. Where one gives no adapter or no device, the next may reach another GPU or another driver. */
const ADAPTER_REQUESTS: readonly GPURequestAdapterOptions[] = [
  { powerPreference: 'high-performance' },
  { powerPreference: 'low-power' },
  { powerPreference: 'high-performance', featureLevel: 'compatibility' },
];

export async function openBrowserGpu(): Promise<{ gpu: Gpu; adapter: GPUAdapter; close(): void }> {
  if (!globalThis.isSecureContext) throw new NoWebGpuError('WebGPU needs a page served over HTTPS or from localhost');
  if (!navigator.gpu) throw new NoWebGpuError('this browser has no WebGPU');
  let failure: string | undefined;
  for (const options of ADAPTER_REQUESTS) {
    try {
      const adapter = await navigator.gpu.requestAdapter(options);
      if (!adapter) continue;
      const gpu = await Gpu.open(adapter);
      return { gpu, adapter, close: () => gpu.device.destroy() };
    } catch (fault) {
      failure ??= messageOf(fault).trim().split('\n')[0];
    }
  }
  if (failure !== undefined)
    throw new NoWebGpuError(`this browser has WebGPU, but no adapter gave a device (${failure})`);
  throw new NoWebGpuError('this browser has WebGPU, but found no graphics adapter that it may use');
}

export function browserGpuProvider(): GpuProvider {
  let current: Promise<Gpu> | undefined;
  const forget = () => void (current = undefined);
  return () => {
    if (current) return current;
    current = openBrowserGpu().then(({ gpu }) => gpu);
    current.then(({ device }) => device.lost).then(forget, forget);
    return current;
  };
}
