// Transfer functions for medical scans and scanned specimens.
import { length } from '../../base/vector.ts';
import type { Transfer } from '../../optics/transfer-function.ts';
import { presetTransfer } from '../../optics/transfer-presets.ts';
import type { Grid, Volume } from '../../volume/grid.ts';
import type { VolumeAsset } from '../assets.ts';
import { transferFromStops } from './stops.ts';
import { slabNormal } from './slab.ts';
import type { Distribution } from './distribution.ts';
import { voxelSampleOf } from './voxel-sample.ts';

const fractionBetween = (grid: Grid, low: number, high: number): number => {
  const { values } = voxelSampleOf(grid);
  return values.reduce((count, value) => count + Number(value >= low && value < high), 0) / values.length;
};

/** Most formats do not name their modality, but air at −1000 beside water at 0 gives a CT scan away. */
export function isHounsfield({ modality }: Volume, grid: Grid): boolean {
  const [air, tissue] = [fractionBetween(grid, -1100, -850), fractionBetween(grid, -200, 3100)];
  if (modality) return modality === 'CT' && tissue > 0 && fractionBetween(grid, -Infinity, -20) > 0.01;
  return (
    air > 0.05 &&
    air > 1.5 * fractionBetween(grid, -700, -450) &&
    tissue > 0.02 &&
    fractionBetween(grid, 4000, Infinity) < 0.005
  );
}

export function forCt(grid: Grid, millimetre: number): Transfer {
  if (slabNormal(grid))
    return transferFromStops(
      millimetre / 4,
      [-500, '#303030', 0],
      [-300, '#303030', 0.9],
      [-20, '#505050', 0.9],
      [90, '#c0c0c0', 0.9],
      [600, '#ffffff', 0.9],
    );
  const hasBone = fractionBetween(grid, 250, Infinity) > 0.02 * fractionBetween(grid, -200, Infinity);
  return presetTransfer(hasBone ? 'ct-bone' : 'ct-soft-tissue', [0, 1], millimetre);
}

/** A body that stands out from its background: solid from the threshold on, and paler where it is denser. */
export const forSolid = ({ threshold: t }: Distribution, unit: number, colours: readonly string[]): Transfer =>
  transferFromStops(
    unit / 2,
    [0.7 * t, colours[0], 0],
    [1.1 * t, colours[1], 0.35],
    [0.4 + 0.6 * t, colours[2], 0.7],
    [1.1 + t / 2, colours[3], 0.9],
  );

export const TISSUE = ['#9a5a44', '#d39c80', '#eed2b8', '#fffaf0'];
const VESSELS = ['#7a1410', '#c42a20', '#ec6248', '#ffd2b8'];
const SPECIMEN = ['#77797c', '#c4c3bc', '#e9e7dd', '#ffffff'];

/** A few slices have no shape to show, so their faces show the values, as on a light box. */
export const forSlices = (unit: number): Transfer =>
  transferFromStops(unit / 8, [0.02, '#202020', 0], [0.06, '#282828', 0.9], [0.4, '#909090', 0.9], [1, '#ffffff', 0.9]);

/** Collections of volumes put anything into NRRD and MetaImage files, in a patient's space with a spacing of 1. */
function isPatient({ volume, grid }: VolumeAsset): boolean {
  const spacings = grid.indexToWorld.axes.map(length);
  if (volume.modality) return true;
  if (!volume.anatomical || grid.layout === 'sparse') return false;
  const isUnscaled = spacings.every((step) => step === 1) && /nrrd|meta/.test(volume.format);
  return !isUnscaled && Math.max(...spacings.map((step, axis) => step * grid.size[axis])) > 60;
}

/**
 * With the background at 0 and the far end of the values at 1. Undefined for what is no scan, or has no body to show.
 */
export function forScan(asset: VolumeAsset, distribution: Distribution, unit: number): Transfer | undefined {
  const { volume, grid } = asset;
  const { background, extreme, threshold, separation } = distribution;
  if (!volume.anatomical && !volume.modality) return undefined;
  if (slabNormal(grid)) return forSlices(unit);
  if (!isPatient(asset)) return separation > 0.8 ? forSolid(distribution, unit, SPECIMEN) : undefined;
  // Soft tissue fills much of a scan, in which air is near zero. Vessels fill next to none of it.
  const filled = fractionBetween(grid, background + threshold * (extreme - background), Infinity);
  if (filled < 0.03 && extreme > background) return forSolid(distribution, unit, VESSELS);
  const isTissue = volume.modality === 'MR' || (filled > 0.1 && Math.abs(background) < 0.35 * extreme);
  return forSolid(distribution, unit, isTissue && volume.modality !== 'CT' ? TISSUE : SPECIMEN);
}
