import { fromHex, toHex } from '../../../optics/srgb.ts';
import { el, iconButton, onDrag } from '../../dom.ts';
import type { EditOptions } from '../../tool-context.ts';
import { clamp, formatNumber, roundTo, fractionOf, valueIn } from '../numbers.ts';
import { arrowOf, colourWell, numberField, pointerIn } from '../widgets.ts';
import type { Scale } from './drawing.ts';
import type { Plot } from './plot.ts';
import { placeFor, relocate, type Point, type Track } from './tracks.ts';

const REACH = { mouse: 10, touch: 22 };
/** Handles that are nearer together than this many pixels show once the plot is zoomed. */
const CROWDED = { few: 3, many: 16 };
const MANY_POINTS = 16;

/** A track, and the element that its handles lie on. */
export interface Lane<Data> {
  readonly track: Track<Data>;
  readonly host: HTMLElement;
}

/** Where the points are kept. */
export interface PointSource<Data> {
  read(): Data | undefined;
  edit(change: (data: Data) => Data, options?: EditOptions): void;
  /** Ends a drag. */
  commit(): void;
}

/** Adds, drags, types and deletes the points of some tracks, with a pointer or the keyboard. */
export class PointEditor<Data> {
  /** The exact values of the selected point. */
  readonly fields: HTMLElement;
  private selection?: { lane: Lane<Data>; index: number };
  private readonly handles = new Map<string, HTMLButtonElement>();
  private readonly value;
  private readonly level;
  private readonly thickness = numberField('Thickness', (thickness) => this.change({ thickness }));
  private readonly colour = colourWell('Colour', (hex, options) => this.change({ colour: fromHex(hex) }, options));
  private readonly trash = iconButton('trash', 'Delete the point', () => this.remove());

  /** A press on an empty place adds a point to the first lane of that host. */
  constructor(
    private readonly source: PointSource<Data>,
    private readonly plot: Plot,
    private readonly lanes: readonly Lane<Data>[],
    private readonly scale: Scale,
    names: { value: string; level: string },
  ) {
    this.value = numberField(names.value, (value) => this.type(value));
    this.level = numberField(names.level, (level) => this.change({ level }));
    this.level.element.classList.add('level');
    const controls = [this.colour, this.value, this.level, this.thickness].map(({ element }) => element);
    this.fields = el(
      'div',
      'tool-row',
      ...controls,
      iconButton('add', 'Add a point', () => this.addNext()),
      this.trash,
    );
    this.reset();
    for (const host of new Set(lanes.map((lane) => lane.host))) this.listenTo(host);
  }

  get selected(): Point | undefined {
    return this.selection && this.pointsOf(this.selection.lane)[this.selection.index];
  }

  /** Selects the first point. */
  reset(): void {
    this.selection = { lane: this.lanes[0], index: 0 };
  }

  draw(): void {
    const kept = new Set<string>();
    this.lanes.forEach((lane, laneNumber) => {
      let last = [-Infinity, 0];
      const points = this.pointsOf(lane);
      const gap = points.length > MANY_POINTS ? CROWDED.many : CROWDED.few;
      points.forEach((point, index) => {
        const [x, y] = this.placeOf(point, lane);
        const chosen = this.selection?.lane === lane && this.selection.index === index;
        const fraction = fractionOf(this.plot.range, point.value);
        if (fraction < -1e-6 || fraction > 1 + 1e-6 || (!chosen && Math.hypot(x - last[0], y - last[1]) < gap)) return;
        last = [x, y];
        const key = `${laneNumber} ${index}`;
        const handle = this.handles.get(key) ?? this.makeHandle(key, lane, index);
        const level = point.level === undefined ? '' : `, ${formatNumber(point.level)}`;
        handle.ariaLabel = `${lane.track.name} ${index + 1}: ${formatNumber(point.value)}${level}`;
        handle.ariaPressed = String(chosen);
        Object.assign(handle.style, {
          left: `${x}px`,
          top: `${y}px`,
          background: point.colour ? toHex(point.colour) : '',
        });
        kept.add(key);
      });
    });
    for (const [key, handle] of this.handles) if (!kept.has(key) && this.handles.delete(key)) handle.remove();

    const point = this.selected;
    this.value.show(point?.value);
    this.level.show(point?.level);
    this.thickness.show(point?.thickness);
    this.thickness.element.hidden = point?.thickness === undefined;
    this.colour.show(point?.colour && toHex(point.colour));
    this.colour.element.hidden = Boolean(point && !point.colour);
    this.trash.disabled = !point;
  }

  private pointsOf({ track }: Lane<Data>): Point[] {
    const data = this.source.read();
    return data === undefined ? [] : track.points(data);
  }

  private placeOf({ value, level }: Point, { host }: Lane<Data>): [number, number] {
    return [this.plot.pixelOf(value), host.clientHeight * (level === undefined ? 0.5 : 1 - this.scale.heightOf(level))];
  }

  private makeHandle(key: string, lane: Lane<Data>, index: number): HTMLButtonElement {
    const handle = el('button', { type: 'button', className: 'plot-handle', onkeydown: (event) => this.onKey(event) });
    handle.dataset.track = lane.track.name;
    handle.dataset.index = String(index);
    handle.onfocus = () => {
      this.selection = { lane, index };
      this.draw();
    };
    // In order, for the Tab key.
    const siblings = [...lane.host.querySelectorAll<HTMLElement>(`[data-track="${lane.track.name}"]`)];
    lane.host.insertBefore(handle, siblings.find((other) => Number(other.dataset.index) > index) ?? null);
    this.handles.set(key, handle);
    return handle;
  }

  private select(lane: Lane<Data>, index: number): void {
    this.selection = { lane, index };
    if (this.selected) this.plot.reveal(this.selected.value);
    this.draw();
    this.handles.get(`${this.lanes.indexOf(lane)} ${index}`)?.focus({ preventScroll: true });
  }

  private edit(change: (data: Data) => Data, options?: EditOptions): void {
    this.source.edit(change, options);
    this.draw();
  }

  private change(change: Partial<Point>, options?: EditOptions): void {
    if (!this.selection || !this.selected) return;
    const { lane, index } = this.selection;
    this.edit((data) => lane.track.change(data, index, change), options);
  }

  private type(value: number): void {
    if (!this.selection || !this.selected) return;
    const { lane, index } = this.selection;
    this.edit((data) => {
      const moved = relocate(lane.track, data, index, value);
      this.selection = { lane, index: moved.index };
      return moved.data;
    });
    this.plot.reveal(value);
  }

  private add(lane: Lane<Data>, value: number, level?: number, options?: EditOptions): void {
    const index = placeFor(
      this.pointsOf(lane).map((point) => point.value),
      value,
    );
    const count = this.pointsOf(lane).length;
    this.edit((data) => lane.track.add(data, value, level), options);
    // A track may be full, and the drag must not then take the last point that was selected.
    if (this.pointsOf(lane).length > count) this.select(lane, index);
    else this.selection = undefined;
  }

  /** Halfway from the selected point to the next. */
  private addNext(): void {
    const { lane, index } = this.selection ?? { lane: this.lanes[0], index: NaN };
    const { range, resolution } = this.plot;
    const [from, to] = [this.selected?.value ?? range.min, this.pointsOf(lane)[index + 1]?.value ?? range.max];
    this.add(lane, roundTo((from + to) / 2, Math.min(resolution, Math.abs(to - from) / 4 || resolution)));
  }

  private remove(): void {
    if (!this.selection || !this.selected) return;
    const { lane, index } = this.selection;
    this.edit((data) => lane.track.remove(data, index));
    this.select(lane, Math.max(0, index - 1));
  }

  private nearest(host: HTMLElement, event: MouseEvent) {
    const { x, y } = pointerIn(host, event);
    const reach = 'pointerType' in event && event.pointerType === 'touch' ? REACH.touch : REACH.mouse;
    return this.lanes
      .filter((lane) => lane.host === host)
      .flatMap((lane) =>
        this.pointsOf(lane).map((point, index) => {
          const [atX, atY] = this.placeOf(point, lane);
          return { lane, index, offset: { x: atX - x, y: atY - y }, distance: Math.hypot(atX - x, atY - y) };
        }),
      )
      .filter(({ distance }) => distance < reach)
      .sort((a, b) => a.distance - b.distance)
      .at(0);
  }

  private pointAt(host: HTMLElement, x: number, y: number): { value: number; level: number } {
    const { range, resolution } = this.plot;
    const level = this.scale.levelAt(clamp(1 - y / host.clientHeight, 0, 1));
    const value = clamp(roundTo(valueIn(range, x / host.clientWidth), resolution), range.min, range.max);
    return { value, level: Number(level.toPrecision(2)) };
  }

  private listenTo(host: HTMLElement): void {
    let offset = { x: 0, y: 0 };
    let press: { x: number; y: number } | undefined;
    onDrag(host, {
      start: (event) => {
        const [near, lane] = [this.nearest(host, event), this.lanes.find((each) => each.host === host)];
        press = pointerIn(host, event);
        offset = near?.offset ?? { x: 0, y: 0 };
        const { value, level } = this.pointAt(host, press.x, press.y);
        if (near) this.select(near.lane, near.index);
        else if (lane) this.add(lane, value, level, { transient: true });
      },
      move: (event) => {
        const { x, y } = pointerIn(host, event);
        // A click that only selects must not round a value that was typed.
        if (press && Math.hypot(x - press.x, y - press.y) < 3) return;
        press = undefined;
        const { value, level } = this.pointAt(host, x + offset.x, y + offset.y);
        this.change(event.shiftKey ? { level } : { value, level }, { transient: true });
      },
      end: () => this.source.commit(),
    });
    // The focus stays on the handle that the press chose.
    host.onmousedown = (event) => event.preventDefault();
    host.onpointermove = (event) => (host.style.cursor = this.nearest(host, event) ? 'grab' : '');
    host.oncontextmenu = (event) => {
      event.preventDefault();
      const near = this.nearest(host, event);
      if (!near) return;
      this.selection = near;
      this.remove();
    };
  }

  private onKey(event: KeyboardEvent): void {
    const point = this.selected;
    const arrow = arrowOf(event);
    if (!point) return;
    if (arrow?.x) {
      const { range, resolution } = this.plot;
      this.change({ value: clamp(roundTo(point.value + arrow.x * resolution, resolution), range.min, range.max) });
    } else if (arrow) {
      const height = clamp(this.scale.heightOf(point.level ?? 0) + arrow.y / 100, 0, 1);
      this.change({ level: Number(this.scale.levelAt(height).toPrecision(3)) });
    } else if (event.key === 'Delete' || event.key === 'Backspace') this.remove();
    else if (event.key === 'Insert' || event.key === '+') this.addNext();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
