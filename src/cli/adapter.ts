import { create, globals } from 'webgpu';
import { Gpu } from '../gpu/gpu.ts';

/** Dawn aborts the process if this is collected while a device lives, and keeps Node running until it is. */
let instance: GPU | undefined;

export async function openNodeGpu(): Promise<{ gpu: Gpu; close(): void }> {
  Object.assign(globalThis, globals);
  const swiftshader = process.env.TYNDALL_ADAPTER === 'swiftshader';
  process.env.EGL_PLATFORM = 'surfaceless';
  if (swiftshader) process.env.VK_ICD_FILENAMES = '/usr/lib/chromium/vk_swiftshader_icd.json';
  instance = create(swiftshader ? [] : ['backend=opengles']);
  const adapter = await instance.requestAdapter({ featureLevel: 'compatibility' });
  if (!adapter) throw new Error('no WebGPU adapter');
  const gpu = await Gpu.open(adapter);
  return {
    gpu,
    close() {
      gpu.device.destroy();
      instance = undefined;
    },
  };
}
