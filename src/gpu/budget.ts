// How much memory Tyndall allows itself. WebGPU does not tell how much there is, some drivers lose the device rather
// than refuse more, and iOS ends the page without a word, so the budget goes by the kind of device.

const MIB = 2 ** 20;

export interface Budget {
  /** For a scene's voxels on the GPU. */
  readonly voxelBytes: number;
  /** For one file's voxels, as decoded in a browser. */
  readonly decodedBytes: number;
  /** For volumes that the page keeps in case they are wanted again. */
  readonly cacheBytes: number;
  /** Of the film for a live canvas, or for one tile of a still. */
  readonly filmPixels: number;
  /** A small film gets as many planes as fit in this many slots. */
  readonly filmSlots: number;
  /** Paths in flight: before the device's speed is known, and at most. */
  readonly firstLanes: number;
  readonly lanes: number;
  /** Rays in one dispatch of the ray marcher, any of which may have to be paused. */
  readonly marchedRays: number;
  /** The cube root of the sun map's texels. */
  readonly sunMapAcross: number;
}

/** No buffer exceeds WebGPU's default limits. */
const DESKTOP: Budget = {
  voxelBytes: 1024 * MIB,
  decodedBytes: Infinity,
  cacheBytes: 512 * MIB,
  filmPixels: 2 ** 21,
  filmSlots: 2 ** 20,
  firstLanes: 2 ** 13,
  lanes: 2 ** 17,
  marchedRays: 2 ** 20,
  sunMapAcross: 144,
};

/** With two volumes in memory, as while one replaces another, these add up to less than 500 MB. */
const HANDHELD: Budget = {
  voxelBytes: 40 * MIB,
  decodedBytes: 64 * MIB,
  cacheBytes: 16 * MIB,
  filmPixels: 2 ** 19 + 2 ** 18,
  filmSlots: 2 ** 18,
  firstLanes: 2 ** 11,
  lanes: 2 ** 14,
  marchedRays: 2 ** 17,
  sunMapAcross: 96,
};

/** A CPU runs a few dozen lanes at once. */
const SOFTWARE = { firstLanes: 2 ** 9, filmSlots: 2 ** 14, marchedRays: 2 ** 17 };

/** Enough for the largest grid that a file may have. */
const MOST_VOXEL_BYTES = 2048 * MIB;

type Platform = Partial<Pick<Navigator, 'userAgent' | 'maxTouchPoints'> & { deviceMemory: number }>;

/** An iPad calls itself a Macintosh, but no Mac has a touch screen. `deviceMemory` is in GiB. */
function isHandheld({ userAgent = '', maxTouchPoints = 0, deviceMemory = Infinity }: Platform): boolean {
  return (
    /iPhone|iPad|Android/.test(userAgent) || (/Macintosh/.test(userAgent) && maxTouchPoints > 1) || deviceMemory <= 2
  );
}

export const isSoftware = ({ isFallbackAdapter, device, description }: Partial<GPUAdapterInfo> = {}): boolean =>
  isFallbackAdapter || /llvmpipe|softpipe|swiftshader|basic.render/i.test(`${device} ${description}`);

export function budgetFor(device?: GPUDevice, platform: Platform = globalThis.navigator ?? {}): Budget {
  if (isHandheld(platform)) return HANDHELD;
  if (!device) return DESKTOP;
  // A device that offers one buffer of this size has the memory for it.
  const voxelBytes = Math.min(Math.max(DESKTOP.voxelBytes, device.limits.maxBufferSize), MOST_VOXEL_BYTES);
  return { ...DESKTOP, voxelBytes, ...(isSoftware(device.adapterInfo) && SOFTWARE) };
}
