// Measurements as lines, points and captions on a flat picture.
import { invert, transformPoint } from '../../../base/affine.ts';
import { boxCorners, dot, subtract, type Vec3 } from '../../../base/vector.ts';
import { BOX_EDGES, cutThrough, meanOf } from '../clip/geometry.ts';
import type { Pixel } from '../projection.ts';
import { boxOf, captionOf, type Listed } from './results.ts';

export const MEASUREMENT_COLOUR = '#6ff2e0';

export interface Mark {
  readonly listed: Listed;
  readonly lines: Pixel[][];
  /** Whether it leaves the section that shows it. */
  readonly isDashed: boolean;
  /** Where each of its points is, if that can be seen. */
  readonly points: readonly (Pixel | undefined)[];
  readonly caption?: { readonly text: string; readonly at: Pixel };
}

type Projection = (point: Vec3) => Pixel | undefined;

/** A distance's caption is at its middle, an angle's at its vertex, and a box's at the highest corner of its outline. */
function captionPlace({ measurement }: Listed, lines: Pixel[][], project: Projection): Pixel | undefined {
  if (measurement.type === 'distance') return project(meanOf(measurement.points));
  if (measurement.type === 'angle') return project(measurement.points[1]);
  return lines.flat().sort(([leftA, topA], [leftB, topB]) => Math.round(topA - topB) || leftA - leftB)[0];
}

function markOf(listed: Listed, inSpace: readonly (readonly Vec3[])[], shown: readonly boolean[], project: Projection) {
  const { measurement } = listed;
  const all = measurement.type === 'label' ? [] : measurement.points.map(project);
  const lines = inSpace.map((line) => line.map(project)).filter((line) => line.every((pixel) => pixel !== undefined));
  const at = captionPlace(listed, lines, project);
  return {
    listed,
    lines,
    isDashed: shown.includes(false),
    points: all.map((pixel, i) => (shown[i] ? pixel : undefined)),
    caption: at && { text: captionOf(listed), at },
  };
}

function edgesOf({ box, toWorld }: ReturnType<typeof boxOf>): Vec3[][] {
  const corners = boxCorners(box).map((corner) => transformPoint(toWorld, corner));
  return BOX_EDGES.map(([a, b]) => [corners[a], corners[b]]);
}

/** `project` takes points of the scene's world. */
export function marksInPicture(all: readonly Listed[], project: Projection): Mark[] {
  return all.flatMap((listed) => {
    const { measurement, target } = listed;
    if (measurement.type === 'label') return [];
    const { type, points } = measurement;
    const shown = points.map(() => true);
    return markOf(listed, type === 'box' ? edgesOf(boxOf(measurement, target)) : [points], shown, (point) =>
      project(transformPoint(target.transform, point)),
    );
  });
}

/** One slice, in the space of the volume's file. */
export interface Slab {
  readonly point: Vec3;
  readonly normal: Vec3;
  readonly thickness: number;
}

/** The distances and angles that have a point in a slice, and the outlines of the boxes that it cuts. */
export function marksInSection(all: readonly Listed[], slab: Slab, project: Projection): Mark[] {
  const heightOf = (point: Vec3) => dot(subtract(point, slab.point), slab.normal);
  return all.flatMap((listed) => {
    const { measurement } = listed;
    if (measurement.type === 'label') return [];
    const { type, points } = measurement;
    if (type === 'box') {
      const { box, toWorld } = boxOf(measurement, listed.target);
      const [point, normal] = [slab.point, slab.normal].map((each) => transformPoint(invert(toWorld), each));
      const cut = cutThrough(box, { point, normal }).map((corner) => transformPoint(toWorld, corner));
      return cut.length > 0 ? markOf(listed, [[...cut, cut[0]]], [true, true], project) : [];
    }
    const shown = points.map((point) => Math.abs(heightOf(point)) <= slab.thickness / 2);
    return shown.includes(true) ? markOf(listed, [points], shown, project) : [];
  });
}
