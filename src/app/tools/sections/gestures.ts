import { subtract, type Vec3 } from '../../../base/vector.ts';
import { clamp, type Range } from '../numbers.ts';
import { arrowOf } from '../widgets.ts';
import { windowAround } from './layers.ts';
import type { Orientation } from './layout.ts';
import type { SectionState } from './state.ts';

/** Dragging this far doubles the window, or moves the level by its width. */
const WINDOW_PIXELS = 200;
const WHEEL_PIXELS_PER_SLICE = 40;
const CLICK_PIXELS = 5;

export interface SectionSurface {
  readonly state: SectionState;
  readonly orientation: Orientation;
  pointAt(place: { clientX: number; clientY: number }): Vec3;
  changed(): void;
  clicked(point: Vec3): void;
  /** The selected layer's. */
  readonly window: { read(): Range | undefined; drag(to: Range): void; release(): void };
  readonly stroke: {
    /** False if no brush is in use. */
    begin(point: Vec3): boolean;
    extend(point: Vec3): void;
    end(): void;
    cancel(): void;
  };
}

const middleOf = ([a, b]: PointerEvent[]) => ({
  clientX: (a.clientX + b.clientX) / 2,
  clientY: (a.clientY + b.clientY) / 2,
});
const gapOf = (a: PointerEvent, b: PointerEvent) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);

function followPointers(element: HTMLElement, surface: SectionSurface): void {
  const { state, orientation, pointAt, stroke, window } = surface;
  const held = new Map<number, PointerEvent>();
  let press: PointerEvent | undefined;
  let isPainting = false;
  const movesCursor = (event: PointerEvent) =>
    event.buttons === 1 && !event.shiftKey && !event.altKey && held.size === 1;

  element.onpointerdown = (event) => {
    element.setPointerCapture(event.pointerId);
    held.set(event.pointerId, event);
    // A second finger makes a pinch of what began as a stroke.
    stroke.cancel();
    isPainting = movesCursor(event) && stroke.begin(pointAt(event));
    press = movesCursor(event) && !isPainting ? event : undefined;
    if (press) state.moveCursor(pointAt(event), orientation.across);
    surface.changed();
  };
  element.onpointermove = (event) => {
    const [last, before] = [held.get(event.pointerId), [...held.values()]];
    state.hovered = last ? undefined : pointAt(event);
    surface.changed();
    if (!last) return;
    held.set(event.pointerId, event);
    if (press && gapOf(press, event) > CLICK_PIXELS) press = undefined;
    const after = [...held.values()];
    if (isPainting) stroke.extend(pointAt(event));
    else if (held.size > 1) {
      state.panBy(subtract(pointAt(middleOf(before)), pointAt(middleOf(after))));
      state.zoomBy(gapOf(after[0], after[1]) / (gapOf(before[0], before[1]) || 1), pointAt(middleOf(after)));
    } else if (movesCursor(event)) state.moveCursor(pointAt(event), orientation.across);
    else if (event.buttons & 2 || event.altKey) {
      const { min, max } = window.read() ?? { min: 0, max: 1 };
      const [across, down] = [event.clientX - last.clientX, event.clientY - last.clientY].map((x) => x / WINDOW_PIXELS);
      window.drag(windowAround((min + max) / 2 + down * (max - min), (max - min) * 2 ** across));
    } else state.panBy(subtract(pointAt(last), pointAt(event)));
  };
  element.onpointerup = element.onpointercancel = (event) => {
    held.clear();
    window.release();
    if (press && event.type === 'pointerup') surface.clicked(pointAt(press));
    if (event.type === 'pointerup') stroke.end();
    else stroke.cancel();
    [press, isPainting] = [undefined, false];
    surface.changed();
  };
  element.onpointerleave = () => {
    state.hovered = undefined;
    surface.changed();
  };
  element.oncontextmenu = (event) => event.preventDefault();
}

/** Makes a section answer to the mouse, fingers and keys. */
export function listenToSection(element: HTMLElement, surface: SectionSurface): void {
  const { state, orientation } = surface;
  followPointers(element, surface);

  let turned = 0;
  element.onwheel = (event) => {
    event.preventDefault();
    // A stroke lies in one slice.
    surface.stroke.end();
    // A notch of a wheel is one slice; a touchpad's small steps add up to one.
    const notches = clamp(event.deltaMode ? event.deltaY : event.deltaY / WHEEL_PIXELS_PER_SLICE, -1, 1);
    if (event.ctrlKey || event.metaKey) state.zoomBy(1.3 ** -notches, surface.pointAt(event));
    else turned -= notches;
    state.stepCursor(orientation.across, Math.trunc(turned));
    turned %= 1;
    state.hovered = undefined;
    surface.changed();
  };
  element.onkeydown = (event) => {
    const arrow = arrowOf(event);
    const { right, up, across } = orientation;
    if (arrow) {
      state.stepCursor(right[0], right[1] * arrow.x);
      state.stepCursor(up[0], up[1] * arrow.y);
    } else if (event.key === 'PageUp' || event.key === 'PageDown')
      state.stepCursor(across, event.key === 'PageUp' ? 1 : -1);
    else if (event.key !== 'Enter') return;
    else if (surface.stroke.begin(state.cursor)) surface.stroke.end();
    else surface.clicked(state.cursor);
    event.preventDefault();
    event.stopPropagation();
    state.hovered = undefined;
    surface.changed();
  };
}
