import type { Vec3 } from '../../base/vector.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';

/** Marks on a cell, as in wgsl/media/majorant.wgsl: an isosurface may cross it; it may hold fire. */
export const HAS_SURFACE = 1;
export const BURNS = 2;

/** Keeps a cell from being skipped, though nothing in it collides. */
export const PRESENT = 1e-20;

/** For each cell of a grid's ranges; 0 where it has nothing to track. */
export interface Layer {
  readonly grid: PlacedGrid;
  readonly bounds: Float32Array;
  /** If a cell's bound follows from its range alone: the bounds for any ranges. */
  readonly boundsOver?: (ranges: CellRanges) => Float32Array;
  /** Set on those cells instead of adding to them. */
  readonly mark?: number;
  /** How many voxels beyond a cell its bound must hold. */
  readonly margin?: number;
  /** As `margin`, for each axis, and also past the ends of the grid. */
  readonly drift?: Vec3;
  /** Scales the bounds. */
  readonly factor?: number;
}

/** Of a transfer function's extinction. */
export type ClassifiedBounds = Pick<Layer, 'bounds' | 'boundsOver'>;
