import { breather } from '../../base/breathe.ts';
import { scale } from '../../base/vector.ts';
import { emptyRanges, windowRange } from '../../volume/cell-ranges.ts';
import type { DenseGrid } from '../../volume/grid.ts';
import { placeIn } from './lattice.ts';
import type { Layout } from './layout.ts';

const SLAB_VOXELS = 2 ** 21;

/** A scene's only grid, if it is dense, is its own atlas, and needs no table. */
export async function blockLayout({ size, values, fill }: DenseGrid): Promise<Layout> {
  const ranges = emptyRanges(size);
  const breathe = breather();
  for (let cell = 0; cell < ranges.min.length; cell++) {
    const corner = scale(placeIn(ranges.size, cell), ranges.side);
    [ranges.min[cell], ranges.max[cell]] = windowRange(values, size, corner, ranges.side, fill);
    if (corner[0] === 0) await breathe();
  }
  return {
    extents: [{ origin: [0, 0, 0], size, ranges, firstLayer: 0 }],
    atlasSize: size,
    createTables: () => ({ conditions: {}, tables: {} }),
    *slabs([encoding]) {
      const layer = size[0] * size[1];
      const slab = new Uint16Array(layer * Math.min(size[2], Math.ceil(SLAB_VOXELS / layer)));
      for (let first = 0; first < layer * size[2]; first += slab.length) {
        const count = Math.min(slab.length, layer * size[2] - first);
        encoding.encode(values, first, count, slab, 0);
        yield slab.subarray(0, count);
      }
    },
  };
}
