import type { Vec3 } from '../../../base/vector.ts';
import { el, onDrag, svg } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { sizeOf, type Pixel } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import { arrowOf } from '../widgets.ts';
import { movePoint, removeMeasurement } from './edits.ts';
import { MEASUREMENT_COLOUR, type Mark } from './marks.ts';
import './measure.css';
import type { Listed } from './results.ts';

/** One point of a measurement, and where it is drawn. */
export interface Grip {
  readonly listed: Listed;
  readonly point: number;
  readonly position: Vec3;
  readonly pixel: Pixel;
}

interface Handle {
  readonly element: HTMLElement;
  grip: Grip;
}

/** A press that wanders less than this leaves the point where it is. */
const DRAG_PIXELS = 2;

const pathOf = (lines: Mark['lines']): string => lines.map((line) => `M${line.join('L')}`).join('');

/** Shows measurements over the picture or a section, with a handle on each point. */
export class MeasurementLayer {
  readonly element: HTMLElement;
  private readonly lines = svg('svg', { class: 'tool-layer measure-lines' });
  private readonly captions = el('div');
  private readonly handles = new Map<string, Handle>();

  /** `positionAt` gives the place in the volume's file of a point that is moved to a pixel. */
  constructor(
    private readonly context: ToolContext,
    private readonly link: SectionLink,
    private readonly positionAt: (grip: Grip, pixel: Pixel) => Vec3,
    private readonly onGrip?: (grip: Grip) => void,
  ) {
    this.element = el('div', 'tool-layer measure-layer', this.lines, this.captions);
    this.element.style.setProperty('--measure', MEASUREMENT_COLOUR);
  }

  /** `placed` are the points of a measurement that is not finished. */
  draw(marks: readonly Mark[], placed: Pixel[]): void {
    const { width } = marks.length > 0 ? sizeOf(this.element) : { width: 0 };
    this.element.classList.toggle('passive', this.link.tool !== undefined);
    this.lines.replaceChildren(
      svg('path', { d: pathOf(marks.flatMap(({ lines }) => lines)), class: 'halo' }),
      ...marks.map(({ lines, isDashed }) => svg('path', { d: pathOf(lines), class: isDashed ? 'dashed' : '' })),
      svg('path', { d: pathOf(placed.length > 1 ? [placed] : []), class: 'dashed' }),
      ...placed.map(([cx, cy]) => svg('circle', { cx, cy, r: 3 })),
    );
    this.captions.replaceChildren(
      ...marks.flatMap(({ caption }) => {
        if (!caption) return [];
        const [x, y] = caption.at;
        const element = el('span', 'measure-caption', caption.text);
        element.classList.toggle('leftward', x > width - 80);
        element.classList.toggle('below', y < 28);
        Object.assign(element.style, { left: `${x}px`, top: `${y}px` });
        return element;
      }),
    );
    this.drawHandles(marks);
  }

  /** Handles outlive a drawing, so that they keep the focus and the pointer. */
  private drawHandles(marks: readonly Mark[]): void {
    const unused = new Map(this.handles);
    for (const { listed, points } of marks)
      points.forEach((pixel, point) => {
        if (!pixel || listed.measurement.type === 'label') return;
        const key = `${listed.index} ${point}`;
        const grip = { listed, point, pixel, position: listed.measurement.points[point] };
        const handle: Handle = this.handles.get(key) ?? { grip, element: this.addHandle(() => handle.grip) };
        this.handles.set(key, handle);
        unused.delete(key);
        handle.grip = grip;
        handle.element.ariaLabel = `${listed.name}, point ${point + 1}`;
        Object.assign(handle.element.style, { left: `${pixel[0]}px`, top: `${pixel[1]}px` });
      });
    for (const [key, { element }] of unused) {
      element.remove();
      this.handles.delete(key);
    }
  }

  private addHandle(present: () => Grip): HTMLElement {
    const { context } = this;
    const element = el('button', {
      type: 'button',
      className: 'measure-handle',
      onclick: () => this.onGrip?.(present()),
    });
    const moveBy = (grip: Grip, x: number, y: number) => {
      const to = this.positionAt(grip, [grip.pixel[0] + x, grip.pixel[1] + y]);
      movePoint(context, grip.listed.index, grip.point, to, { transient: true });
    };
    let held: { grip: Grip; press: PointerEvent; hasMoved: boolean } | undefined;
    onDrag(element, {
      start: (press) => (held = { grip: present(), press, hasMoved: false }),
      move({ clientX, clientY }) {
        if (!held) return;
        const [x, y] = [clientX - held.press.clientX, clientY - held.press.clientY];
        held.hasMoved ||= Math.hypot(x, y) >= DRAG_PIXELS;
        if (held.hasMoved) moveBy(held.grip, x, y);
      },
      end: () => context.commit(),
    });
    element.onkeydown = (event) => {
      const arrow = arrowOf(event);
      if (arrow) moveBy(present(), arrow.x, -arrow.y);
      else if (event.key === 'Delete' || event.key === 'Backspace') removeMeasurement(context, present().listed.index);
      else return;
      event.preventDefault();
    };
    element.onkeyup = (event) => arrowOf(event) && context.commit();
    this.element.append(element);
    return element;
  }
}
