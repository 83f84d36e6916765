// Missing data: voxels that hold no measurement. They count in no figure, and are shown as empty.
import type { DenseGrid, Grid, SparseGrid } from './grid.ts';

/** A dense grid's value for a stored number: NaN if the voxel is missing. */
export function valueDecoder({
  slope,
  intercept,
  fill,
}: Pick<DenseGrid, 'slope' | 'intercept' | 'fill'>): (stored: number) => number {
  if (!fill) return (stored) => stored * slope + intercept;
  const { min, max } = fill;
  return (stored) => (stored >= min && stored <= max ? NaN : stored * slope + intercept);
}

/** Whether a number, as the grid stores it, marks a missing voxel. */
export function missingTest(grid: Grid): (stored: number) => boolean {
  const fill = grid.layout === 'dense' ? grid.fill : undefined;
  if (!fill) return Number.isNaN;
  const { min, max } = fill;
  return (stored) => !(stored < min || stored > max);
}

/** Also true where both are missing. */
export const isBackground = ({ background }: SparseGrid, value: number): boolean =>
  value === background || Object.is(value, background);
