import { transformBox, type Affine } from '../../base/affine.ts';
import { eachAxis } from '../../base/vector.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';
import { greatestBetween, ROUNDING_MARGIN } from './bounds.ts';
import type { LabelGrid } from './label-grid.ts';
import type { LabelStyle } from './label-styles.ts';

/** The range of the label numbers that occur in each of a scan's cells. */
export function labelsByCell(labels: LabelGrid, cells: CellRanges, scanToLabel: Affine): CellRanges {
  const { side, size } = cells;
  const { ranges } = labels;
  const { axes } = scanToLabel;
  // The first cell on an axis also has the outer half of its first voxel.
  const reach = transformBox(scanToLabel, { min: eachAxis(() => -0.5), max: eachAxis(() => side) });
  const [min, max] = [new Float32Array(cells.min.length), new Float32Array(cells.min.length)];
  const [first, last] = [eachAxis(() => 0), eachAxis(() => 0)];
  for (let z = 0, cell = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++)
      for (let x = 0; x < size[0]; x++, cell++) {
        let [least, most] = [Infinity, 0];
        for (let axis = 0; axis < 3; axis++) {
          const shift = side * (x * axes[0][axis] + y * axes[1][axis] + z * axes[2][axis]);
          const low = Math.round(reach.min[axis] + shift - 0.01);
          const high = Math.round(reach.max[axis] + shift + 0.01);
          if (low < 0 || high >= labels.size[axis]) least = 0;
          first[axis] = Math.max(0, Math.floor(low / ranges.side));
          last[axis] = Math.min(ranges.size[axis] - 1, Math.floor(high / ranges.side));
        }
        for (let k = first[2]; k <= last[2]; k++)
          for (let j = first[1]; j <= last[1]; j++)
            for (let i = first[0], row = ranges.size[0] * (j + ranges.size[1] * k); i <= last[0]; i++) {
              least = Math.min(least, ranges.min[row + i]);
              most = Math.max(most, ranges.max[row + i]);
            }
        min[cell] = least;
        max[cell] = most;
      }
  return { side, size, min, max };
}

/** Turns bounds of the transfer function's extinction into bounds with labels. */
export function labelledBounds(bounds: Float32Array, { min, max }: CellRanges, styles: readonly LabelStyle[]) {
  const own = greatestBetween(styles.map(({ extinction }) => ROUNDING_MARGIN * extinction));
  const kept = greatestBetween(styles.map((style) => style.kept));
  return bounds.map((bound, cell) => Math.max(own(min[cell], max[cell]), bound * kept(min[cell], max[cell])));
}
