import { formatLength } from '../../../base/units.ts';
import { add, length, scale, type Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { labelReader } from '../../../volume/segmentation/labels.ts';
import { bounded, trilinearReader } from '../../../volume/segmentation/sampling.ts';
import { pointOnSection, sampleSection, type SectionPlane } from '../../../volume/segmentation/section.ts';
import type { VoxelReader } from '../../../volume/voxels.ts';
import { el, iconButton } from '../../dom.ts';
import type { ToolContext } from '../../tool-context.ts';
import { AXIS_COLOURS, poleLetter } from '../axes.ts';
import { MeasurementLayer, type Grip } from '../measure/layer.ts';
import { marksInSection } from '../measure/marks.ts';
import { measurementsOfSelected } from '../measure/results.ts';
import { ticks } from '../numbers.ts';
import { sizeOf, type Pixel } from '../projection.ts';
import type { SectionLink } from '../section-link.ts';
import type { SelectedVolume } from '../selected-volume.ts';
import { paint, slider } from '../widgets.ts';
import { BrushLayer } from './brush-layer.ts';
import { listenToSection, type SectionSurface } from './gestures.ts';
import { pixelOn, placeOn, planeOf, type Orientation } from './layout.ts';
import { greyPixels, labelColours, overlayLabels } from './pixels.ts';
import type { SectionState } from './state.ts';

/** More pixels than this would make scrolling lag. */
const MAX_PIXELS = 300_000;

/** Remembers the last section that was cut from a grid. */
function cutter(readerOf: (grid: Grid) => VoxelReader): (grid: Grid, plane: SectionPlane) => Float64Array {
  let last: { grid: Grid; key: string; samples: Float64Array } | undefined;
  return (grid, plane) => {
    const key = JSON.stringify(plane);
    if (last?.grid !== grid || last.key !== key)
      last = { grid, key, samples: sampleSection(readerOf(grid), grid.indexToWorld, plane) };
    return last.samples;
  };
}

/** One section, with its cursor, compass letters, ruler and slider. */
export class SectionView {
  readonly element: HTMLElement;
  private readonly canvas = el('canvas');
  private readonly surface: HTMLElement;
  private readonly cross = el('div', 'section-cross');
  private readonly ruler = el('span', 'section-ruler');
  private readonly count = el('span');
  private readonly slice;
  private readonly cutValues = cutter((grid) => bounded(grid, trilinearReader(grid)));
  private readonly cutLabels = cutter(labelReader);
  private readonly brush = new BrushLayer();
  private readonly measurements: MeasurementLayer;
  private isHovered = false;
  private painted: unknown[] = [];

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

  draw(target: SelectedVolume): void {
    const { state, orientation } = this;
    const size = sizeOf(this.surface);
    if (size.width === 0 || size.height === 0) return;
    const density = Math.min(devicePixelRatio, Math.sqrt(MAX_PIXELS / (size.width * size.height)));
    const [width, height] = [size.width, size.height].map((side) => Math.ceil(side * density));
    this.paintSection(target, state.planeInFile(orientation, { width, height }));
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
    const own = measurementsOfSelected(context);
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

  private paintSection(target: SelectedVolume, plane: SectionPlane): void {
    const values = this.cutValues(target.grid, plane);
    const samples = target.labels && this.cutLabels(target.labels, plane);
    const inputs = [values, samples, this.state.window, target.entry.labels];
    if (inputs.every((input, i) => input === this.painted[i])) return;
    this.painted = inputs;
    const pixels = greyPixels(values, this.state.window);
    if (samples) overlayLabels(pixels, { samples, width: plane.width, colourOf: labelColours(target) });
    paint(this.canvas, plane.width, plane.height, pixels);
  }

  private pointAt({ clientX, clientY }: { clientX: number; clientY: number }): Vec3 {
    const { left, top } = this.surface.getBoundingClientRect();
    const plane = planeOf(this.orientation, this.state.bounds, this.state, sizeOf(this.surface));
    return pointOnSection(plane, clientX - left, clientY - top);
  }
}
