import { el, iconButton, onDrag } from '../../dom.ts';
import { clamp, formatNumber, fractionOf, ticks, valueIn, type Range } from '../numbers.ts';
import { paintingContext, pointerIn } from '../widgets.ts';

/** A 32-bit float tells no finer values apart. */
const DEEPEST_ZOOM = 1e-6;
/** In pixels: the least between two of the axis's labels, and the most by which one passes its ends. */
const LABEL_GAP = 8;

export interface CanvasContext {
  readonly context2d: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
}

/** Sizes a canvas to its place on the screen and clears it. */
export function beginDrawing(canvas: HTMLCanvasElement): CanvasContext {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  canvas.width = Math.max(1, Math.round(width * devicePixelRatio));
  canvas.height = Math.max(1, Math.round(height * devicePixelRatio));
  const context2d = paintingContext(canvas);
  context2d.scale(devicePixelRatio, devicePixelRatio);
  context2d.font = `10px ${getComputedStyle(canvas).fontFamily}`;
  return { context2d, width, height };
}

/** A canvas over an axis of values that can be zoomed and panned. */
export class Plot {
  readonly canvas = el('canvas');
  /** Holds the canvas and whatever lies on it. */
  readonly area = el('div', { className: 'plot-area', tabIndex: -1 }, this.canvas);
  readonly element: HTMLElement;
  private readonly axis = el('div', { className: 'plot-axis', title: 'Drag to pan' });
  private whole: Range = { min: 0, max: 1 };
  private zoomed?: Range;
  /** Whether a pointer is down on it. */
  held = false;

  /** `bands` go between the canvas and the axis. */
  constructor(
    private readonly redraw: () => void,
    ...bands: HTMLElement[]
  ) {
    this.element = el('div', 'plot', this.area, ...bands, this.axis);
    new ResizeObserver(redraw).observe(this.area);
    this.element.addEventListener('wheel', (event) => this.onWheel(event), { passive: false });
    // The axis stays still under a drag, even if the drag changes what there is to show.
    this.element.addEventListener('pointerdown', () => (this.held = true), { capture: true });
    for (const name of ['pointerup', 'pointercancel', 'pointerleave'])
      this.element.addEventListener(name, () => {
        if (this.held) redraw();
        this.held = false;
      });
    let grabbed = 0;
    onDrag(this.axis, {
      start: (event) => (grabbed = this.valueUnder(event)),
      move: (event) => this.zoom(1, grabbed, pointerIn(this.area, event).x / this.area.clientWidth),
    });
  }

  get range(): Range {
    return this.zoomed ?? this.whole;
  }

  /** The values that one pixel covers. */
  get resolution(): number {
    return (this.range.max - this.range.min) / Math.max(1, this.area.clientWidth);
  }

  pixelOf(value: number): number {
    return (value - this.range.min) / this.resolution;
  }

  valueUnder(event: MouseEvent): number {
    return this.range.min + pointerIn(this.area, event).x * this.resolution;
  }

  /** From 0 at the bottom to 1 at the top. */
  heightUnder(event: MouseEvent): number {
    return clamp(1 - pointerIn(this.area, event).y / this.area.clientHeight, 0, 1);
  }

  /** Starts a drawing. `whole` is what shows without zoom. */
  begin(whole: Range): CanvasContext {
    if (!this.held) this.whole = whole;
    const painting = beginDrawing(this.canvas);
    let taken = -Infinity;
    const labels = ticks(this.range, painting.width / 60).flatMap((value) => {
      const text = formatNumber(value, 7);
      const { width } = painting.context2d.measureText(text);
      const middle = painting.width * fractionOf(this.range, value);
      const left = clamp(middle - width / 2, -LABEL_GAP, painting.width + LABEL_GAP - width);
      if (left < taken + LABEL_GAP) return [];
      taken = left + width;
      const label = el('span', {}, text);
      label.style.left = `${left}px`;
      return label;
    });
    this.axis.replaceChildren(...labels);
    return painting;
  }

  showAll(): void {
    this.zoomed = undefined;
    this.redraw();
  }

  /** Pans to a value that is out of sight. */
  reveal(value: number): void {
    if (this.zoomed && (value < this.zoomed.min || value > this.zoomed.max)) this.zoom(1, value, 0.5);
  }

  zoomButtons(focus: () => number | undefined): HTMLElement[] {
    const zoomBy = (factor: number) => this.zoom(factor, focus() ?? valueIn(this.range, 0.5), 0.5);
    return [iconButton('zoom-out', 'Zoom out', () => zoomBy(1 / 3)), iconButton('zoom-in', 'Zoom in', () => zoomBy(3))];
  }

  /** Magnifies the axis, and puts `value` at a fraction of its length. */
  private zoom(factor: number, value: number, fraction: number): void {
    const { whole, range } = this;
    const span = Math.max((range.max - range.min) / factor, DEEPEST_ZOOM * (whole.max - whole.min));
    const min = clamp(value - fraction * span, whole.min, whole.max - span);
    this.zoomed = span < 0.999 * (whole.max - whole.min) ? { min, max: min + span } : undefined;
    this.redraw();
  }

  private onWheel(event: WheelEvent): void {
    // Until the plot is in use, the wheel scrolls the panel past it.
    if (!event.ctrlKey && !this.element.matches(':focus-within')) return;
    event.preventDefault();
    const value = this.valueUnder(event);
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1) * (event.ctrlKey ? 4 : 1);
    this.zoom(2 ** -clamp(pixels / 200, -1, 1), value, fractionOf(this.range, value));
  }
}
