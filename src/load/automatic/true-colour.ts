// Volumes whose voxels are colours. The grid is their brightness, which decides the opacity alone.
import type { OpacityRow, Transfer } from '../../optics/transfer-function.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid } from '../../volume/grid.ts';
import { placement, type VolumeAsset } from '../assets.ts';
import { voxelSide } from './distance-field.ts';
import { distributionOf } from './distribution.ts';
import { diagonalOf } from './point-cloud.ts';
import { chooseTransferFunction, remappedToValues, roundedTransfer } from './transfer.ts';
import { voxelSampleOf } from './voxel-sample.ts';

/**
 * From the background to the far end of the brightness. Pure blue has 7% of white's, so opacity starts early; it stays
 * low enough that the rim, where a colour blends into the background's, does not hide the body.
 */
const OPACITY: OpacityRow[] = [
  [0.025, 0],
  [0.08, 0.2],
  [0.5, 0.4],
  [1, 0.7],
];

export const hasHue = ([red, ...others]: readonly Grid[]): boolean =>
  others.some((other) => voxelSampleOf(other).values.some((value, i) => value !== voxelSampleOf(red).values[i]));

/** White, so that the colour grid's colours are seen as they are. */
export function forColourGrid(entry: VolumeDraft, asset: VolumeAsset): Transfer {
  const { grid } = asset;
  if (entry.colorGrid !== grid.name) return { ...chooseTransferFunction(entry, asset), color: [[0, 1, 1, 1]] };
  const distribution = distributionOf(grid);
  // A bright background bleeds into the rim more than a dark one does, so more of the body must show through.
  const voxels = distribution.extreme < distribution.background ? 2.5 : 1;
  const unitDistance = voxels * Math.max(voxelSide(placement(entry, grid)), diagonalOf(entry, asset) / 400);
  const shape: Transfer = { color: [[0, 1, 1, 1]], opacity: OPACITY, unitDistance };
  return roundedTransfer(remappedToValues(shape, distribution));
}
