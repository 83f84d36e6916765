import { invert, transformPoint } from '../../../base/affine.ts';
import type { Vec3 } from '../../../base/vector.ts';
import { placement } from '../../../load/assets.ts';
import { classifyValue, extinctionOf } from '../../../optics/transfer-function.ts';
import type { Scene } from '../../../scene/scene.ts';
import { labelReader } from '../../../volume/segmentation/labels.ts';
import { firstVisible, stepInside, stepsThrough, type Ray, type RayStep } from '../../../volume/segmentation/pick.ts';
import { gradientMagnitudeReader, trilinearReader } from '../../../volume/segmentation/sampling.ts';
import { keptBy } from '../projection.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import { isovalueOf } from '../transfer/isovalue.ts';
import { labelIn } from './label-set.ts';

function extinctionIn(target: SelectedVolume): (step: RayStep) => number {
  const { grid, labels, entry } = target;
  const transfer = entry.transferFunction;
  const read = trilinearReader(grid);
  const slopeAt = gradientMagnitudeReader(read, placement(entry, grid));
  const [labelAt, toLabels] = labels ? [labelReader(labels), invert(placement(entry, labels))] : [];
  return ({ index, point }) => {
    const plain = classifyValue(transfer, read(...index), slopeAt(...index))[3];
    const value = labelAt && toLabels ? labelAt(...transformPoint(toLabels, point)) : 0;
    if (value === 0 && !entry.labels?.items.some((item) => item.value === 0)) return plain;
    const { visible, style, opacity } = labelIn(target, value);
    return !visible ? 0 : style === 'tint' ? opacity * plain : extinctionOf(opacity, transfer.unitDistance);
  };
}

/** The point, in the space of the volume's file, just inside the structure that a ray shows. */
export function seedAlong(ray: Ray, target: SelectedVolume, scene: Scene): Vec3 | undefined {
  const { clip, render } = scene;
  const { grid, entry } = target;
  const steps = stepsThrough(grid, placement(entry, grid), ray, keptBy(clip, ray));
  const read = trilinearReader(grid);
  const valueAt = ({ index }: RayStep) => read(...index);
  const isovalue = isovalueOf(target, scene);
  const projected = render.mode === 'mip' || render.mode === 'xray';
  const seen = projected
    ? steps.toSorted((a, b) => valueAt(b) - valueAt(a)).at(0)
    : isovalue !== undefined
      ? steps.find((step) => valueAt(step) >= isovalue !== valueAt(steps[0]) >= isovalue)
      : firstVisible(steps, extinctionIn(target));
  return seen && transformPoint(grid.indexToWorld, (projected ? seen : stepInside(steps, seen, valueAt)).index);
}
