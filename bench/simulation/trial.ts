// One simulated device at rest and in a drag, at 960 × 540.
import type { LoadedScene } from '../../src/load/assets.ts';
import { FRAME } from './clock.ts';
import type { Hardware } from './device.ts';
import { SimulatedPage, type Screen } from './page.ts';

export const LANES = [2000, 8000, 32_768, 64_000];
export const ROUND_MICROSECONDS = [10, 50, 120, 200];
export const WAIT_MILLISECONDS = [1, 5, 15, 100];

/**
 * Rounds for the coarsest picture of the cloud, 160 × 90, by the costs in kernels.ts: the work that lanes share, and
 * the passes' own lengths, which no number of lanes shortens.
 */
const COARSEST_PICTURE = { shared: 160 * 90 * 13, serial: 25 };

/** A frame of the screen, or the coarsest picture on a device that is too slow for that. In milliseconds. */
export function frameTime({ lanes, roundMicroseconds }: Hardware): number {
  return Math.max(FRAME, ((COARSEST_PICTURE.shared / lanes + COARSEST_PICTURE.serial) * roundMicroseconds) / 1000);
}

export interface Trial {
  /** The share of the device's peak that is put to use in the third second: by all passes, and by paths alone. */
  readonly occupancy: number;
  readonly pathOccupancy: number;
  /** The longest time from a move of the camera until it, or a later one, is on the screen. */
  readonly latency: number;
  /** Of the pixels in those pictures that need a path, the least share that had one. */
  readonly coverage: number;
  readonly longestDispatch: number;
}

export async function runTrial(hardware: Hardware, loaded: LoadedScene, browser?: Screen['browser']): Promise<Trial> {
  const page = new SimulatedPage(hardware, { width: 960, height: 540, browser });
  try {
    const start = await page.open(loaded);
    await page.rest(start + 3000 - page.clock.now);
    const pictures = await page.drag(loaded, 40);
    return {
      occupancy: page.occupancy(start + 2000, start + 3000),
      pathOccupancy: page.occupancy(start + 2000, start + 3000, (name) => name === 'integrators/lanes'),
      latency: Math.max(...pictures.map(({ latency }) => latency)),
      coverage: Math.min(...pictures.map(({ coverage }) => coverage)),
      longestDispatch: page.device.longestDispatch,
    };
  } finally {
    await page.close();
  }
}
