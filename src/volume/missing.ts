// Missing data: voxels that hold no measurement. They count in no figure, and are shown as empty.
import type { DenseGrid } from './grid.ts';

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
