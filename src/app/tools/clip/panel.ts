import { dot, scale, type Box, type Vec3 } from '../../../base/vector.ts';
import { cameraAxes } from '../../../scene/view.ts';
import { button, el, iconButton } from '../../dom.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import { AXIS_COLOURS, polesOf } from '../axes.ts';
import { clamp, roundTo, fractionOf } from '../numbers.ts';
import { viewButtons } from '../orientation.ts';
import { selectedVolumeOf, watch } from '../selected-volume.ts';
import { checkBox, numberBox, slider, type Control } from '../widgets.ts';
import { moveFace, offsetOf, offsetRange, planeAt, settled, type Plane, type Side } from './geometry.ts';
import './clip.css';
import { boundsOf, clipOutline } from './outline.ts';

const SIDES = ['min', 'max'] as const;

function axisRow(context: ToolContext, axis: number): Control<Box> {
  const range = () => ({ min: boundsOf(context).min[axis], max: boundsOf(context).max[axis] });
  const move = (side: Side, to: number, options?: EditOptions) => {
    const bounds = boundsOf(context);
    const box = context.loaded.scene.clip.box ?? bounds;
    void context.set(['clip', 'box'], moveFace(box, bounds, axis, side, to), options);
  };
  const name = (side: Side) => `Clip ${side === 'min' ? 'from' : 'to'} ${'xyz'[axis]}`;
  const thumbs = SIDES.map((side) => slider(name(side), (to, options) => move(side, settled(to, range()), options)));
  const numbers = SIDES.map((side) => numberBox(name(side), (to) => move(side, to), 'short'));
  const track = el('div', 'clip-range', ...thumbs.map(({ element }) => element));
  const element = el(
    'div',
    'tool-row centred clip-axis',
    el('b', {}, 'xyz'[axis]),
    numbers[0].element,
    track,
    numbers[1].element,
  );
  element.style.setProperty('--axis', AXIS_COLOURS[axis]);
  return {
    element,
    show(box) {
      const whole = range();
      SIDES.forEach((side, i) => {
        const value = box[side][axis];
        thumbs[i].show({ ...whole, value, step: (whole.max - whole.min) / 200 });
        numbers[i].show(roundTo(value, (whole.max - whole.min) / 1000));
        track.style.setProperty(i ? '--to' : '--from', `${100 * clamp(fractionOf(whole, value), 0, 1)}%`);
      });
    },
  };
}

/** Through the middle, with the half that is nearer to the camera removed. */
function cutOpen(context: ToolContext, along: Vec3): void {
  const { forward } = cameraAxes(context.loaded.scene.camera);
  void context.set(['clip', 'plane'], planeAt(scale(along, dot(along, forward) > 0 ? -1 : 1), 0, boundsOf(context)));
}

function planeControls(context: ToolContext): Control<Plane> {
  let shown: Plane;
  const move = (offset: number, options?: EditOptions) =>
    void context.set(['clip', 'plane'], planeAt(shown.normal, offset, boundsOf(context)), options);
  const position = slider('Plane position', (to, options) =>
    move(settled(to, offsetRange(shown.normal, boundsOf(context))), options),
  );
  const exact = numberBox('Distance of the plane from the centre', move, 'short');
  const flip = iconButton('compare', 'Keep the other side', () => {
    void context.set(['clip', 'plane', 'normal'], scale(shown.normal, -1));
  });
  const across = [0, 1, 2].map((axis) =>
    button('', () => cutOpen(context, polesOf(selectedVolumeOf(context))[2 * axis].direction)),
  );
  const facing = button('Face me', () => cutOpen(context, cameraAxes(context.loaded.scene.camera).forward));
  return {
    element: el(
      'div',
      'stack',
      el('div', 'tool-row', ...across, facing),
      el('div', 'tool-row centred', position.element, exact.element, flip),
    ),
    show(plane) {
      shown = plane;
      const bounds = boundsOf(context);
      const [range, value] = [offsetRange(plane.normal, bounds), offsetOf(plane, bounds)];
      position.show({ ...range, value, step: range.max / 100 });
      exact.show(roundTo(value, range.max / 1000));
      const names = selectedVolumeOf(context)?.volume.anatomical ? ['Sagittal', 'Coronal', 'Axial'] : ['x', 'y', 'z'];
      across.forEach((each, axis) => (each.textContent = names[axis]));
    },
  };
}

/** Fills the section for views and clipping. The outlines are on the picture while it is open. */
export function mountClipPanel(context: ToolContext, section: HTMLDetailsElement, body: HTMLElement): void {
  const hasBox = checkBox('Clip box', (on) => void context.set(['clip', 'box'], on ? boundsOf(context) : undefined));
  const hasPlane = checkBox('Clip plane', (on) => {
    if (!on) return void context.set(['clip', 'plane'], undefined);
    const { forward } = cameraAxes(context.loaded.scene.camera);
    const directions = polesOf(selectedVolumeOf(context)).map(({ direction }) => direction);
    cutOpen(
      context,
      directions.reduce((best, other) => (dot(other, forward) < dot(best, forward) ? other : best)),
    );
  });
  const rows = [0, 1, 2].map((axis) => axisRow(context, axis));
  const boxRows = el('div', 'stack', ...rows.map(({ element }) => element));
  const planeRows = planeControls(context);
  const outline = clipOutline(context);
  body.append(
    el(
      'div',
      'stack',
      el('div', 'tool-field', el('span', {}, 'View from'), viewButtons(context)),
      hasBox.element,
      boxRows,
      hasPlane.element,
      planeRows.element,
    ),
  );
  context.overlay.prepend(outline.element);

  const show = () => {
    const { box, plane } = context.loaded.scene.clip;
    outline.element.hidden = !section.open;
    if (!section.open) return;
    hasBox.show(Boolean(box));
    hasPlane.show(Boolean(plane));
    boxRows.hidden = !box;
    planeRows.element.hidden = !plane;
    if (box) for (const row of rows) row.show(box);
    if (plane) planeRows.show(plane);
    outline.draw();
  };
  section.addEventListener('toggle', show);
  watch(context, show);
}
