// Finds how far away what is seen at a point lies, from one ray on the CPU.
import { invert, transformPoint, transformVector } from '../../base/affine.ts';
import { dot, subtract } from '../../base/vector.ts';
import { placedMesh, placement, type Assets, type LoadedScene, type VolumeAsset } from '../../load/assets.ts';
import { distanceToMesh } from '../../mesh/pick.ts';
import { MATERIALS } from '../../optics/materials.ts';
import { classifyValue } from '../../optics/transfer-function.ts';
import { rgb } from '../../scene/fields.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { isVisible, type SceneVolume } from '../../scene/scene.ts';
import type { Surface } from '../../scene/surfaces.ts';
import { cameraAxes } from '../../scene/view.ts';
import { firstVisible, spanInBox, stepsThrough, type Ray, type RayStep } from '../../volume/segmentation/pick.ts';
import { gradientMagnitudeReader, trilinearReader } from '../../volume/segmentation/sampling.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { keptBy } from '../tools/projection.ts';

function distanceTo(surface: Surface, ray: Ray, assets: Assets): number {
  if (surface.type === 'mesh') {
    const { mesh, toWorld } = placedMesh(surface, assets);
    const toMesh = invert(toWorld);
    return distanceToMesh(mesh, transformPoint(toMesh, ray.origin), transformVector(toMesh, ray.direction));
  }
  if (surface.type === 'box') {
    const [near, far] = spanInBox(ray, surface);
    return near < far ? near : Infinity;
  }
  if (surface.type === 'ground') {
    const axis = surface.axis === 'y' ? 1 : 2;
    return (surface.height - ray.origin[axis]) / ray.direction[axis];
  }
  const toCentre = subtract(surface.center, ray.origin);
  const nearest = dot(toCentre, ray.direction);
  return nearest - Math.sqrt(surface.radius ** 2 + nearest ** 2 - dot(toCentre, toCentre));
}

function extinctionIn(entry: SceneVolume, { grid }: VolumeAsset, physical: boolean): (step: RayStep) => number {
  const { medium, boundary, transferFunction } = entry;
  const read = trilinearReader(grid);
  if (physical && boundary) {
    const { min, max } = gridStatistics(grid);
    const isLevelSet = grid.kind === 'level-set';
    const level = boundary.isovalue ?? (isLevelSet || min === max ? 0 : (min + max) / 2);
    return ({ index }) => (read(...index) < level === isLevelSet ? Infinity : 0);
  }
  if (!physical || medium.from === 'transfer-function') {
    const slopeAt = gradientMagnitudeReader(read, placement(entry, grid));
    return ({ index }) => classifyValue(transferFunction, read(...index), slopeAt(...index))[3];
  }
  const { scattering, absorption } = medium.material ? MATERIALS[medium.material] : medium;
  const perUnit = medium.density * (medium.material ? medium.millimetresPerUnit : 1);
  return ({ index }) => Math.max(0, read(...index)) * perUnit * (rgb(scattering)[1] + rgb(absorption)[1]);
}

/** Along the camera's forward axis. Undefined if the ray meets nothing. */
export function depthAlong(ray: Ray, { scene, assets }: LoadedScene): number | undefined {
  const physical = familyOf(scene.render.mode) === 'physical';
  const shown = scene.surfaces.filter(({ type }) => physical || type === 'mesh');
  const surfaces = shown.map((surface) => distanceTo(surface, ray, assets));
  const wall = Math.min(...surfaces.filter((distance) => distance > 0));
  const [near, far] = keptBy(scene.clip, ray);
  const steps = scene.volumes.flatMap((entry, volume) => {
    if (!isVisible(entry)) return [];
    const asset = assets.volumes[volume];
    const extinctionAt = extinctionIn(entry, asset, physical);
    return stepsThrough(asset.grid, placement(entry, asset.grid), ray, [near, Math.min(far, wall)]).map((step) => ({
      ...step,
      distance: dot(subtract(step.point, ray.origin), ray.direction) - step.length / 2,
      extinction: extinctionAt(step),
    }));
  });
  steps.sort((a, b) => a.distance - b.distance);
  // A surface is one more step, which stops all that is left.
  if (wall < Infinity)
    steps.push({ point: ray.origin, index: [0, 0, 0], length: 1, distance: wall, extinction: Infinity });
  const seen = firstVisible(steps, ({ extinction }) => extinction);
  return seen && seen.distance * dot(ray.direction, cameraAxes(scene.camera).forward);
}
