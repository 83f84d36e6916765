import type { VolumeDraft } from '../scene/scene.ts';
import type { VolumeAsset } from './assets.ts';
import { diagonalOf } from './automatic/point-cloud.ts';

/** Presets are made for a head, whose scan is about this many millimetres across its diagonal. */
const HEAD_DIAGONAL = 380;

/** The world length that stands for a preset's millimetre. */
export function millimetreOf(target: VolumeAsset & { readonly entry: VolumeDraft }): number {
  const diagonal = diagonalOf(target.entry, target);
  const lifeSize = target.volume.anatomical && diagonal > HEAD_DIAGONAL / 4 && diagonal < 8 * HEAD_DIAGONAL;
  return lifeSize ? 1 : Number((diagonal / HEAD_DIAGONAL).toPrecision(2));
}
