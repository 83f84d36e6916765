import { labelColour } from '../../optics/colour-maps.ts';
import {
  extinctionOf,
  opacityAt,
  remapTransfer,
  type ColourRow,
  type OpacityRow,
  type Transfer,
} from '../../optics/transfer-function.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid } from '../../volume/grid.ts';
import { placement, type VolumeAsset } from '../assets.ts';
import { decadesOf } from './decades.ts';
import { isDistanceField, voxelSide } from './distance-field.ts';
import { forBody, forDecades, forField, forSigned } from './fields.ts';
import { labelValuesOf } from './labels.ts';
import { ambientDensity, diagonalOf, fogPointsOf, pointCloudOf, thicknessOf, typicalDensity } from './point-cloud.ts';
import { transferFromStops } from './stops.ts';
import { forCt, forScan, isHounsfield } from './scans.ts';
import { distributionOf, type Distribution } from './distribution.ts';
import { quantilesOf, voxelSampleOf, roundToDigits } from './voxel-sample.ts';

/** The optical depth that a typical line through the data should have. */
const MIN_DEPTH = 3;
const MAX_LABEL_ROWS = 24;

/** Puts a shape's 0 and 1 at the background and the far end of the values. */
export function remappedToValues(shape: Transfer, { background, extreme }: Distribution): Transfer {
  const transfer = remapTransfer(shape, [0, 1], [background, extreme]);
  if (extreme < background) for (const rows of [transfer.color, transfer.opacity]) rows.reverse();
  return transfer;
}

function forValues(asset: VolumeAsset, unit: number): Transfer {
  const distribution = distributionOf(asset.grid);
  if (distribution.signed) return remappedToValues(forSigned(unit), distribution);
  return remappedToValues(
    forScan(asset, distribution, unit) ??
      (distribution.separation > 0.8 ? forBody(distribution, unit) : forField(unit)),
    distribution,
  );
}

/** Along a typical line through what it shows. */
export function opticalDepthOf(transfer: Transfer, entry: VolumeDraft, grid: Grid): number {
  const extinction = (value: number) => extinctionOf(opacityAt(transfer, value), transfer.unitDistance);
  return thicknessOf(pointCloudOf(grid, placement(entry, grid), extinction));
}

/** Within limits, so that a few specks, or the last of the noise, do not turn solid. */
export function withOpticalDepth(transfer: Transfer, entry: VolumeDraft, grid: Grid, depth: number): Transfer {
  const excess = opticalDepthOf(transfer, entry, grid) / depth || 1;
  return { ...transfer, unitDistance: roundToDigits(transfer.unitDistance * Math.max(0.15, excess)) };
}

/** Thin structures, such as wires and vessels, need more opacity to be seen at all. */
export function withMinOpticalDepth(transfer: Transfer, entry: VolumeDraft, grid: Grid): Transfer {
  const depth = opticalDepthOf(transfer, entry, grid);
  return {
    ...transfer,
    unitDistance: roundToDigits(transfer.unitDistance * Math.max(0.1, Math.min(1, depth / MIN_DEPTH))),
  };
}

/** All labels matter alike. This is what is seen where the scene does not show the grid as labels. */
export function forLabels(labels: readonly number[], unitDistance: number): Transfer {
  const some = labels.filter((_, i) => i % Math.ceil(labels.length / MAX_LABEL_ROWS) === 0);
  return {
    color: some.map((label, i): ColourRow => [label, ...labelColour(i + 1)]),
    opacity: [
      [0.4 * labels[0], 0],
      [0.9 * labels[0], 0.4],
    ],
    unitDistance,
  };
}

function forFog(entry: VolumeDraft, grid: Grid, diagonal: number): Transfer {
  const [ambient, level] = [ambientDensity(grid), typicalDensity(grid) || 1];
  const across = thicknessOf(fogPointsOf(grid, placement(entry, grid))) / level || diagonal;
  return transferFromStops(
    across / 12,
    [ambient + 0.02 * level, '#6f8fc0', 0],
    [ambient + 0.5 * level, '#c9d6ea', 0.35],
    [ambient + 1.5 * level, '#ffffff', 0.75],
  );
}

function forDistance(entry: VolumeDraft, grid: Grid): Transfer {
  // Distances are in the file's own units, before the scene scales it. A grid with no class may have any other.
  const deepest = grid.kind === 'level-set' ? Infinity : -quantilesOf(voxelSampleOf(grid).values)(0);
  const step = Math.min(voxelSide(grid.indexToWorld), deepest);
  return transferFromStops(
    voxelSide(placement(entry, grid)) / 4,
    [-step / 4, '#b4c2d0', 0.95],
    [step / 4, '#b4c2d0', 0],
  );
}

/** Rounds values to a ten-thousandth of their span, and into what a scene may hold. */
export function roundedTransfer({ color, opacity, unitDistance }: Transfer): Transfer {
  const exponent = Math.floor(Math.log10(opacity[opacity.length - 1][0] - opacity[0][0]));
  const round = (value: number) => {
    const rounded =
      Math.abs(exponent) > 15 ? roundToDigits(value, 7) : Number(value.toFixed(Math.max(0, 3 - exponent)));
    return Math.max(-1e300, Math.min(1e300, rounded)) + 0;
  };
  return {
    color: color.map(([value, ...rgb]): ColourRow => [round(value), ...rgb]),
    opacity: opacity.map(([value, alpha]): OpacityRow => [round(value), alpha]),
    unitDistance: roundToDigits(unitDistance),
  };
}

export function chooseTransferFunction(entry: VolumeDraft, asset: VolumeAsset): Transfer {
  const { volume, grid } = asset;
  const diagonal = diagonalOf(entry, asset);
  if (isDistanceField(grid)) return roundedTransfer(forDistance(entry, grid));
  if (grid.kind === 'fog') return roundedTransfer(forFog(entry, grid, diagonal));
  // A head is about 400 mm across its box, whatever units its file has.
  if (isHounsfield(volume, grid))
    return roundedTransfer(forCt(grid, diagonal > 100 && diagonal < 2500 ? 1 : diagonal / 400));
  const labels = labelValuesOf(grid);
  if (labels) return roundedTransfer(forLabels(labels, diagonal / 200));
  const decades = volume.anatomical ? undefined : decadesOf(grid);
  if (decades) return withMinOpticalDepth(forDecades(decades, diagonal / 100), entry, grid);
  return roundedTransfer(withMinOpticalDepth(forValues(asset, diagonal / 100), entry, grid));
}
