import { formatLength } from '../../../base/units.ts';
import { add, length, scale, type Vec3 } from '../../../base/vector.ts';
import type { Refinement } from '../../../volume/pyramid-tiles.ts';
import { pointOnSection, type SectionPlane } from '../../../volume/segmentation/section.ts';
import { el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { AXIS_COLOURS, poleLetter } from '../axes.ts';
import { MeasurementLayer, type Grip } from '../measure/layer.ts';
import { marksInSection } from '../measure/marks.ts';
import { measurementsInSections } from '../measure/results.ts';
import { ticks } from '../numbers.ts';
import { sizeOf, type Pixel } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import { paint, slider } from '../widgets.ts';
import { BrushLayer } from './brush-layer.ts';
import { SectionCutter } from './cuts.ts';
import { listenToSection, type SectionSurface } from './gestures.ts';
import { sectionLayer, setWindow, type SectionLayer } from './layers.ts';
import { pixelOn, placeOn, planeOf, type Orientation } from './layout.ts';
import { sectionPixels } from './pixels.ts';
import type { SectionState } from './state.ts';

/** More pixels than this would make scrolling lag. */
const MAX_PIXELS = 300_000;
/** So would more samples than this, of all the layers together. */
const MAX_SAMPLES = 1_500_000;

/** One section, with its cursor, compass letters, ruler and slider. */
export class SectionView {
  readonly element: HTMLElement;
  private readonly canvas = el('canvas');
  private readonly surface: HTMLElement;
  private readonly cross = el('div', 'section-cross');
  private readonly ruler = el('span', 'section-ruler');
  private readonly count = el('span');
  private readonly slice;
  private readonly cutter = new SectionCutter();
  private readonly brush = new BrushLayer();
  private readonly measurements: MeasurementLayer;
  private isHovered = false;
  private painted?: unknown[];

  constructor(
    private readonly context: ToolContext,
    private readonly link: SectionLink,
    private readonly state: SectionState,
    private readonly orientation: Orientation,
    anatomical: boolean,
    changed: () => void,
  ) {
    const { name, across, right, up } = orientation;
    const letters = [
      ['top', poleLetter(anatomical, ...up)],
      ['bottom', poleLetter(anatomical, up[0], -up[1])],
      ['left', poleLetter(anatomical, right[0], -right[1])],
      ['right', poleLetter(anatomical, ...right)],
    ].map(([side, letter]) => el('span', `section-letter ${side}`, letter));
    const properties = { className: 'section-surface', tabIndex: 0, role: 'application', ariaLabel: `${name} section` };
    this.surface = el('div', properties, this.canvas, this.brush.element, this.cross, ...letters, this.ruler);
    listenToSection(this.surface, {
      state,
      orientation,
      changed,
      pointAt: (place) => this.pointAt(place),
      clicked: (point) => link.tool?.place?.(state.toFile(point)),
      window: {
        read: () => sectionLayer(context)?.window,
        drag: (window) => setWindow(context, window, { transient: true }),
        release: () => context.commit(),
      },
      stroke: this.strokeHandlers(changed),
    });
    this.surface.addEventListener('pointerenter', () => (this.isHovered = true));
    this.surface.addEventListener('pointerleave', () => (this.isHovered = false));
    this.surface.onfocus = this.surface.onblur = changed;
    this.measurements = new MeasurementLayer(context, link, (grip, pixel) => this.movedInPlane(grip, pixel));

    this.slice = slider(`${name} slice`, (number) => {
      state.stepCursor(across, number - 1 + state.sliceRange(across).min);
      changed();
    });
    const enlarge = iconButton('frame', `Enlarge the ${name} section`, () => {
      enlarge.ariaPressed = String(this.element.classList.toggle('enlarged'));
    });
    const title = el('div', 'section-title', el('b', {}, name), this.count);
    this.element = el(
      'div',
      'section-view',
      this.surface,
      this.measurements.element,
      title,
      enlarge,
      this.slice.element,
    );
    const colours = { '--own': across, '--upright': right[0], '--level': up[0] };
    for (const [property, axis] of Object.entries(colours))
      this.element.style.setProperty(property, AXIS_COLOURS[axis]);
  }

  /** With the pixels that are cut; undefined while it is hidden. */
  cutPlane(layers: readonly SectionLayer[]): SectionPlane | undefined {
    const size = sizeOf(this.surface);
    if (size.width === 0 || size.height === 0) return undefined;
    const pixels = Math.min(MAX_PIXELS, MAX_SAMPLES / layers.flatMap(({ grids }) => grids).length);
    const density = Math.min(devicePixelRatio, Math.sqrt(pixels / (size.width * size.height)));
    const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * density));
    return this.state.planeInFile(this.orientation, { width, height });
  }

  draw(target: SelectedVolume, layers: readonly SectionLayer[], refinement?: Refinement): void {
    const { state, orientation } = this;
    const [size, cut] = [sizeOf(this.surface), this.cutPlane(layers)];
    if (!cut) return;
    this.paintSection(layers, cut, refinement);
    this.drawTools(state.planeInFile(orientation, size));

    const plane = planeOf(orientation, state.bounds, state, size);
    const [x, y] = placeOn(plane, state.cursor);
    this.cross.style.translate = `${Math.floor(x * size.width)}px ${Math.floor(y * size.height)}px`;
    const { min, max } = state.sliceRange(orientation.across);
    this.slice.show({ min: 1, max: max - min + 1, step: 1, value: 1 - min });
    this.count.textContent = `${1 - min}/${max - min + 1}`;
    const pixel = length(plane.right);
    const [, distance] = ticks({ min: 0, max: pixel * size.width }, 8);
    this.ruler.style.width = `${distance / pixel}px`;
    this.ruler.textContent = formatLength(distance, target.lengthUnit);
  }

  private drawTools(plane: SectionPlane): void {
    const { context, state, link } = this;
    const aim = (this.isHovered && state.hovered) || (this.surface.matches(':focus-visible') && state.cursor);
    this.brush.draw(plane, link.tool?.brush, aim ? state.toFile(aim) : undefined);
    const own = measurementsInSections(context);
    const project = (point: Vec3) => pixelOn(plane, point);
    const placed = link.tool?.placed ?? [];
    this.measurements.draw(marksInSection(own, state.slabOf(this.orientation), project), placed.map(project));
  }

  private strokeHandlers(changed: () => void): SectionSurface['stroke'] {
    const { state, brush, link } = this;
    return {
      begin(point) {
        if (link.tool?.brush) brush.begin(link.tool.brush, state.toFile(point));
        return brush.isPainting;
      },
      extend: (point) => brush.extend(state.toFile(point)),
      end: () => void brush.end(state.slabOf(this.orientation).normal).then(changed),
      cancel: () => brush.cancel(),
    };
  }

  /** A point keeps its height above the section, so a box keeps its depth. */
  private movedInPlane({ position, pixel }: Grip, [x, y]: Pixel): Vec3 {
    const { right, down } = this.state.planeInFile(this.orientation, sizeOf(this.surface));
    return add(position, add(scale(right, x - pixel[0]), scale(down, y - pixel[1])));
  }

  private paintSection(layers: readonly SectionLayer[], plane: SectionPlane, refinement?: Refinement): void {
    const cuts = this.cutter.cut(layers, plane, refinement);
    const inputs = cuts.flatMap(({ layer: { entry, style, window }, values, labels }) => [
      ...[entry, style, window.min, window.max, labels],
      ...values,
    ]);
    if (inputs.length === this.painted?.length && inputs.every((input, i) => input === this.painted?.[i])) return;
    this.painted = inputs;
    paint(this.canvas, plane.width, plane.height, sectionPixels(cuts, plane));
  }

  private pointAt({ clientX, clientY }: { clientX: number; clientY: number }): Vec3 {
    const { left, top } = this.surface.getBoundingClientRect();
    const plane = planeOf(this.orientation, this.state.bounds, this.state, sizeOf(this.surface));
    return pointOnSection(plane, clientX - left, clientY - top);
  }
}
