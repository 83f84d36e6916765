// Where each section lies. Points are in the space of the volume's file, which for a patient is RAS, or in one that is
// turned to the grid's own axes.
import { invert, transformBox, transformPoint, transformVector, type Affine } from '../../../base/affine.ts';
import { boxSize, dot, eachAxis, scale, type Box, type Vec3 } from '../../../base/vector.ts';
import { contentBox } from '../../../volume/bounds.ts';
import type { Grid } from '../../../volume/grid.ts';
import { voxelAt } from '../../../volume/segmentation/labels.ts';
import type { SectionPlane } from '../../../volume/segmentation/section.ts';
import { unitVector } from '../axes.ts';
import type { Pixel, Size } from '../projection.ts';

/** An axis and its sign. */
export type Heading = readonly [axis: number, sign: number];

export interface Orientation {
  readonly name: string;
  /** The axis that is constant in the section. */
  readonly across: number;
  readonly right: Heading;
  readonly up: Heading;
}

/** As radiologists read them: the patient's right on the left, and in profile facing left. */
const RADIOLOGICAL: Orientation[] = [
  { name: 'Axial', across: 2, right: [0, -1], up: [1, 1] },
  { name: 'Coronal', across: 1, right: [0, -1], up: [2, 1] },
  { name: 'Sagittal', across: 0, right: [1, -1], up: [2, 1] },
];

const Y_UP: Orientation[] = [
  { name: 'xy', across: 2, right: [0, 1], up: [1, 1] },
  { name: 'xz', across: 1, right: [0, 1], up: [2, -1] },
  { name: 'zy', across: 0, right: [2, -1], up: [1, 1] },
];

const Z_UP: Orientation[] = [
  { name: 'xy', across: 2, right: [0, 1], up: [1, 1] },
  { name: 'xz', across: 1, right: [0, 1], up: [2, 1] },
  { name: 'yz', across: 0, right: [1, 1], up: [2, 1] },
];

export const orientationsFor = (anatomical: boolean, up: Vec3): Orientation[] =>
  anatomical ? RADIOLOGICAL : Math.abs(up[2]) > Math.abs(up[1]) ? Z_UP : Y_UP;

const NO_VOXELS: Box = { min: [-0.5, -0.5, -0.5], max: [0.5, 0.5, 0.5] };

export const boundsOfGrid = (grid: Grid, indexToSpace: Affine): Box =>
  transformBox(indexToSpace, contentBox(grid) ?? NO_VOXELS);

/** The distance along an axis from one layer of voxels to the next. */
export const sliceStep = (grid: Grid, axis: number): number =>
  1 / Math.max(...transformVector(invert(grid.indexToWorld), unitVector(axis)).map(Math.abs));

/** The centre of the nearest voxel, so that sections of an upright grid show measured values, not blends. */
export const snapped = (indexToSpace: Affine, point: Vec3): Vec3 =>
  transformPoint(indexToSpace, voxelAt(indexToSpace, point));

export interface Framing {
  /** The point that all three sections pass through. */
  readonly cursor: Vec3;
  /** The point that they are centred on. */
  readonly focus: Vec3;
  /** At 1, the volume just fits. */
  readonly zoom: number;
}

const MARGIN = 1.04;

export function planeOf(
  { across, right, up }: Orientation,
  bounds: Box,
  framing: Framing,
  { width, height }: Size,
): SectionPlane {
  const size = boxSize(bounds);
  const pixel = (MARGIN * Math.max(size[right[0]] / width, size[up[0]] / height)) / framing.zoom;
  return {
    width,
    height,
    centre: eachAxis((axis) => (axis === across ? framing.cursor : framing.focus)[axis]),
    right: scale(unitVector(...right), pixel),
    down: scale(unitVector(...up), -pixel),
  };
}

/** Where a point falls on a section, from 0 to 1 each way. */
export function placeOn({ width, height, centre, right, down }: SectionPlane, point: Vec3): [number, number] {
  const along = (step: Vec3) => (dot(point, step) - dot(centre, step)) / dot(step, step);
  return [0.5 + along(right) / width, 0.5 + along(down) / height];
}

export function pixelOn(plane: SectionPlane, point: Vec3): Pixel {
  const [x, y] = placeOn(plane, point);
  return [x * plane.width, y * plane.height];
}
