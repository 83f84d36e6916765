import { axisAligned, compose, type Affine } from '../../base/affine.ts';
import { product, type Vec3 } from '../../base/vector.ts';
import { overallRange, type CellRanges } from '../../volume/cell-ranges.ts';
import type { Grid, VoxelArray } from '../../volume/grid.ts';
import { planBlock, planSparseBlock } from './block-plan.ts';
import { planBricks, type BrickMap, type GatherRow } from './brick-plan.ts';
import { BRICK_TEXELS, brickSource } from './brick-source.ts';
import { isWhole, TEXEL_TYPES, type Encoding } from './encoding.ts';
import { chooseEncodings, type Precision } from './precision.ts';

/**
 * The voxels in the box of a sparse grid that may become a block. Bricks take about twice a leaf's voxels, with their
 * borders. A smaller grid stays in the GPU's caches either way, and a larger one is not to be copied whole.
 */
const SPARSE_BLOCK = { least: 2 ** 18, most: 2 ** 24, perLeafVoxel: 2.5 };

/** How one grid lies on the GPU. It does not depend on the scene's other grids, and lasts while a scene has the grid. */
export interface StoredGrid {
  /** As the scene has it, at full resolution. */
  readonly grid: Grid;
  readonly halvings: number;
  /** Stored voxels count from (0, 0, 0), whatever the file's did. */
  readonly storedToWorld: Affine;
  readonly size: Vec3;
  /** In the data's own units, as rounded for the GPU. */
  readonly ranges: CellRanges;
  readonly encoding: Encoding;
  /** Left out for a block: a dense grid that lies in a texture as it is, and needs no table. */
  readonly bricks?: BrickMap;
  readonly bytes: number;
}

/** Where the numbers of a block or of bricks come from. It is dropped once they are uploaded. */
export type Voxels = { readonly values: VoxelArray } | { readonly gatherRow: GatherRow };

/** In bricks, unless a sparse grid fills so much of its box that a block is about as small. A block is quicker to read. */
async function planCut(grid: Grid, mayBeBlock: boolean) {
  const source = brickSource(grid);
  const voxels = product(source.size);
  const isInRange = voxels >= SPARSE_BLOCK.least && voxels <= SPARSE_BLOCK.most && Math.max(...source.size) <= 2048;
  const isFull = grid.layout === 'sparse' && voxels <= SPARSE_BLOCK.perLeafVoxel * grid.leafValues.length;
  return mayBeBlock && isInRange && isFull ? planSparseBlock(grid, source) : planBricks(source);
}

export interface GridRequest {
  readonly grid: Grid;
  readonly precisions: readonly Precision[];
  /** Whether a transfer function reads it, so that it is looked up together with any other on its lattice. */
  readonly isClassified?: boolean;
}

/** A request, and its grid after the halvings. */
export interface FittedRequest extends GridRequest {
  readonly fitted: Grid;
}

async function measure(request: FittedRequest, asBlock: boolean) {
  const { fitted } = request;
  const cut = await (asBlock && fitted.layout === 'dense' ? planBlock(fitted) : planCut(fitted, asBlock));
  const [min, max] = overallRange(cut.ranges).map((end) => (Number.isFinite(end) ? end : 0));
  return { ...request, ...cut, range: { min, max, whole: isWhole(fitted) } };
}

/** Reads the voxels and decides all about their storage but the place. Several grids are to share a block's texels. */
export async function planGrids(
  requests: readonly FittedRequest[],
  halvings: number,
  asBlock: boolean,
): Promise<{ stored: StoredGrid; voxels: Voxels }[]> {
  const measured = [];
  for (const request of requests) measured.push(await measure(request, asBlock));
  const encodings = chooseEncodings(measured);
  return measured.map(({ grid, fitted, origin, size, ranges, bricks, voxels }, i) => {
    const encoding = encodings[i];
    const texels = bricks ? bricks.count * BRICK_TEXELS ** 3 : product(size);
    const stored = {
      ...{ grid, halvings, size, encoding, bricks },
      storedToWorld: compose(fitted.indexToWorld, axisAligned([1, 1, 1], origin)),
      ranges: encoding.roundRanges(ranges),
      bytes: texels * TEXEL_TYPES[encoding.type].array.BYTES_PER_ELEMENT,
    };
    return { stored, voxels };
  });
}
