import { labelColour } from '../../../optics/colour-maps.ts';
import { fromHex, toHex } from '../../../optics/srgb.ts';
import { colourAt, type Interval } from '../../../optics/transfer-function.ts';
import { rgb } from '../../../scene/fields.ts';
import type { TransferRegion } from '../../../scene/transfer-function.ts';
import { el, iconButton, onDrag } from '../../dom.ts';
import type { EditOptions, ToolContext } from '../../tool-context.ts';
import { clamp, formatNumber, roundTo, fractionOf, ticks, valueIn } from '../numbers.ts';
import { selectedVolumeOf, type SelectedVolume } from '../selected-volume.ts';
import { arrowOf, captioned, colourWell, numberField, slider } from '../widgets.ts';
import { drawMarks } from './drawing.ts';
import { editTransfer, wholeRange, type EditorPage } from './editing.ts';
import { curveSwitch, gradientsOf, waitingNote } from './gradients.ts';
import { JointPicture } from './joint-picture.ts';
import { Plot } from './plot.ts';
import { cursorFor, DIMENSIONS, dragged, FAR_CORNER, handleAt, WHOLE, type Place } from './region-geometry.ts';

/** Rectangles of value and gradient magnitude, drawn on the joint histogram. */
export class JointPage implements EditorPage {
  readonly element: HTMLElement;
  private readonly plot: Plot;
  private readonly picture = new JointPicture();
  private readonly note = waitingNote();
  private readonly frames = el('div', 'tool-layer');
  private readonly curve;
  private selected = 0;
  private steepest = 1;

  private readonly colour = colourWell('Colour', (hex, options) => this.change({ color: fromHex(hex) }, options));
  private readonly opacity = slider('Opacity', (root, options) =>
    this.change({ opacity: roundTo(root ** 2, 1e-4) }, options),
  );
  private readonly softness = slider('Softness', (softness, options) => this.change({ softness }, options));
  private readonly trash = iconButton('trash', 'Delete the region', () => this.remove());
  private readonly ends = DIMENSIONS.flatMap((of) =>
    [0, 1].map((end) => {
      const field = numberField(end ? 'to' : of === 'value' ? 'Value' : 'Gradient', (typed) => {
        const interval = this.region?.[of].with(end, typed);
        if (interval && interval[0] < interval[1]) this.change({ [of]: interval });
      });
      return { of, end, ...field };
    }),
  );

  constructor(
    private readonly context: ToolContext,
    private readonly redraw: () => void,
  ) {
    this.plot = new Plot(redraw);
    this.plot.element.classList.add('joint');
    this.plot.area.append(this.frames, this.note);
    this.curve = curveSwitch(context);
    this.curve.element.classList.add('grow');
    const sliders = [captioned('Opacity', this.opacity.element), captioned('Softness', this.softness.element)];
    const add = iconButton('add', 'Add a region', () => this.addInMiddle());
    const zoom = this.plot.zoomButtons(() => this.region && (this.region.value[0] + this.region.value[1]) / 2);
    const controls = el(
      'div',
      'stack',
      el('div', 'tool-row', this.colour.element, ...sliders, add, this.trash),
      el('div', 'tool-row', ...this.ends.map(({ element }) => element)),
      el('div', 'tool-row', this.curve.element, ...zoom),
      el(
        'p',
        'hint',
        'Value runs across, gradient up. Each arch is a boundary between two materials: drag a box over it.',
      ),
    );
    this.element = el('div', 'editor-page', this.plot.element, controls);
    this.listen();
  }

  draw(target: SelectedVolume): void {
    const samples = gradientsOf(target, this.redraw);
    this.note.hidden = Boolean(samples);
    if (!samples) return;
    const transfer = target.entry.transferFunction;
    const steepest = (this.steepest = samples.steepest);
    const painting = this.plot.begin(wholeRange(target));
    this.picture.draw(painting, target.grid, samples, { ...this.plot.range, steepest }, transfer);
    const marks = ticks({ min: 0, max: 0.9 * steepest }, 4).slice(1);
    drawMarks(
      painting,
      marks.map((gradient) => [gradient / steepest, formatNumber(gradient)]),
    );

    const { regions, region } = this;
    const colourOf = ({ color, value }: TransferRegion) =>
      toHex(color === undefined ? colourAt(transfer, (value[0] + value[1]) / 2) : rgb(color));
    while (this.frames.children.length > regions.length) this.frames.lastChild?.remove();
    regions.forEach((each, index) => {
      const frame = this.frameOf(index);
      const [left, right] = each.value.map((value) => 100 * fractionOf(this.plot.range, value));
      const [bottom, top] = each.gradient.map((gradient) => 100 * clamp(gradient / steepest, 0, 1));
      frame.style.inset = `${100 - top}% ${100 - right}% ${bottom}% ${left}%`;
      frame.style.color = colourOf(each);
      frame.ariaPressed = String(each === region);
    });
    this.colour.show(region && colourOf(region));
    this.opacity.show(region && { min: 0, max: 1, step: 0.01, value: Math.sqrt(region.opacity) });
    this.softness.show(region && { min: 0, max: 1, step: 0.01, value: region.softness });
    for (const { of, end, show } of this.ends) show(region?.[of][end]);
    this.trash.disabled = !region;
    this.curve.show(target);
  }

  reset(): void {
    this.selected = 0;
    this.plot.showAll();
  }

  private get regions(): TransferRegion[] {
    return selectedVolumeOf(this.context)?.entry.transferFunction.regions ?? [];
  }

  private get region(): TransferRegion | undefined {
    return this.regions[this.selected];
  }

  private pixels(count: number): Place {
    return { value: count * this.plot.resolution, gradient: (count * this.steepest) / this.plot.area.clientHeight };
  }

  private frameOf(index: number): HTMLElement {
    const existing = this.frames.children[index];
    if (existing instanceof HTMLElement) return existing;
    const frame = el('div', {
      className: 'plot-region',
      role: 'button',
      tabIndex: 0,
      ariaLabel: `Region ${index + 1}`,
    });
    frame.onkeydown = (event) => this.onKey(event);
    frame.onfocus = () => {
      this.selected = index;
      this.redraw();
    };
    return this.frames.appendChild(frame);
  }

  private write(regions: TransferRegion[], options?: EditOptions): void {
    editTransfer(
      this.context,
      (transfer) => ({ ...transfer, regions: regions.length > 0 ? regions : undefined }),
      options,
    );
  }

  private change(change: Partial<TransferRegion>, options?: EditOptions): void {
    if (this.region) this.write(this.regions.with(this.selected, { ...this.region, ...change }), options);
  }

  private remove(): void {
    this.write(this.regions.toSpliced(this.selected, 1));
    this.selected = Math.max(0, this.selected - 1);
  }

  private newRegion(value: Interval, gradient: Interval): TransferRegion {
    return { value, gradient, opacity: 0.3, softness: 0.5, color: labelColour(this.regions.length + 1) };
  }

  private add(region: TransferRegion, options?: EditOptions): void {
    this.selected = this.regions.length;
    this.write([...this.regions, region], options);
    this.frameOf(this.selected).focus({ preventScroll: true });
  }

  private addInMiddle(): void {
    const [low, high] = [this.placeAt(0.35, 0.2), this.placeAt(0.65, 0.8)];
    this.add(this.newRegion([low.value, high.value], [low.gradient, high.gradient]));
  }

  private placeAt(across: number, up: number): Place {
    const pixel = this.pixels(1);
    const value = roundTo(valueIn(this.plot.range, clamp(across, 0, 1)), pixel.value);
    return { value, gradient: roundTo(up * this.steepest, pixel.gradient) };
  }

  private placeUnder(event: MouseEvent): Place {
    return this.placeAt(fractionOf(this.plot.range, this.plot.valueUnder(event)), this.plot.heightUnder(event));
  }

  /** The selected region comes first, and then the uppermost. */
  private under(event: PointerEvent) {
    const reach = this.pixels(event.pointerType === 'touch' ? 14 : 6);
    const hits = this.regions.flatMap((region, index) => {
      const dragHandle = handleAt(region, this.placeUnder(event), reach);
      return dragHandle ? [{ region, index, dragHandle }] : [];
    });
    return hits.find(({ index, dragHandle }) => index === this.selected && dragHandle !== WHOLE) ?? hits.at(-1);
  }

  private listen(): void {
    const { area } = this.plot;
    let follow: ((place: Place) => void) | undefined;
    onDrag(area, {
      start: (event) => {
        const [from, hit, least] = [this.placeUnder(event), this.under(event), this.pixels(4)];
        const region = hit?.region ?? this.newRegion([from.value, from.value], [from.gradient, from.gradient]);
        if (hit) this.frameOf(hit.index).focus({ preventScroll: true });
        let exists = Boolean(hit);
        follow = (to) => {
          const step = { value: to.value - from.value, gradient: to.gradient - from.gradient };
          if (!exists && DIMENSIONS.some((of) => Math.abs(step[of]) < least[of])) return;
          const changed = dragged(region, hit?.dragHandle ?? FAR_CORNER, step, least);
          if (exists) this.change(changed, { transient: true });
          else this.add(changed, { transient: true });
          exists = true;
        };
      },
      move: (event) => follow?.(this.placeUnder(event)),
      end: () => this.context.commit(),
    });
    area.onmousedown = (event) => event.preventDefault();
    area.onpointermove = (event) => (area.style.cursor = cursorFor(this.under(event)?.dragHandle));
  }

  private onKey(event: KeyboardEvent): void {
    const [arrow, pixel] = [arrowOf(event), this.pixels(1)];
    if (arrow && this.region) {
      const step = {
        value: roundTo(arrow.x * pixel.value, pixel.value),
        gradient: roundTo(arrow.y * pixel.gradient, pixel.gradient),
      };
      this.change(dragged(this.region, event.altKey ? FAR_CORNER : WHOLE, step, pixel));
    } else if (event.key === 'Delete' || event.key === 'Backspace') this.remove();
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}
