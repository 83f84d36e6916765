import {
  add,
  boxCentre,
  boxCorners,
  boxSize,
  eachAxis,
  length,
  normalize,
  scale,
  type Vec3,
} from '../../../base/vector.ts';
import { worldBounds } from '../../../load/assets.ts';
import { el, onDrag, svg } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { AXIS_COLOURS, unitVector } from '../axes.ts';
import { project, sizeOf } from '../projection.ts';
import {
  BOX_EDGES,
  cutThrough,
  meanOf,
  moveFace,
  offsetOf,
  offsetRange,
  planeAt,
  settled,
  type Side,
} from './geometry.ts';

/** A point that can be dragged along a direction. */
interface DragHandle {
  readonly point: Vec3;
  readonly direction: Vec3;
  moveBy(distance: number): void;
}

export const boundsOf = ({ loaded }: ToolContext) => worldBounds(loaded.scene.volumes, loaded.assets);

function faceHandle(context: ToolContext, axis: number, side: Side): DragHandle | undefined {
  const { box } = context.loaded.scene.clip;
  if (!box) return undefined;
  const bounds = boundsOf(context);
  return {
    point: eachAxis((i) => (i === axis ? box[side][i] : boxCentre(box)[i])),
    direction: unitVector(axis),
    moveBy(distance) {
      const to = settled(box[side][axis] + distance, { min: bounds.min[axis], max: bounds.max[axis] });
      void context.set(['clip', 'box'], moveFace(box, bounds, axis, side, to), { transient: true });
    },
  };
}

function planeHandle(context: ToolContext): DragHandle | undefined {
  const { box, plane } = context.loaded.scene.clip;
  if (!plane) return undefined;
  const bounds = boundsOf(context);
  const cut = cutThrough(box ?? bounds, plane);
  return {
    point: cut.length > 0 ? meanOf(cut) : plane.point,
    direction: normalize(plane.normal),
    moveBy(distance) {
      const offset = settled(offsetOf(plane, bounds) + distance, offsetRange(plane.normal, bounds));
      void context.set(['clip', 'plane'], planeAt(plane.normal, offset, bounds), { transient: true });
    },
  };
}

/** Draws the clip box and plane on the picture, with a handle on each face. */
export function clipOutline(context: ToolContext): { element: HTMLElement; draw(): void } {
  const onScreen = (point: Vec3) => project(context.loaded.scene.camera, sizeOf(context.overlay), point);

  const handle = (colour: string, find: () => DragHandle | undefined) => {
    // The panel's sliders do the same from the keyboard.
    const element = el('div', 'clip-handle');
    element.style.setProperty('--axis', colour);
    let follow: ((event: PointerEvent) => void) | undefined;
    onDrag(element, {
      start(press) {
        const dragHandle = find();
        const step = length(boxSize(boundsOf(context))) / 100;
        const from = dragHandle && onScreen(dragHandle.point);
        const to = dragHandle && onScreen(add(dragHandle.point, scale(dragHandle.direction, step)));
        if (!from || !to) return;
        // A direction that points at the eye follows the pointer up and down instead.
        const seen = [to[0] - from[0], to[1] - from[1]];
        const [x, y] = Math.hypot(...seen) > 0.7 ? seen : [0, -3];
        follow = ({ clientX, clientY }) =>
          dragHandle.moveBy((step * ((clientX - press.clientX) * x + (clientY - press.clientY) * y)) / (x * x + y * y));
      },
      move: (event) => follow?.(event),
      end() {
        follow = undefined;
        context.commit();
      },
    });
    return { element, find };
  };
  const handles = [
    ...AXIS_COLOURS.flatMap((colour, axis) =>
      (['min', 'max'] as const).map((side) => handle(colour, () => faceHandle(context, axis, side))),
    ),
    handle('var(--accent)', () => planeHandle(context)),
  ];
  const path = svg('path', { class: 'clip-outline' });

  const draw = () => {
    const { box, plane } = context.loaded.scene.clip;
    const corners = box && boxCorners(box);
    const cut = plane ? cutThrough(box ?? boundsOf(context), plane) : [];
    const lines = [
      ...(corners ? BOX_EDGES.map(([a, b]) => [corners[a], corners[b]]) : []),
      ...cut.map((point, i) => [point, cut[(i + 1) % cut.length]]),
    ];
    const visible = lines.map((line) => line.map(onScreen)).filter((line) => line.every(Boolean));
    path.setAttribute('d', visible.map(([from, to]) => `M${from}L${to}`).join(''));
    for (const { element, find } of handles) {
      const dragHandle = find();
      const place = dragHandle && onScreen(dragHandle.point);
      element.hidden = !place;
      if (place) Object.assign(element.style, { left: `${place[0]}px`, top: `${place[1]}px` });
    }
  };
  const element = el(
    'div',
    'tool-layer',
    svg('svg', { class: 'tool-layer' }, path),
    ...handles.map((each) => each.element),
  );
  new ResizeObserver(draw).observe(element);
  return { element, draw };
}
