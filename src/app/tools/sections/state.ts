import { compose, invert, transformPoint, type Affine } from '../../../base/affine.ts';
import { add, boxCentre, eachAxis, scale, subtract, type Box, type Vec3 } from '../../../base/vector.ts';
import type { Grid } from '../../../volume/grid.ts';
import type { SectionPlane } from '../../../volume/segmentation/section.ts';
import { atFinestLevel } from '../../../volume/tile-reader.ts';
import { clamp, type Range } from '../numbers.ts';
import type { Size } from '../projection.ts';
import { boundsOfGrid, planeOf, snapped, type Framing, type Orientation } from './layout.ts';
import { FILE_AXES, isTilted, ownAxes, stepAlong, type SectionAxes } from './own-axes.ts';

const MAX_ZOOM = 64;
/** A grid that is longer than usual may be magnified until a section shows this many voxels. */
const FEWEST_VOXELS = 32;

/** What the three sections share. Its points are in the sections' space, whose axes they follow. */
export class SectionState implements Framing {
  readonly bounds: Box;
  cursor: Vec3;
  focus: Vec3;
  zoom = 1;
  /** Under the pointer. */
  hovered?: Vec3;

  private readonly indexToSpace: Affine;
  /** Whose voxels the cursor and the slices count. */
  private readonly finest: Grid;

  constructor(
    readonly grid: Grid,
    readonly axes: SectionAxes = FILE_AXES,
  ) {
    this.finest = atFinestLevel(grid);
    this.indexToSpace = compose(invert(axes.toFile), this.finest.indexToWorld);
    this.bounds = boundsOfGrid(this.finest, this.indexToSpace);
    this.focus = boxCentre(this.bounds);
    this.cursor = snapped(this.indexToSpace, this.focus);
  }

  /** Sections along other axes, through the same voxel. */
  along(axes: SectionAxes): SectionState {
    const turned = new SectionState(this.grid, axes);
    turned.moveCursor(turned.fromFile(this.toFile(this.cursor)));
    return turned;
  }

  /** The same view of another layer. `toOther` leads from the space of this one's file to that of the other's. */
  carriedTo(grid: Grid, toOther: Affine): SectionState {
    const keepsOwnAxes = this.axes !== FILE_AXES && isTilted(grid.indexToWorld);
    const other = new SectionState(grid, keepsOwnAxes ? ownAxes(grid.indexToWorld) : FILE_AXES);
    const carried = (point: Vec3) => other.fromFile(transformPoint(toOther, this.toFile(point)));
    other.moveCursor(carried(this.cursor));
    other.zoom = this.zoom;
    if (this.zoom > 1) other.focus = other.within(carried(this.focus));
    return other;
  }

  toFile(point: Vec3): Vec3 {
    return transformPoint(this.axes.toFile, point);
  }

  fromFile(point: Vec3): Vec3 {
    return transformPoint(invert(this.axes.toFile), point);
  }

  /** In the file's space. */
  planeInFile(orientation: Orientation, size: Size): SectionPlane {
    const plane = planeOf(orientation, this.bounds, this, size);
    const [centre, right, down] = [plane.centre, plane.right, plane.down].map((each) => this.toFile(each));
    return { ...plane, centre, right, down };
  }

  /** The slice that a section shows, in the file's space. */
  slabOf({ across }: Orientation): { point: Vec3; normal: Vec3; thickness: number } {
    return { point: this.toFile(this.cursor), normal: this.axes.toFile.axes[across], thickness: this.step(across) };
  }

  /** The coordinate on the axis `kept` stays exactly as it is, so that the section being clicked does not move. */
  moveCursor(to: Vec3, kept?: number): void {
    const centre = snapped(this.indexToSpace, this.within(to));
    this.cursor = eachAxis((axis) => (axis === kept ? this.cursor : centre)[axis]);
  }

  /** The first and last whole numbers of slices that the cursor can move by along an axis. */
  sliceRange(axis: number): Range {
    const slices = (to: Vec3) => (to[axis] - this.cursor[axis]) / this.step(axis);
    return { min: Math.ceil(slices(this.bounds.min)), max: Math.floor(slices(this.bounds.max)) };
  }

  stepCursor(axis: number, slices: number): void {
    const { min, max } = this.sliceRange(axis);
    const shift = clamp(slices, min, max) * this.step(axis);
    this.cursor = eachAxis((i) => this.cursor[i] + (i === axis ? shift : 0));
  }

  /** `fixed` stays where it is on the screen. */
  zoomBy(factor: number, fixed = this.cursor): void {
    const longest = this.finest.layout === 'dense' ? Math.max(...this.finest.size) : 0;
    const zoom = clamp(this.zoom * factor, 1, Math.max(MAX_ZOOM, longest / FEWEST_VOXELS));
    this.focus = zoom === 1 ? boxCentre(this.bounds) : add(fixed, scale(subtract(this.focus, fixed), this.zoom / zoom));
    this.zoom = zoom;
  }

  panBy(shift: Vec3): void {
    this.focus = this.within(add(this.focus, shift));
  }

  private step(axis: number): number {
    return stepAlong(this.finest, this.axes, axis);
  }

  private within(point: Vec3): Vec3 {
    const { min, max } = this.bounds;
    return eachAxis((axis) => {
      const inset = this.step(axis) / 4;
      return clamp(point[axis], min[axis] + inset, max[axis] - inset);
    });
  }
}
