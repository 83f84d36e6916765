import { transformPoint } from '../../base/affine.ts';
import { add, boxCorners, boxSize, dot, length, subtract, type Vec3 } from '../../base/vector.ts';
import { extinctionOf, opacityAt } from '../../optics/transfer-function.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { isVisible, type Clip, type Scene, type SceneDraft, type SceneVolume } from '../../scene/scene.ts';
import { isShape } from '../../scene/source.ts';
import { contentBox } from '../../volume/bounds.ts';
import { meshCorners, placement, worldBounds, type Assets, type VolumeAsset } from '../assets.ts';
import { emissionPointsOf } from './fire.ts';
import { fogPointsOf, pointCloudOf, type PointCloud } from './point-cloud.ts';

/** With fewer points than this, a sample says too little about where things are. */
const MIN_POINTS = 24;

function visiblePointCloud(entry: SceneVolume, asset: VolumeAsset, physical: boolean, diagonal: number): PointCloud[] {
  const { grid } = asset;
  const { medium, transferFunction } = entry;
  const toWorld = placement(entry, grid);
  const isovalue = physical && grid.kind !== 'level-set' ? entry.boundary?.isovalue : undefined;
  if (isovalue !== undefined) return [pointCloudOf(grid, toWorld, (value) => Number(value > isovalue))];
  if (physical && medium.from === 'density' && grid.kind !== 'level-set')
    return [fogPointsOf(grid, toWorld), ...(medium.fire ? [emissionPointsOf(entry, asset.volume, medium.fire)] : [])];
  const shows = (value: number) =>
    extinctionOf(opacityAt(transferFunction, value), transferFunction.unitDistance) * diagonal > 1;
  return [pointCloudOf(grid, toWorld, (value) => Number(shows(value)))];
}

const isKept = ({ box, plane }: Clip, point: Vec3): boolean =>
  (!box || point.every((x, axis) => x >= box.min[axis] && x <= box.max[axis])) &&
  (!plane || dot(subtract(point, plane.point), plane.normal) <= 0);

/** Without the hidden volumes, unless there are no others to choose by. */
export function subjectOf<T extends Pick<SceneDraft, 'volumes'>>(scene: T, assets: Assets): [T, Assets] {
  const shown = scene.volumes.map(isVisible);
  if (!shown.includes(true) || !shown.includes(false)) return [scene, assets];
  const isShown = (_: unknown, index: number) => shown[index];
  return [
    { ...scene, volumes: scene.volumes.filter(isShown) },
    { ...assets, volumes: assets.volumes.filter(isShown) },
  ];
}

/** Points all over what the scene shows, and how far beyond them it may reach. */
export function visiblePoints(
  scene: Omit<Scene, 'camera' | 'lights'>,
  all: Assets,
): { points: Vec3[]; margin: number } {
  const [{ volumes, surfaces, clip, render }, assets] = subjectOf(scene, all);
  const bounds = worldBounds(volumes, assets);
  let margin = 0;
  const points = volumes.flatMap((entry, index) => {
    const asset = assets.volumes[index];
    const seen = isShape(entry.source)
      ? []
      : visiblePointCloud(entry, asset, familyOf(render.mode) === 'physical', length(boxSize(bounds)));
    const found = seen.flatMap((cloud) => cloud.points).filter((point) => isKept(clip, point));
    if (found.length >= MIN_POINTS) {
      margin = Math.max(margin, ...seen.map(({ volume }) => Math.cbrt(volume) / 2));
      return found;
    }
    const box = contentBox(asset.grid);
    return box ? emphasised(boxCorners(box).map((corner) => transformPoint(placement(entry, asset.grid), corner))) : [];
  });
  if (points.length > 0) return { points, margin };
  const props = surfaces.flatMap((surface) => {
    if (surface.type !== 'sphere') return surface.type === 'box' ? boxCorners(surface) : [];
    const corner: Vec3 = [surface.radius, surface.radius, surface.radius];
    return boxCorners({ min: subtract(surface.center, corner), max: add(surface.center, corner) });
  });
  props.push(...meshCorners(surfaces, assets));
  return { points: props.length > 0 ? props : boxCorners(bounds), margin };
}

/** Repeats corners, so that among many points they are not taken for strays. */
const emphasised = (corners: Vec3[]): Vec3[] => Array.from({ length: 64 }, () => corners).flat();
