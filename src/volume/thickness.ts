import { boxSize, eachAxis, length } from '../base/vector.ts';
import { contentBox } from './bounds.ts';
import type { Grid } from './grid.ts';
import { voxelReader } from './voxels.ts';

const PROBES = 48;

/**
 * The integral of a ramp of the values, 0 at `clear` and 1 from `full` on, along an average line that meets any of it.
 * It is estimated from a few lines along each axis, and is in the grid's world units.
 */
function typicalThickness(grid: Grid, [clear, full]: readonly [number, number]): number {
  const box = contentBox(grid);
  if (!box) return 1;
  const size = boxSize(box);
  const [xs, ys, zs] = size.map((extent, axis) =>
    Array.from({ length: PROBES }, (_, i) => Math.round(box.min[axis] + (extent * (i + 0.5)) / PROBES)),
  );
  const read = voxelReader(grid);
  const met = size.map(() => new Set<number>());
  let sum = 0;
  for (let k = 0; k < PROBES; k++)
    for (let j = 0; j < PROBES; j++)
      for (let i = 0; i < PROBES; i++) {
        const fraction = Math.min(1, (read(xs[i], ys[j], zs[k]) - clear) / (full - clear));
        if (!(fraction > 0)) continue;
        sum += fraction;
        met[0].add(j + PROBES * k);
        met[1].add(i + PROBES * k);
        met[2].add(i + PROBES * j);
      }
  const gaps = eachAxis((axis) => (length(grid.indexToWorld.axes[axis]) * size[axis]) / PROBES);
  return gaps.reduce((mean, gap, axis) => mean + (gap * (sum > 0 ? sum / met[axis].size : 1)) / 3, 0);
}

/** The optical depth of an average ray that meets anything. */
const TYPICAL_DEPTH = 0.45;

/** For an X-ray that is neither faint nor burnt out. */
export const defaultAttenuation = (grid: Grid, window: readonly [number, number]): number =>
  TYPICAL_DEPTH / typicalThickness(grid, window);
