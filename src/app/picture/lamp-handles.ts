// Each lamp has a handle, and a second one where it is aimed. They move parallel to the picture, and wait at its edge
// while they are out of view.
import type { Vec3 } from '../../base/vector.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { el, onDrag, svg } from '../dom.ts';
import { icon } from '../icons.ts';
import type { Page } from '../page.ts';
import { wordsFor } from '../panel/wording.ts';
import { layout } from '../shell/layout.ts';
import type { Store } from '../state/store.ts';
import { clamp } from '../tools/numbers.ts';
import { sizeOf } from '../tools/projection.ts';
import { arrowOf, pointerIn } from '../tools/widgets.ts';
import { aimOf, isLamp, pixelOf, placed, pointUnder, type Pixel } from './lamp-moves.ts';

/** Clear of the page's bars. */
const MARGIN = 84;
const KEY_PIXELS = 8;
/** With Shift, a drag this far upward doubles the distance from the camera. */
const DOUBLING_PIXELS = 200;

type End = 'position' | 'aim';

function withinView([x, y]: Pixel): Pixel {
  const { width, height } = sizeOf(layout.overlay);
  const [across, down] = [width, height].map((side) => Math.min(MARGIN, side / 4));
  return [clamp(x, across, width - across), clamp(y, down, height - down)];
}

function lampAt(store: Store, index: number) {
  const scene = store.state?.loaded.scene;
  const lamp = scene?.lights.at(index);
  if (!scene || !lamp || !isLamp(lamp)) return undefined;
  const { camera, render } = scene;
  if (familyOf(render.mode) !== 'physical' || render.mode === 'emission') return undefined;
  const ends: Partial<Record<End, Vec3>> = { position: lamp.position, aim: aimOf(lamp, camera) };
  const pixel = (end: End) => ends[end] && pixelOf(ends[end], camera, sizeOf(layout.overlay));
  return { lamp, camera, ends, pixel };
}

class LampHandles {
  readonly element: HTMLElement;
  private readonly beam = svg('line');
  private readonly handles: Record<End, HTMLButtonElement>;

  constructor(
    private readonly store: Store,
    private readonly index: number,
  ) {
    this.handles = { position: this.makeHandle('position'), aim: this.makeHandle('aim') };
    this.handles.position.append(icon('lamp'));
    this.element = el('div', 'lamp', svg('svg', {}, this.beam), this.handles.aim, this.handles.position);
  }

  draw(): void {
    const found = lampAt(this.store, this.index);
    this.element.hidden = !found;
    if (!found) return;
    const name = `${wordsFor(found.lamp.type)} ${this.index + 1}`;
    const [from, to = from] = (['position', 'aim'] as const).map((end) => {
      const [handle, pixel] = [this.handles[end], found.pixel(end)];
      handle.hidden = !pixel;
      if (!pixel) return undefined;
      const [x, y] = withinView(pixel);
      handle.ariaLabel = `${end === 'aim' ? `The aim of ${name.toLowerCase()}` : name}. Drag it, or use the arrow keys`;
      handle.classList.toggle('outside', x !== pixel[0] || y !== pixel[1]);
      Object.assign(handle.style, { left: `${x}px`, top: `${y}px` });
      return [x, y];
    });
    if (from && to)
      for (const [key, value] of Object.entries({ x1: from[0], y1: from[1], x2: to[0], y2: to[1] }))
        this.beam.setAttribute(key, `${value}`);
  }

  /** Returns what moves one end from where it is now, by some pixels or to a multiple of its distance. */
  private grab(end: End): ((right: number, down: number, farther?: number) => void) | undefined {
    const found = lampAt(this.store, this.index);
    const [point, pixel] = [found?.ends[end], found?.pixel(end)];
    if (!found || !point || !pixel) return undefined;
    const { lamp, camera, ends } = found;
    return (right, down, farther) => {
      const [x, y] = farther ? pixel : withinView(pixel);
      const moved = {
        ...ends,
        [end]: pointUnder([x + right, y + down], point, camera, sizeOf(layout.overlay), farther),
      };
      const next = placed(lamp, moved.position ?? lamp.position, moved.aim);
      void this.store.set(['lights', this.index], next, { transient: true });
    };
  }

  private makeHandle(end: End): HTMLButtonElement {
    const title = end === 'aim' ? 'Drag to aim the lamp' : 'Drag the lamp; with Shift, nearer or farther';
    const handle = el('button', { type: 'button', className: `lamp-${end}`, title });
    let [move, press]: [ReturnType<typeof this.grab>, { x: number; y: number }] = [undefined, { x: 0, y: 0 }];
    onDrag(handle, {
      start: (event) => ([move, press] = [this.grab(end), pointerIn(layout.overlay, event)]),
      move(event) {
        const { x, y } = pointerIn(layout.overlay, event);
        if (event.shiftKey) move?.(0, 0, 2 ** ((press.y - y) / DOUBLING_PIXELS));
        else move?.(x - press.x, y - press.y);
      },
      end: () => this.store.commit(),
    });
    handle.onkeydown = (event) => {
      const arrow = arrowOf(event);
      if (!arrow) return;
      if (event.shiftKey) this.grab(end)?.(0, 0, 2 ** ((Math.sign(arrow.y) * KEY_PIXELS) / DOUBLING_PIXELS));
      else this.grab(end)?.(KEY_PIXELS * arrow.x, -KEY_PIXELS * arrow.y);
    };
    handle.onkeyup = () => this.store.commit();
    return handle;
  }
}

export function mountLampHandles({ store, picture }: Page): void {
  const all = new Map<number, LampHandles>();
  const draw = () => {
    for (const [index, light] of store.state?.loaded.scene.lights.entries() ?? []) {
      if (!isLamp(light) || all.has(index)) continue;
      const handles = new LampHandles(store, index);
      all.set(index, handles);
      layout.overlay.append(handles.element);
    }
    for (const handles of all.values()) handles.draw();
  };
  picture.followScene(draw);
  new ResizeObserver(draw).observe(layout.overlay);
}
