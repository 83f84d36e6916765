// The units of Blender's fluid caches.
import type { Affine } from '../../base/affine.ts';
import { length } from '../../base/vector.ts';
import { LEAF_VOXELS, type SparseGrid, type VectorGrid } from '../../volume/grid.ts';
import { voxelReader } from '../../volume/voxels.ts';
import type { ReadOptions } from '../format.ts';
import { componentName, isWanted, threeOf } from '../vectors.ts';
import type { Budget } from './nodes.ts';

/** Blender gives a frame at 25 a second 0.1 of the solver's units of time (intern/mantaflow, fluid_script.h). */
const TIME_UNITS_A_SECOND = 2.5;

/** Velocities are in voxels for each of those units. */
export const mantaflowVelocityScale = ({ axes }: Affine): number => TIME_UNITS_A_SECOND * length(axes[0]);

/** On the leaves and tiles of the colour, which is zero wherever the density is. */
function divided(colour: SparseGrid, density: SparseGrid): SparseGrid {
  const read = voxelReader(density);
  const ratio = (value: number, x: number, y: number, z: number): number => {
    const divisor = value > 0 ? read(x, y, z) : 0;
    return divisor > 0 ? Math.min(1, value / divisor) : 0;
  };
  const { leafOrigins: origins } = colour;
  const leafValues = colour.leafValues.map((value, at) => {
    const [leaf, n] = [3 * Math.floor(at / LEAF_VOXELS), at % LEAF_VOXELS];
    return ratio(value, origins[leaf] + (n >> 6), origins[leaf + 1] + ((n >> 3) & 7), origins[leaf + 2] + (n & 7));
  });
  const tiles = colour.tiles.map((tile) => ({ ...tile, value: ratio(tile.value, ...tile.origin) }));
  return { ...colour, leafValues, tiles };
}

/** The smoke's colour, which the solver keeps in three grids, multiplied by the density. */
export function mantaflowColour(grids: readonly SparseGrid[], budget: Budget, options: ReadOptions): VectorGrid[] {
  return ['', '_noise'].flatMap((suffix) => {
    const stored = ['density', 'color_r', 'color_g', 'color_b'].flatMap(
      (stem) => grids.find(({ name }) => name === stem + suffix) ?? [],
    );
    if (stored.length < 4) return [];
    const [density, ...colours] = stored;
    const vector: VectorGrid = { name: 'color', kind: 'colour' };
    if (!isWanted(vector.name, options)) return vector;
    for (const { leafOrigins } of colours) budget.addLeaves(leafOrigins.length / 3);
    // They are empty until the solver has met a second colour, and the file does not hold the first.
    const isEmpty = colours.every(({ leafOrigins, tiles }) => leafOrigins.length + tiles.length === 0);
    const components = threeOf((i) => ({
      ...(isEmpty ? { ...colours[i], background: 1 } : divided(colours[i], density)),
      name: componentName(vector, i),
    }));
    return { ...vector, components };
  });
}
