// The transfer functions that version 0.1.0 chose. Its digests hold them even where no sample read them.
import { placement, type Assets, type VolumeAsset } from '../../../load/assets.ts';
import { voxelSide } from '../../../load/automatic/distance-field.ts';
import { forField, forSigned } from '../../../load/automatic/fields.ts';
import { labelValuesOf } from '../../../load/automatic/labels.ts';
import { diagonalOf, pointCloudOf, thicknessOf } from '../../../load/automatic/point-cloud.ts';
import { transferFromStops } from '../../../load/automatic/stops.ts';
import { forCt, forSlices, isHounsfield, forSolid, TISSUE } from '../../../load/automatic/scans.ts';
import { slabNormal } from '../../../load/automatic/slab.ts';
import { distributionOf } from '../../../load/automatic/distribution.ts';
import { voxelSampleOf } from '../../../load/automatic/voxel-sample.ts';
import { remappedToValues, forLabels, withMinOpticalDepth, roundedTransfer } from '../../../load/automatic/transfer.ts';
import type { Transfer } from '../../../optics/transfer-function.ts';
import type { SceneDraft, VolumeDraft } from '../../../scene/scene.ts';
import type { Grid } from '../../../volume/grid.ts';

/** It measured densities from zero, whatever surrounds the fog. */
function forFog(entry: VolumeDraft, grid: Grid, diagonal: number): Transfer {
  const densities = voxelSampleOf(grid).values.filter((value) => value > 0);
  const cap = densities.sort()[Math.floor(0.999 * densities.length)];
  let halfMass = densities.reduce((sum, value) => sum + Math.min(value, cap), 0) / 2;
  const level = densities.find((value) => (halfMass -= Math.min(value, cap)) <= 0) ?? 1;
  const fog = pointCloudOf(grid, placement(entry, grid), (value) => (value > 0.04 * level ? value : 0));
  const across = thicknessOf(fog) / level || diagonal;
  return transferFromStops(
    across / 12,
    [0.02 * level, '#6f8fc0', 0],
    [0.5 * level, '#c9d6ea', 0.35],
    [1.5 * level, '#ffffff', 0.75],
  );
}

function labelsIn(grid: Grid): number[] | undefined {
  const { values } = voxelSampleOf(grid);
  if (!values.every((value) => Number.isInteger(value) && value >= 0 && value <= 255)) return undefined;
  const [background, ...labels] = [...new Set(values)].sort((a, b) => a - b);
  return background === 0 && labels.length >= 2 && labels.length <= 24 ? labels : undefined;
}

/** Later builds that still called themselves 0.1.0 also asked that labels fill regions. */
function regionLabelsIn(grid: Grid): number[] | undefined {
  const labels = labelValuesOf(grid);
  return labels && labels.length <= 24 ? labels : undefined;
}

function choose(entry: VolumeDraft, asset: VolumeAsset, findLabels: typeof labelsIn): Transfer {
  const { volume, grid } = asset;
  const diagonal = diagonalOf(entry, asset);
  if (grid.kind === 'fog') return forFog(entry, grid, diagonal);
  if (grid.kind === 'level-set') {
    const step = voxelSide(grid.indexToWorld) / 4;
    return transferFromStops(voxelSide(placement(entry, grid)) / 4, [-step, '#d8c3a5', 0.95], [step, '#d8c3a5', 0]);
  }
  if (isHounsfield(volume, grid)) return forCt(grid, diagonal > 100 && diagonal < 2500 ? 1 : diagonal / 400);
  const [unit, labels] = [diagonal / 100, findLabels(grid)];
  if (labels) return forLabels(labels, unit);
  const distribution = distributionOf(grid);
  const isScan = volume.anatomical || volume.modality !== undefined;
  const body = isScan || distribution.separation > 0.8 ? forSolid(distribution, unit, TISSUE) : forField(unit);
  const shape = distribution.signed ? forSigned(unit) : isScan && slabNormal(grid) ? forSlices(unit) : body;
  return withMinOpticalDepth(remappedToValues(shape, distribution), entry, grid);
}

/** `assets` are those that the draft was completed from. A fire that was itself automatic came after this choice. */
export const legacyTransfers = ({ volumes }: SceneDraft, assets: Assets): (Transfer | undefined)[][] =>
  [labelsIn, regionLabelsIn].map((findLabels) =>
    volumes.map((entry, index) => {
      const asset = entry.medium ? assets.volumes[index] : { ...assets.volumes[index], channels: {} };
      return entry.transferFunction ? undefined : roundedTransfer(choose(entry, asset, findLabels));
    }),
  );
