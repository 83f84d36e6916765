import type { Camera } from '../../scene/camera.ts';
import type { Scene } from '../../scene/scene.ts';
import { aboveSea, orbit, pan, zoom } from './camera-moves.ts';

export interface CameraHandlers {
  scene(): Pick<Scene, 'camera' | 'atmosphere'> | undefined;
  onMove(camera: Camera): void;
  /** A gesture has ended. */
  onEnd?(): void;
  /** A press and release that did not move. */
  onClick?(event: PointerEvent): void;
}

const CLICK_PIXELS = 4;
const WHEEL_REST_MILLISECONDS = 300;
/** Dragging across the picture's height turns the scene by this. */
const TURN = Math.PI;
const KEY_STEP = 1 / 36;
const ARROWS: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [-KEY_STEP, 0],
  ArrowRight: [KEY_STEP, 0],
  ArrowUp: [0, -KEY_STEP],
  ArrowDown: [0, KEY_STEP],
};
const ZOOM_KEYS: Partial<Record<string, number>> = { '+': 1.15, '=': 1.15, '-': 1 / 1.15, _: 1 / 1.15 };

/** Orbit, pan and zoom by mouse, touch and keyboard. Returns what detaches them. */
export function attachControls(element: HTMLElement, handlers: CameraHandlers): () => void {
  const attached = new AbortController();
  const on = <Name extends keyof HTMLElementEventMap>(name: Name, act: (event: HTMLElementEventMap[Name]) => void) =>
    element.addEventListener(name, act, { signal: attached.signal, passive: false });
  const move = (change: (camera: Camera) => Camera) => {
    const scene = handlers.scene();
    if (scene) handlers.onMove(aboveSea(scene.camera, change(scene.camera), scene.atmosphere));
  };
  const push = (x: number, y: number, sliding: boolean) =>
    move((camera) => (sliding ? pan(camera, x, y) : orbit(camera, TURN * x, TURN * y)));

  const pointers = new Map<number, PointerEvent>();
  let dragged = false;
  let wheelRest: ReturnType<typeof setTimeout> | undefined;
  element.style.touchAction = 'none';
  if (element.tabIndex < 0) element.tabIndex = 0;

  on('pointerdown', (event) => {
    dragged = pointers.size > 0;
    pointers.set(event.pointerId, event);
    element.setPointerCapture(event.pointerId);
  });
  on('pointermove', (event) => {
    const last = pointers.get(event.pointerId);
    if (!last || (!dragged && gap(event, last) < CLICK_PIXELS)) return;
    dragged = true;
    pointers.set(event.pointerId, event);
    const x = (event.clientX - last.clientX) / element.clientHeight;
    const y = (event.clientY - last.clientY) / element.clientHeight;
    const other = [...pointers.values()].find(({ pointerId }) => pointerId !== event.pointerId);
    if (other) move((camera) => zoom(pan(camera, x / 2, y / 2), (gap(event, other) + 1) / (gap(last, other) + 1)));
    else push(x, y, event.buttons !== 1 || event.shiftKey);
  });
  for (const name of ['pointerup', 'pointercancel'] as const)
    on(name, (event) => {
      if (!pointers.delete(event.pointerId) || pointers.size > 0) return;
      if (dragged) handlers.onEnd?.();
      else if (name === 'pointerup' && event.button === 0) handlers.onClick?.(event);
    });
  on('contextmenu', (event) => event.preventDefault());
  on('wheel', (event) => {
    event.preventDefault();
    // A pinch on a trackpad comes as small steps with the control key down.
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30) * (event.ctrlKey ? 5 : 1);
    move((camera) => zoom(camera, Math.exp(-0.001 * Math.min(300, Math.max(-300, pixels)))));
    clearTimeout(wheelRest);
    wheelRest = setTimeout(() => handlers.onEnd?.(), WHEEL_REST_MILLISECONDS);
  });
  on('keydown', (event) => {
    const [arrow, factor] = [ARROWS[event.key], ZOOM_KEYS[event.key]];
    if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || factor)) return;
    event.preventDefault();
    if (arrow) push(...arrow, event.shiftKey);
    if (factor) move((camera) => zoom(camera, factor));
  });
  on('keyup', ({ key }) => (ARROWS[key] || ZOOM_KEYS[key]) && handlers.onEnd?.());

  return () => {
    attached.abort();
    clearTimeout(wheelRest);
  };
}

const gap = (a: PointerEvent, b: PointerEvent): number => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
