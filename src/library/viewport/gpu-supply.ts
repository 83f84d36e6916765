import { Gpu } from '../../gpu/gpu.ts';

/** Gives a device, and after that one is lost, a new one if it can. */
export type GpuSupply = () => Promise<Gpu>;

export class NoWebGpuError extends Error {
  override name = 'NoWebGpuError';
}

async function openGpu(): Promise<Gpu> {
  if (!globalThis.isSecureContext) throw new NoWebGpuError('WebGPU needs a page served over HTTPS or from localhost');
  if (!navigator.gpu) throw new NoWebGpuError('this browser has no WebGPU');
  const powerPreference = 'high-performance';
  const adapter =
    (await navigator.gpu.requestAdapter({ powerPreference })) ??
    (await navigator.gpu.requestAdapter({ powerPreference, featureLevel: 'compatibility' }));
  if (!adapter) throw new NoWebGpuError('this browser has WebGPU, but found no graphics adapter that it may use');
  return Gpu.open(adapter);
}

export function browserGpuSupply(): GpuSupply {
  let current: Promise<Gpu> | undefined;
  const forget = () => void (current = undefined);
  return () => {
    if (current) return current;
    current = openGpu();
    current.then(({ device }) => device.lost).then(forget, forget);
    return current;
  };
}
