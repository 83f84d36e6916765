// What a click in the 3D picture points at. Results are in the space of the volume's file.
import { invert, transformPoint } from '../../base/affine.ts';
import { add, scale, subtract, type Vec3 } from '../../base/vector.ts';
import { placement } from '../../load/assets.ts';
import { classifyValue, extinctionOf } from '../../optics/transfer-function.ts';
import type { Scene } from '../../scene/scene.ts';
import { labelReader } from '../../volume/segmentation/labels.ts';
import { firstVisible, stepInside, stepsThrough, type Ray, type RayStep } from '../../volume/segmentation/pick.ts';
import { gradientMagnitudeReader, trilinearReader } from '../../volume/segmentation/sampling.ts';
import { labelIn } from './labels/label-set.ts';
import { keptBy } from './projection.ts';
import type { SelectedVolume } from './selected-volume.ts';
import { isovalueOf } from './transfer/isovalue.ts';

/** For points that are measured. */
const FINE_STEP_IN_VOXELS = 1 / 20;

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

function trace(ray: Ray, target: SelectedVolume, scene: Scene, stepInVoxels?: number) {
  const { clip, render } = scene;
  const { grid, entry } = target;
  const steps = stepsThrough(grid, placement(entry, grid), ray, keptBy(clip, ray), stepInVoxels);
  const read = trilinearReader(grid);
  const valueAt = ({ index }: RayStep) => read(...index);
  const isovalue = isovalueOf(target, scene);
  const isProjection = render.mode === 'mip' || render.mode === 'xray';
  if (isProjection) {
    const values = steps.map(valueAt);
    const brightest = values.reduce((best, value, i) => (value > values[best] ? i : best), 0);
    return { steps, valueAt, isProjection, seen: steps.at(brightest) };
  }
  if (isovalue === undefined) return { steps, valueAt, seen: firstVisible(steps, extinctionIn(target)) };
  const crossing = steps.findIndex((step) => valueAt(step) >= isovalue !== valueAt(steps[0]) >= isovalue);
  if (crossing < 0) return { steps, valueAt };
  const [before, seen] = [steps[crossing - 1], steps[crossing]];
  const fraction = (isovalue - valueAt(before)) / (valueAt(seen) - valueAt(before));
  return { steps, valueAt, seen, exact: add(before.index, scale(subtract(seen.index, before.index), fraction)) };
}

/** The point just inside the structure that a ray shows. */
export function seedAlong(ray: Ray, target: SelectedVolume, scene: Scene): Vec3 | undefined {
  const { steps, valueAt, seen, isProjection } = trace(ray, target, scene);
  return (
    seen && transformPoint(target.grid.indexToWorld, (isProjection ? seen : stepInside(steps, seen, valueAt)).index)
  );
}

/** The point on the surface that a ray shows; in a projection, that of the greatest value. */
export function surfaceAlong(ray: Ray, target: SelectedVolume, scene: Scene): Vec3 | undefined {
  const { seen, exact } = trace(ray, target, scene, FINE_STEP_IN_VOXELS);
  return seen && transformPoint(target.grid.indexToWorld, exact ?? seen.index);
}
