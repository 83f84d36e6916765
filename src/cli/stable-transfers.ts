// Checkpoints and parts from release 0.1.0 have digests that hold its automatic transfer functions, even where no sample
// read them. Digests go on using those choices there, so that a better first picture costs nobody a render.
import type { LoadedScene, VolumeAsset } from '../load/assets.ts';
import { forField, forSigned } from '../load/automatic/fields.ts';
import { labelValuesOf } from '../load/automatic/labels.ts';
import { diagonalOf } from '../load/automatic/matter.ts';
import { forSlices, isHounsfield, solid, TISSUE } from '../load/automatic/scans.ts';
import { slabNormal } from '../load/automatic/slab.ts';
import { spreadOf } from '../load/automatic/spread.ts';
import { chooseTransferFunction, fitted, forLabels, thickened, tidied } from '../load/automatic/transfer.ts';
import { fromHex } from '../optics/srgb.ts';
import type { ColourRow, Transfer } from '../optics/transfer-function.ts';
import { faceOf } from '../scene/render-settings.ts';
import type { Scene, SceneVolume } from '../scene/scene.ts';

function firstReleaseChoice(entry: SceneVolume, asset: VolumeAsset): Transfer {
  const [{ volume, grid }, chosen] = [asset, entry.transferFunction];
  if (grid.kind === 'level-set')
    return { ...chosen, color: chosen.color.map(([value]): ColourRow => [value, ...fromHex('#d8c3a5')]) };
  if (isHounsfield(volume, grid)) return chosen;
  const [unit, labels, spread] = [diagonalOf(entry, asset) / 100, labelValuesOf(grid), spreadOf(grid)];
  if (labels && labels.length <= 24) return tidied(forLabels(labels, unit));
  const isScan = volume.anatomical || volume.modality !== undefined;
  const body = isScan || spread.separation > 0.8 ? solid(spread, unit, TISSUE) : forField(unit);
  const shape = spread.signed ? forSigned(unit) : isScan && slabNormal(grid) ? forSlices(unit) : body;
  return tidied(thickened(fitted(shape, spread), entry, grid));
}

/** For digests only. */
export function withStableTransfers({ scene, assets }: LoadedScene): Scene {
  if (faceOf(scene.render.mode) !== 'physical') return scene;
  const volumes = scene.volumes.map((entry, index) => {
    const asset = assets.volumes[index];
    if (entry.medium.from !== 'density' || asset.grid.kind === 'fog') return entry;
    const isAutomatic = JSON.stringify(entry.transferFunction) === JSON.stringify(chooseTransferFunction(entry, asset));
    return isAutomatic ? { ...entry, transferFunction: firstReleaseChoice(entry, asset) } : entry;
  });
  return { ...scene, volumes };
}
