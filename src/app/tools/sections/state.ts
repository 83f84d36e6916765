import { add, boxCentre, eachAxis, scale, subtract, type Box, type Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import { clamp, type Range } from '../numbers.ts';
import { usualRange } from '../selected-volume.ts';
import { boundsOfGrid, sliceStep, snapped, type Framing } from './layout.ts';

const MAX_ZOOM = 64;

/** What the three sections share. */
export class SectionState implements Framing {
  readonly bounds: Box;
  /** The window that shows most of the data. */
  readonly usual: Range;
  window: Range;
  cursor: Vec3;
  focus: Vec3;
  zoom = 1;
  /** Under the pointer. */
  hovered?: Vec3;

  constructor(readonly grid: Grid) {
    this.bounds = boundsOfGrid(grid);
    this.usual = this.window = usualRange(grid);
    this.focus = boxCentre(this.bounds);
    this.cursor = snapped(grid, this.focus);
  }

  /** The coordinate on the axis `kept` stays exactly as it is, so that the section being clicked does not move. */
  moveCursor(to: Vec3, kept?: number): void {
    const centre = snapped(this.grid, this.within(to));
    this.cursor = eachAxis((axis) => (axis === kept ? this.cursor : centre)[axis]);
  }

  /** The first and last whole numbers of slices that the cursor can move by along an axis. */
  sliceRange(axis: number): Range {
    const slices = (to: Vec3) => (to[axis] - this.cursor[axis]) / sliceStep(this.grid, axis);
    return { min: Math.ceil(slices(this.bounds.min)), max: Math.floor(slices(this.bounds.max)) };
  }

  stepCursor(axis: number, slices: number): void {
    const { min, max } = this.sliceRange(axis);
    const shift = clamp(slices, min, max) * sliceStep(this.grid, axis);
    this.cursor = eachAxis((i) => this.cursor[i] + (i === axis ? shift : 0));
  }

  /** `fixed` stays where it is on the screen. */
  zoomBy(factor: number, fixed = this.cursor): void {
    const zoom = clamp(this.zoom * factor, 1, MAX_ZOOM);
    this.focus = zoom === 1 ? boxCentre(this.bounds) : add(fixed, scale(subtract(this.focus, fixed), this.zoom / zoom));
    this.zoom = zoom;
  }

  panBy(shift: Vec3): void {
    this.focus = this.within(add(this.focus, shift));
  }

  setWindow(width: number, level: number): void {
    if (width > 0) this.window = { min: level - width / 2, max: level + width / 2 };
  }

  private within(point: Vec3): Vec3 {
    const { min, max } = this.bounds;
    return eachAxis((axis) => {
      const inset = sliceStep(this.grid, axis) / 4;
      return clamp(point[axis], min[axis] + inset, max[axis] - inset);
    });
  }
}
