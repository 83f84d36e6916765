import { cross, length, normalize, scale, type Vec3 } from '../../base/vector.ts';
import type { Grid } from '../../volume/grid.ts';

/** The direction across a stack of slices that is much thinner than it is wide; undefined for any other grid. */
export function slabNormal(grid: Grid): Vec3 | undefined {
  if (grid.layout !== 'dense') return undefined;
  const sides = grid.indexToWorld.axes.map((axis, i) => scale(axis, grid.size[i]));
  const [thin, ...wide] = sides.sort((a, b) => length(a) - length(b));
  return length(thin) < 0.22 * length(wide[0]) ? normalize(cross(wide[0], wide[1])) : undefined;
}
