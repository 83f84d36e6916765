import type { Vec3 } from '../../base/vector.ts';
import { colourScale } from '../../figure/colour-scale.ts';
import { toHex } from '../../optics/srgb.ts';
import { colourAt } from '../../optics/transfer-function.ts';
import type { SceneVolume } from '../../scene/scene.ts';
import { hueOf } from './edits.ts';

const MANY_COLOURS = 'conic-gradient(#f55, #fd5, #5d6, #5df, #66f, #e6e, #f55)';

/** Of the transfer function, at even steps along its colour bar. */
export function swatchColours({ transferFunction }: SceneVolume): Vec3[] {
  const { valueAt } = colourScale(transferFunction);
  return [0, 0.25, 0.5, 0.75, 1].map((position) => colourAt(transferFunction, valueAt(position)));
}

/** A CSS background that stands for a layer's colours. */
export function swatchOf(entry: SceneVolume): string {
  if (entry.colorGrid !== undefined || (entry.labels && entry.labels.path === undefined)) return MANY_COLOURS;
  const hue = hueOf(entry);
  return hue ? toHex(hue) : `linear-gradient(90deg, ${swatchColours(entry).map(toHex).join()})`;
}
