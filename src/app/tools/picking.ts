// What a click in the 3D picture points at. Results are in the space of the volume's file.
import { invert, transformPoint } from '../../base/affine.ts';
import { add, dot, scale, subtract, type Vec3 } from '../../base/vector.ts';
import { placement, type LoadedScene } from '../../load/assets.ts';
import { classifyValue, extinctionOf } from '../../optics/transfer-function.ts';
import { windowOf } from '../../optics/transfer-window.ts';
import type { Scene } from '../../scene/scene.ts';
import { labelReader } from '../../volume/segmentation/labels.ts';
import { firstVisible, stepInside, stepsThrough, type Ray, type RayStep } from '../../volume/segmentation/pick.ts';
import { gradientMagnitudeReader, trilinearReader } from '../../volume/segmentation/sampling.ts';
import { labelIn } from './labels/label-set.ts';
import { keptBy } from './projection.ts';
import { visibleVolumesOf, type SelectedVolume } from './selected-volume.ts';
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

/** How bright a projection shows a value, from 0 at the foot of the layer's range. */
function brightnessIn({ entry }: SelectedVolume, value: number): number {
  const [low, high] = windowOf(entry.transferFunction);
  return (value - low) / (high - low);
}

/**
 * The point on the surface that a ray shows, in whichever visible layer that is; in a projection, that of the brightest
 * value. It is in the space of the file of `frame`.
 */
export function surfaceAlong(ray: Ray, frame: SelectedVolume, loaded: LoadedScene): Vec3 | undefined {
  const distanceTo = (point: Vec3) => dot(subtract(point, ray.origin), ray.direction);
  const traces = visibleVolumesOf(loaded).map((layer) => ({
    layer,
    ...trace(ray, layer, loaded.scene, FINE_STEP_IN_VOXELS),
  }));
  const hits = traces.flatMap(({ layer, seen, exact, valueAt, isProjection }) => {
    if (!seen) return [];
    const point = transformPoint(placement(layer.entry, layer.grid), exact ?? seen.index);
    return { point, rank: isProjection ? -brightnessIn(layer, valueAt(seen)) : distanceTo(point) };
  });
  const isBlended = hits.length > 1 && !['mip', 'xray', 'isosurface'].includes(loaded.scene.render.mode);
  const seen = isBlended
    ? firstVisible(
        traces
          .flatMap(({ layer, steps }) => {
            const extinctionAt = extinctionIn(layer);
            return steps.map((step) => ({ ...step, distance: distanceTo(step.point), extinction: extinctionAt(step) }));
          })
          .sort((a, b) => a.distance - b.distance),
        ({ extinction }) => extinction,
      )
    : hits.sort((a, b) => a.rank - b.rank).at(0);
  return seen && transformPoint(invert(frame.transform), seen.point);
}
