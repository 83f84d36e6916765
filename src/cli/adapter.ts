// Chooses the adapter in Node: a GPU, else the fastest software adapter, or the one that TYNDALL_ADAPTER names.
import { existsSync } from 'node:fs';
import { InputError, quote } from '../base/errors.ts';
import { Gpu } from '../gpu/gpu.ts';
import { loadDawn, withoutRemarks } from './dawn.ts';
import { prepareSwiftShader } from './swiftshader.ts';

export interface NodeGpu {
  readonly gpu: Gpu;
  /** Whether the adapter runs on the CPU. */
  readonly software: boolean;
  close(): void;
}

interface Route {
  readonly backend?: string;
  /** What the drivers read while they load. Undefined if the route is closed on this machine. */
  environment(): Record<string, string> | undefined;
  accepts(info: GPUAdapterInfo): boolean;
}

const LINUX = process.platform === 'linux';
const GPU_DEVICES = ['/dev/dri', '/dev/nvidiactl', '/dev/dxg', '/dev/nvhost-gpu', '/dev/mali0', '/dev/kgsl-3d0'];
const MESA_VENDOR = '/usr/share/glvnd/egl_vendor.d/50_mesa.json';

const mayHaveGpu = () => !LINUX || GPU_DEVICES.some((path) => existsSync(path));

const isSoftware = ({ isFallbackAdapter, device, description }: GPUAdapterInfo): boolean =>
  isFallbackAdapter || /llvmpipe|softpipe|swiftshader|basic.render/i.test(`${device} ${description}`);

const NATIVE: Route = {
  // Mesa's layer for choosing among GPUs complains where there is no desktop session.
  environment: () => (mayHaveGpu() ? { ...(!process.env.XDG_RUNTIME_DIR && { NODEVICE_SELECT: '1' }) } : undefined),
  accepts: (info) => !isSoftware(info),
};

const OPENGL: Route = {
  ...NATIVE,
  backend: 'opengles',
  environment: () => (LINUX && mayHaveGpu() ? { EGL_PLATFORM: 'surfaceless' } : undefined),
};

const LLVMPIPE: Route = {
  backend: 'opengles',
  environment() {
    if (!LINUX) return undefined;
    const vendor = existsSync(MESA_VENDOR) && { __EGL_VENDOR_LIBRARY_FILENAMES: MESA_VENDOR };
    return { EGL_PLATFORM: 'surfaceless', LIBGL_ALWAYS_SOFTWARE: '1', GALLIUM_DRIVER: 'llvmpipe', ...vendor };
  },
  accepts: ({ device }) => /llvmpipe/i.test(device),
};

const SWIFTSHADER: Route = {
  backend: 'vulkan',
  environment(): Record<string, string> | undefined {
    const manifest = prepareSwiftShader();
    if (!manifest) return process.env.VK_ICD_FILENAMES ? {} : undefined;
    return { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest, NODEVICE_SELECT: '1' };
  },
  accepts: ({ device }) => /swiftshader/i.test(device),
};

/** Windows has a software adapter of its own. */
const ANY: Route = { environment: () => (LINUX ? undefined : {}), accepts: () => true };

const CHOICES = new Map([
  ['auto', { routes: [NATIVE, OPENGL, LLVMPIPE, SWIFTSHADER, ANY], hint: 'install a GPU driver, or Mesa' }],
  ['gpu', { routes: [NATIVE, OPENGL], hint: 'install its driver, or unset TYNDALL_ADAPTER to render on the CPU' }],
  ['llvmpipe', { routes: [LLVMPIPE], hint: 'on Debian, install libegl1 libgles2 libegl-mesa0 libgl1-mesa-dri' }],
  ['swiftshader', { routes: [SWIFTSHADER], hint: 'on Linux it comes with the package @sparticuz/chromium' }],
]);

/** Dawn aborts the process if an instance is collected while its device lives. */
const instances = new Set<GPU>();

function withEnvironment<T>(variables: Record<string, string>, work: () => T): T {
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
  /** Hides the drivers' remarks. Only for a program that is opening no file at the time. */
  readonly quiet?: boolean;
}

export async function openNodeGpu({ features = [], quiet = false }: NodeGpuOptions = {}): Promise<NodeGpu> {
  const wanted = process.env.TYNDALL_ADAPTER?.trim().toLowerCase() || 'auto';
  const choice = CHOICES.get(wanted);
  if (!choice)
    throw new InputError(`TYNDALL_ADAPTER is ${quote(wanted)}, but must be one of ${[...CHOICES.keys()].join(', ')}`);
  const create = await loadDawn();
  for (const { backend, environment, accepts } of choice.routes) {
    const variables = environment();
    if (!variables) continue;
    const request = () => {
      const instance = create(backend ? [`backend=${backend}`] : []);
      const options = { featureLevel: 'compatibility', powerPreference: 'high-performance' } as const;
      return { instance, found: instance.requestAdapter(options).catch(() => null) };
    };
    const { instance, found } = withEnvironment(variables, quiet ? () => withoutRemarks(request) : request);
    const adapter = await found;
    if (!adapter || !accepts(adapter.info)) continue;
    instances.add(instance);
    const present = features.filter((feature) => adapter.features.has(feature));
    const gpu = await Gpu.open(adapter, nameOf(adapter.info), present);
    const close = () => {
      gpu.device.destroy();
      instances.delete(instance);
    };
    return { gpu, software: isSoftware(adapter.info), close };
  }
  const missing = wanted === 'auto' ? 'no WebGPU adapter' : `TYNDALL_ADAPTER is ${wanted}, but no such adapter`;
  throw new InputError(`${missing} was found: ${choice.hint}`);
}
