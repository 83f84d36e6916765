import { dot } from '../../base/vector.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { cameraAxes } from '../../scene/view.ts';
import { button, el, svg } from '../dom.ts';
import type { ToolContext } from '../tool-context.ts';
import { AXIS_COLOURS, polesOf, viewFrom } from './axes.ts';
import { selectedVolumeOf, watch } from './selected-volume.ts';

const MIDDLE = 46;
const ARM = 32;

/** Asked for the side that it already sees, the camera goes to the opposite one if `orOpposite` is set. */
function lookFrom(context: ToolContext, index: number, orOpposite = false): void {
  const { camera } = context.loaded.scene;
  const poles = polesOf(selectedVolumeOf(context));
  const there = dot(cameraAxes(camera).forward, poles[index].direction) < -0.9999;
  void context.set(['camera'], viewFrom(camera, poles[there && orOpposite ? index ^ 1 : index], poles));
}

/** The marker in the picture's corner. Each of its six ends is a button. */
export function mountOrientation(context: ToolContext): void {
  const arms = AXIS_COLOURS.map((stroke) => svg('line', { x1: MIDDLE, y1: MIDDLE, stroke }));
  const ends = polesOf(undefined).map(({ axis, sign }, index) => {
    const className = sign < 0 ? 'negative' : '';
    const end = el('button', { type: 'button', className, onclick: () => lookFrom(context, index, true) });
    end.style.setProperty('--axis', AXIS_COLOURS[axis]);
    return end;
  });
  const lines = svg('svg', { viewBox: `0 0 ${2 * MIDDLE} ${2 * MIDDLE}`, 'aria-hidden': 'true' }, ...arms);
  const marker = el('div', { className: 'orientation', role: 'group', ariaLabel: 'Orientation' }, lines, ...ends);
  marker.style.isolation = 'isolate';
  context.overlay.append(marker);

  watch(context, () => {
    const { camera, render } = context.loaded.scene;
    const target = selectedVolumeOf(context);
    marker.hidden = familyOf(render.mode) === 'physical' && !target?.volume.anatomical;
    const { right, up, forward } = cameraAxes(camera);
    polesOf(target).forEach(({ axis, sign, letter, name, direction }, index) => {
      const [x, y] = [MIDDLE + ARM * dot(direction, right), MIDDLE - ARM * dot(direction, up)];
      const nearness = -dot(direction, forward);
      Object.assign(ends[index], { textContent: letter, title: `View from ${name}`, ariaLabel: `View from ${name}` });
      Object.assign(ends[index].style, {
        left: `${x}px`,
        top: `${y}px`,
        zIndex: Math.round(10 + 9 * nearness),
        filter: `brightness(${Math.min(1, 1 + 0.45 * nearness)})`,
      });
      if (sign < 0) return;
      arms[axis].setAttribute('x2', String(x));
      arms[axis].setAttribute('y2', String(y));
    });
  });

  for (const axis of [0, 1, 2]) {
    const description = `View along ${'xyz'[axis]}; again for the other side`;
    context.shortcut('xyz'[axis], description, () => lookFrom(context, 2 * axis, true));
  }
}

/** A button for the view from each pole. */
export function viewButtons(context: ToolContext): HTMLElement {
  const buttons = polesOf(undefined).map((_, index) => button('', () => lookFrom(context, index)));
  watch(context, () =>
    polesOf(selectedVolumeOf(context)).forEach(({ letter, name }, index) =>
      Object.assign(buttons[index], { textContent: letter, title: `View from ${name}` }),
    ),
  );
  return el('div', { className: 'tool-row', role: 'group', ariaLabel: 'View from' }, ...buttons);
}
