// Chooses the adapter in Node: a GPU, else the fastest software adapter, or the one that TYNDALL_ADAPTER names.
import { existsSync } from 'node:fs';
import { InputError, messageOf, quote } from '../base/errors.ts';
import { isSoftware } from '../gpu/budget.ts';
import { Gpu } from '../gpu/gpu.ts';
import { loadDawn } from './dawn.ts';
import { loadSilencer } from './native-stderr.ts';
import { linkWithCache } from './shader-cache.ts';
import { prepareSwiftShader } from './swiftshader.ts';

export interface NodeGpu {
  readonly gpu: Gpu;
  readonly adapter: GPUAdapter;
  /** Whether the adapter runs on the CPU. */
  readonly software: boolean;
  /** A line for each better adapter that gave no device. */
  readonly failures: readonly string[];
  close(): void;
}

type Variables = Record<string, string>;

interface Route {
  /** For Dawn's instance. */
  readonly flags?: readonly string[];
  /** What the drivers read while they load. Undefined if the route is closed on this machine. */
  environment(): Variables | undefined | Promise<Variables | undefined>;
  accepts(info: GPUAdapterInfo): boolean;
}

const LINUX = process.platform === 'linux';
const GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/nvhost-gpu', '/dev/mali0', '/dev/kgsl-3d0'];
const MESA_VENDOR = '/usr/share/glvnd/egl_vendor.d/50_mesa.json';

const mayHaveGpu = () => !LINUX || GPU_DEVICES.some((path) => existsSync(path));

const NATIVE: Route = {
  // Mesa's layer for choosing among GPUs complains where there is no desktop session.
  environment: () => (mayHaveGpu() ? { ...(!process.env.XDG_RUNTIME_DIR && { NODEVICE_SELECT: '1' }) } : undefined),
  accepts: (info) => !isSoftware(info),
};

const OPENGL: Route = {
  ...NATIVE,
  flags: ['backend=opengles'],
  environment: () => (LINUX && mayHaveGpu() ? { EGL_PLATFORM: 'surfaceless' } : undefined),
};

const LLVMPIPE: Route = {
  flags: ['backend=opengles'],
  environment() {
    if (!LINUX) return undefined;
    const vendor = existsSync(MESA_VENDOR) && { __EGL_VENDOR_LIBRARY_FILENAMES: MESA_VENDOR };
    return { EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1', GALLIUM_DRIVER: 'llvmpipe', ...vendor };
  },
  accepts: ({ device }) => /llvmpipe/i.test(device),
};

const SWIFTSHADER: Route = {
  flags: ['backend=vulkan'],
  async environment(): Promise<Variables | undefined> {
    const manifest = await prepareSwiftShader();
    if (!manifest) return process.env.VK_ICD_FILENAMES ? {} : undefined;
    return { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest, NODEVICE_SELECT: '1' };
  },
  accepts: ({ device }) => /swiftshader/i.test(device),
};

const ANY: Route = { environment: () => (LINUX ? undefined : {}), accepts: () => true };

/** The software adapter of Windows. Only its name finds it behind a GPU that gives no device. */
const WARP: Route = { ...ANY, flags: ['adapter=Microsoft Basic Render Driver'] };

const CHOICES = new Map([
  ['auto', { routes: [NATIVE, OPENGL, LLVMPIPE, SWIFTSHADER, ANY, WARP], hint: 'install a GPU driver, or Mesa' }],
  ['gpu', { routes: [NATIVE, OPENGL], hint: 'install its driver, or unset TYNDALL_ADAPTER to render on the CPU' }],
  ['llvmpipe', { routes: [LLVMPIPE], hint: 'on Debian, install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri' }],
  ['swiftshader', { routes: [SWIFTSHADER], hint: 'on Linux it comes with the package @sparticuz/chromium' }],
]);

/** Kept for good: Dawn crashes if an instance is collected while it has work, as it does even after `destroy`. */
const instances = new Map<Route, GPU>();

function withEnvironment<T>(variables: Variables, work: () => T): T {
  const before = Object.keys(variables).map((name) => [name, process.env[name]] as const);
  Object.assign(process.env, variables);
  try {
    return work();
  } finally {
    for (const [name, value] of before)
      if (value === undefined) Reflect.deleteProperty(process.env, name);
      else process.env[name] = value;
  }
}

function nameOf({ device, description, vendor }: GPUAdapterInfo): string {
  if (/llvmpipe/i.test(device)) return 'llvmpipe';
  if (/swiftshader/i.test(device)) return 'SwiftShader';
  return device.replaceAll('-', ' ').trim() || description || vendor;
}

export interface NodeGpuOptions {
  /** Requested where the adapter has them. */
  readonly features?: readonly GPUFeatureName[];
}

/** The adapters of some routes, best first. Each is looked for only when it is asked for. */
async function* adaptersOf(routes: readonly Route[]): AsyncGenerator<GPUAdapter> {
  const [create, silently] = await Promise.all([loadDawn(), loadSilencer()]);
  const seen = new Set<string>();
  for (const route of routes) {
    const { flags = [], environment, accepts } = route;
    const variables = await environment();
    if (!variables) continue;
    const withDrivers = <T>(work: () => T) => withEnvironment(variables, () => silently(work));
    const instance = instances.get(route) ?? withDrivers(() => create([...flags]));
    instances.set(route, instance);
    for (const powerPreference of ['high-performance', 'low-power'] as const) {
      const options = { featureLevel: 'compatibility', powerPreference };
      const adapter = await withDrivers(() => instance.requestAdapter(options)).catch(() => null);
      if (!adapter || !accepts(adapter.info)) break;
      const identity = JSON.stringify([adapter.info.device, adapter.info.description]);
      if (!seen.has(identity)) yield adapter;
      seen.add(identity);
    }
  }
}

export async function openNodeGpu({ features = [] }: NodeGpuOptions = {}): Promise<NodeGpu> {
  const wanted = process.env.TYNDALL_ADAPTER?.trim().toLowerCase() || 'auto';
  const choice = CHOICES.get(wanted);
  if (!choice)
    throw new InputError(`TYNDALL_ADAPTER is ${quote(wanted)}, but must be one of ${[...CHOICES.keys()].join(', ')}`);
  const failures: string[] = [];
  for await (const adapter of adaptersOf(choice.routes)) {
    const name = nameOf(adapter.info);
    const present = features.filter((feature) => adapter.features.has(feature));
    try {
      const gpu = await Gpu.open(adapter, name, present, linkWithCache);
      return { gpu, adapter, software: isSoftware(adapter.info), failures, close: () => gpu.device.destroy() };
    } catch (fault) {
      failures.push(`${name} gave no device (${messageOf(fault).trim().split('\n')[0]})`);
    }
  }
  if (failures.length > 0)
    throw new Error(`${failures.join('; ')}: update the driver, or close other programs that use the GPU`);
  const missing = wanted === 'auto' ? 'no WebGPU adapter' : `TYNDALL_ADAPTER is ${wanted}, but no such adapter`;
  throw new InputError(`${missing} was found: ${choice.hint}`);
}
