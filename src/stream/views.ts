// What a picture sees of the world, and how finely.
import type { Affine } from '../base/affine.ts';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../base/vector.ts';
import { placement, type LoadedScene } from '../load/assets.ts';
import { channelEntries } from '../load/channels.ts';
import type { Camera } from '../scene/camera.ts';
import { isVisible, type Clip } from '../scene/scene.ts';
import { cameraAxes, halfViewHeight } from '../scene/view.ts';
import { isStreamed, type StreamedGrid } from '../volume/grid.ts';
import { pointOnSection, type SectionPlane } from '../volume/segmentation/section.ts';

/** The function p → dot(gradient, p) + constant. */
export interface Linear {
  readonly gradient: Vec3;
  readonly constant: number;
}

export interface View {
  /** A point is seen if none of these is negative there. */
  readonly bounds: readonly Linear[];
  /** The width of a pixel at a point. */
  readonly footprint: Linear;
  /** Of two tiles that are magnified alike, the one of less depth comes first. */
  readonly depth: Linear;
}

/** One view of one grid. */
export interface Demand {
  readonly grid: StreamedGrid;
  /** From the indices of the pyramid's finest level to the view's space. */
  readonly finestToWorld: Affine;
  readonly view: View;
  /** How far beyond the view a voxel still shows in it, in voxels. */
  readonly reach: number;
}

/** A splat is wider than a voxel, and each costs far more than a step of a ray. */
const SPLATS = { pixelsPerVoxel: 2, reach: 3 };
const RAYS = { pixelsPerVoxel: 1, reach: 1 };

const ZERO: Vec3 = [0, 0, 0];

const through = (point: Vec3, gradient: Vec3, value = 0): Linear => ({
  gradient,
  constant: value - dot(gradient, point),
});

function clipBounds({ box, plane }: Clip): Linear[] {
  const axes: Vec3[] = [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ];
  return [
    ...(box ? axes.flatMap((axis) => [through(box.min, axis), through(box.max, scale(axis, -1))]) : []),
    ...(plane ? [through(plane.point, scale(normalize(plane.normal), -1))] : []),
  ];
}

function cameraView(camera: Camera, clip: Clip, aspect: number, rows: number): View {
  const { right, up, forward } = cameraAxes(camera);
  const [half, { position, shift = [0, 0] }] = [halfViewHeight(camera), camera];
  // A length in the picture grows with the depth in perspective, and else stays.
  const sized = (across: Vec3, size: number) =>
    camera.type === 'perspective'
      ? through(position, add(across, scale(forward, size)))
      : through(position, across, size);
  const sides = [right, up].flatMap((axis, i) =>
    [1, -1].map((sign) => sized(scale(axis, -sign), half * ((i === 0 ? aspect : 1) + 2 * sign * shift[i]))),
  );
  const depth = through(position, forward);
  return { bounds: [...sides, depth, ...clipBounds(clip)], footprint: sized(ZERO, (2 * half) / rows), depth };
}

/** The camera, and where it is while its shutter is open. */
const posesOf = (camera: Camera): Camera[] => [
  camera,
  ...(camera.poses ?? []).map(({ fov, height, ...pose }) =>
    camera.type === 'perspective'
      ? { ...camera, ...pose, fov: fov ?? camera.fov }
      : { ...camera, ...pose, height: height ?? camera.height },
  ),
];

/** For a whole picture of this size. A crop or a tile of it asks for the same, so that they all agree. */
export function sceneDemands({ scene, assets }: LoadedScene, size: { width: number; height: number }): Demand[] {
  const { pixelsPerVoxel, reach } = scene.render.mode === 'splats' ? SPLATS : RAYS;
  const rows = size.height / pixelsPerVoxel;
  const views = posesOf(scene.camera).map((camera) => cameraView(camera, scene.clip, size.width / size.height, rows));
  return scene.volumes.flatMap((entry, index) => {
    const { grid: own, channels } = assets.volumes[index];
    const grids = isVisible(entry) ? [own, ...channelEntries(channels).map(([, grid]) => grid)] : [];
    return grids.filter(isStreamed).flatMap((grid) => {
      const finestToWorld = placement(entry, { ...grid, indexToWorld: grid.pyramid.source.levels[0].indexToWorld });
      return views.map((view) => ({ grid, finestToWorld, view, reach }));
    });
  });
}

export function sectionView(plane: SectionPlane): View {
  const { right, down, centre, width, height } = plane;
  const [first, last] = [pointOnSection(plane, 0, 0), pointOnSection(plane, width, height)];
  const bounds = [
    ...[right, down].flatMap((axis) => [through(first, axis), through(last, scale(axis, -1))]),
    ...[1, -1].map((sign) => through(centre, scale(cross(right, down), sign))),
  ];
  return { bounds, footprint: through(centre, ZERO, length(right)), depth: through(first, subtract(last, first)) };
}

/** Sees one point, as finely as there is. */
export const pointView = (point: Vec3): View => ({
  bounds: clipBounds({ box: { min: point, max: point } }),
  footprint: through(point, ZERO),
  depth: through(point, ZERO),
});
