import { invert, transformPoint } from '../../../base/affine.ts';
import { eachAxis, type Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import type { PicturePoint, ToolContext } from '../../tool-context.ts';
import { surfaceAlong } from '../picking.ts';
import { rayThrough, sizeOf } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import { FILE_AXES, ownAxes, stepAlong } from '../sections/own-axes.ts';
import { selectedVolumeOf } from '../selected-volume.ts';
import { addMeasurement } from './edits.ts';

const SHAPES = {
  distance: { count: 2, hint: 'Click the two ends' },
  angle: { count: 3, hint: 'Click one end, the vertex and the other end' },
  box: { count: 2, hint: 'Click two opposite corners' },
} as const;

export type Shape = keyof typeof SHAPES;

/** The least and the greatest corner. A box that is drawn in one section gets the thickness of its slice. */
export function boxCornersFrom(clicked: readonly Vec3[], grid: Grid, alongGrid?: boolean): Vec3[] {
  const axes = alongGrid ? ownAxes(grid.indexToWorld) : FILE_AXES;
  const [a, b] = clicked.map((point) => transformPoint(invert(axes.toFile), point));
  const size = eachAxis((i) => Math.max(Math.abs(a[i] - b[i]), stepAlong(grid, axes, i)));
  return [-1, 1].map((side) =>
    transformPoint(
      axes.toFile,
      eachAxis((i) => (a[i] + b[i] + side * size[i]) / 2),
    ),
  );
}

/** Takes clicks in the picture and the sections until one measurement is complete, or the result is called. */
export function placeMeasurement(context: ToolContext, link: SectionLink, type: Shape, onEnd: () => void): () => void {
  const { count, hint } = SHAPES[type];
  const placed: Vec3[] = [];
  const place = (point: Vec3) => {
    const target = selectedVolumeOf(context);
    if (placed.push(point) < count) return link.use({ place, placed });
    stop();
    if (!target) return;
    const [volume, alongGrid] = [context.selected, link.isAlongGrid || undefined];
    if (type !== 'box') return addMeasurement(context, { type, volume, points: placed });
    addMeasurement(context, { type, volume, points: boxCornersFrom(placed, target.grid, alongGrid), alongGrid });
  };
  const onClick = (at: PicturePoint) => {
    const [target, { loaded }] = [selectedVolumeOf(context), context];
    const point = target && surfaceAlong(rayThrough(loaded.scene.camera, sizeOf(context.overlay), at), target, loaded);
    if (!point) return context.notify('There is nothing at that point. Click on a structure.');
    link.moveCursor?.(point);
    place(point);
  };
  const stop = context.onPictureClick(`${hint}, here or in a section`, onClick, () => {
    link.use(undefined);
    onEnd();
  });
  link.use({ place, placed });
  return stop;
}
