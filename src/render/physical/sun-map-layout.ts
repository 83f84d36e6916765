// Where the texels of the sun map lie.
import {
  axisAligned,
  compose,
  determinant,
  invert,
  transformPoint,
  transformVector,
  type Affine,
} from '../../base/affine.ts';
import {
  add,
  boxAround,
  boxCorners,
  boxSize,
  cross,
  dot,
  eachAxis,
  length,
  normalize,
  product,
  scale,
  subtract,
  type Vec3,
} from '../../base/vector.ts';
import type { MajorantCells } from './majorant-cells.ts';
import type { Majorants } from './majorant-grid.ts';

const MOST_ON_AN_AXIS = 256;
const MOST_ALONG_A_LAYER = 512;
/** Of the sun's angle to a layer. */
const LEAST_SUN_SINE = 1e-3;
/** A box whose other sides are this many times as long as its shortest is flat. */
const LEAST_FLATNESS = 3;

/** The map should resolve the layer that sunlight reaches. Each step costs three times the last. */
export function texelsAcross({ depthAcross, finest }: Majorants): number {
  // A period of a layer is many times as wide as the layer is deep.
  const depth = finest.repeats ? 8 * depthAcross : depthAcross;
  return depth < 150 ? 64 : depth < 400 ? 96 : 144;
}

interface Layout {
  readonly size: Vec3;
  readonly texelToWorld: Affine;
}

/** The least prism with these unit edges around some points, as a map from the unit cube. */
function prismAround(points: readonly Vec3[], axes: Affine['axes']): Affine {
  const frame: Affine = { origin: [0, 0, 0], axes };
  const box = boxAround(points.map((point) => transformPoint(invert(frame), point)));
  return compose(
    frame,
    axisAligned(
      eachAxis((axis) => boxSize(box)[axis] || 1),
      box.min,
    ),
  );
}

const volumeOf = (prism: Affine) => Math.abs(determinant(prism));

/**
 * Texels that cover the cells with their z along the sunlight, and one more on every side that nothing shadows. A flat
 * box would fill few of them under a slanting sun, so there the map's faces are the box's own.
 */
function layOutBounded(finest: MajorantCells, direction: Vec3, across: number): Layout {
  const cellToWorld = invert(finest.worldToCell);
  const corners = boxCorners(finest.box).map((corner) => transformPoint(cellToWorld, corner));
  const along = scale(direction, -1);
  const sideways = normalize(cross(along, Math.abs(along[1]) < 0.9 ? [0, 1, 0] : [1, 0, 0]));
  const square = prismAround(corners, [sideways, cross(along, sideways), along]);
  const sides = boxSize(finest.box).map((cells, axis) => cells * length(cellToWorld.axes[axis]));
  const thinnest = sides.indexOf(Math.min(...sides));
  const [first, second] = [1, 2].map((turn) => normalize(cellToWorld.axes[(thinnest + turn) % 3]));
  const isFlat = sides.every((side, axis) => axis === thinnest || side > LEAST_FLATNESS * sides[thinnest]);
  const sheared =
    isFlat && Math.abs(dot(cross(first, second), along)) > LEAST_SUN_SINE
      ? prismAround(corners, [first, second, along])
      : square;
  const prism = volumeOf(sheared) <= 1.001 * volumeOf(square) ? sheared : square;

  const extent = eachAxis((axis) => length(prism.axes[axis]));
  // Light changes most from one face of a flat box to the other.
  const leastLayers = prism === square ? 1 : across >> 1;
  const layers = Math.max(leastLayers, (across * extent[2]) / Math.cbrt(product(extent)));
  const side = Math.sqrt((extent[0] * extent[1] * layers) / across ** 3);
  const inner = eachAxis((axis) => Math.min(MOST_ON_AN_AXIS, Math.ceil(axis === 2 ? layers : extent[axis] / side)));
  const steps = eachAxis((axis) => 1 / inner[axis]);
  return { size: add(inner, [2, 2, 2]), texelToWorld: compose(prism, axisAligned(steps, scale(steps, -1))) };
}

/** The axis across a layer that repeats along the other two. */
const normalAxisOf = ({ repeats = [0, 0, 0] }: MajorantCells) =>
  repeats[0] + repeats[1] + repeats[2] === 2 ? repeats.indexOf(0) : undefined;

/** Of the layer's thickness, what a unit of distance toward the sun crosses. */
const climbOf = ({ worldToCell, box }: MajorantCells, direction: Vec3, normal: number) =>
  transformVector(worldToCell, normalize(direction))[normal] / boxSize(box)[normal];

/** One period of a layer's sunward face, from which the columns follow the sunlight. */
function layOutLayer(cells: MajorantCells, normal: number, direction: Vec3, across: number): Layout {
  const { box, size: counts } = cells;
  const cellToWorld = invert(cells.worldToCell);
  const climb = climbOf(cells, direction, normal);
  const level = [0, 1, 2].filter((axis) => axis !== normal);
  const edges = [
    ...level.map((axis) => scale(cellToWorld.axes[axis], counts[axis])),
    scale(direction, -1 / Math.abs(climb)),
  ];
  const side = Math.cbrt(product(eachAxis((axis) => length(edges[axis])))) / across;
  const most = [...level.map((axis) => Math.min(4 * counts[axis], MOST_ALONG_A_LAYER)), MOST_ON_AN_AXIS];
  const inner = eachAxis((axis) => Math.min(Math.max(Math.ceil(length(edges[axis]) / side), across >> 2), most[axis]));
  const [x, y, z] = edges.map((edge, axis) => scale(edge, 1 / inner[axis]));
  const corner = eachAxis((axis) => (axis === normal && climb > 0 ? box.max[axis] : box.min[axis]));
  const origin = subtract(transformPoint(cellToWorld, corner), z);
  return { size: add(inner, [0, 0, 2]), texelToWorld: { origin, axes: [x, y, z] } };
}

/** False if the media repeat in a way that no map can follow. */
export function canMap(cells: MajorantCells, direction: Vec3): boolean {
  const normal = normalAxisOf(cells);
  if (normal === undefined) return !cells.repeats;
  const thickness = length(invert(cells.worldToCell).axes[normal]) * boxSize(cells.box)[normal];
  return Math.abs(climbOf(cells, direction, normal)) * thickness > LEAST_SUN_SINE;
}

/** `across` is the cube root of the number of texels. */
export function layOutSunMap(cells: MajorantCells, direction: Vec3, across: number): Layout & { repeats: boolean } {
  const normal = normalAxisOf(cells);
  return normal === undefined
    ? { ...layOutBounded(cells, direction, across), repeats: false }
    : { ...layOutLayer(cells, normal, direction, across), repeats: true };
}
