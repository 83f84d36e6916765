// Images, rectilinear grids and curvilinear grids. Each is resampled only if its steps are not even.
import { transformPoint, type Affine } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { eachAxis, length, product, scale, subtract, type Vec3 } from '../../base/vector.ts';
import type { Volume, VoxelArray } from '../../volume/grid.ts';
import type { ReadOptions } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { EVEN_TOLERANCE, evenLattice, isMonotonic, roundingOf } from '../uneven.ts';
import { fieldGrid, newValuesLike } from '../voxels.ts';
import { datasetVolume, withComponents } from './arrays.ts';
import { structuredMesh } from './cells.ts';
import { joinPieces, type StructuredGrid } from './join.ts';
import { DEFAULT_RESOLUTION, meshVolume } from './mesh.ts';
import { checkCounts, sizePer, type Extent, type ImageGeometry, type StructuredPiece } from './piece.ts';

function imagePlacement({ origin, spacing, direction }: ImageGeometry, start: Vec3): Affine {
  const axis = (j: number): Vec3 =>
    scale(
      eachAxis((i) => direction?.[3 * i + j] ?? Number(i === j)),
      spacing?.[j] ?? 1,
    );
  const map: Affine = { origin: eachAxis((i) => origin?.[i] ?? 0), axes: [axis(0), axis(1), axis(2)] };
  return { ...map, origin: transformPoint(map, start) };
}

/** Whether each point is the first plus one offset for each of its three indices. */
function pointsFollow(points: VoxelArray, size: Vec3, offsets: readonly (readonly Vec3[])[]): boolean {
  const steps = offsets.flatMap((along) => along.slice(1).map((offset, i) => length(subtract(offset, along[i]))));
  const slack = EVEN_TOLERANCE * steps.reduce((a, b) => Math.min(a, b), Infinity) + 4 * roundingOf(points);
  for (let z = 0, at = 0; z < size[2]; z++)
    for (let y = 0; y < size[1]; y++)
      for (let x = 0; x < size[0]; x++)
        for (let i = 0; i < 3; i++, at++)
          if (!(Math.abs(points[i] + offsets[0][x][i] + offsets[1][y][i] + offsets[2][z][i] - points[at]) <= slack))
            return false;
  return true;
}

/** Programs often write an image or a rectilinear grid as points. Those need no mesh. */
function simplerGeometry(points: VoxelArray, size: Vec3): Affine | VoxelArray[] | undefined {
  const strides = [3, 3 * size[0], 3 * size[0] * size[1]];
  const pointOn = (axis: number, index: number): Vec3 => eachAxis((i) => points[index * strides[axis] + i]);
  const follows = (offsetOn: (axis: number, index: number) => Vec3): boolean => {
    const offsets = size.map((side, axis) => Array.from({ length: side }, (_, index) => offsetOn(axis, index)));
    return pointsFollow(points, size, offsets);
  };
  const origin = pointOn(0, 0);
  const [x, y, z] = size.map((side, axis) => scale(subtract(pointOn(axis, side - 1), origin), 1 / (side - 1 || 1)));
  if (follows((axis, index) => scale([x, y, z][axis], index))) return { origin, axes: [x, y, z] };

  const coordinates = size.map((side, axis) => newValuesLike(points, side).map((_, n) => pointOn(axis, n)[axis]));
  const along = (axis: number, n: number): Vec3 => eachAxis((i) => (i === axis ? coordinates[i][n] - origin[i] : 0));
  return coordinates.every(isMonotonic) && follows(along) ? coordinates : undefined;
}

function evenVolume(format: string, { size, arrays }: StructuredGrid, map: Affine): Volume {
  const grids = arrays.map(({ name, per, values }) => {
    const first = eachAxis((i) => (per === 'cell' && size[i] > 1 ? 0.5 : 0));
    const indexToWorld = { ...map, origin: transformPoint(map, first) };
    return fieldGrid({ name, size: sizePer(per, size), values, indexToWorld });
  });
  return datasetVolume(format, arrays, grids, []);
}

function rectilinearVolume(format: string, { arrays }: StructuredGrid, coordinates: readonly VoxelArray[]): Volume {
  const lattices = arrays.map(({ per }) => evenLattice(coordinates, per === 'cell' ? 'cells' : 'linear'));
  checkLimit(
    'bytes',
    lattices.reduce((sum, { size, resamples }) => sum + (resamples ? 4 * product(size) : 0), 0),
  );
  const grids = arrays.map(({ name, values }, i) => {
    const { size, indexToWorld, resample } = lattices[i];
    return fieldGrid({ name, size, indexToWorld, values: resample(values) });
  });
  const notes = lattices.flatMap(({ notes }) => notes);
  return datasetVolume(format, arrays, grids, notes);
}

/** `whole` matters only to several pieces: one piece of a parallel file names it too, but is a volume by itself. */
export function structuredVolume(
  format: string,
  whole: Extent & ImageGeometry,
  pieces: readonly StructuredPiece[],
  options: ReadOptions,
): Volume {
  for (const { arrays, size } of pieces) checkCounts(arrays, (per) => product(sizePer(per, size)));
  const grid = joinPieces(
    whole,
    pieces.map((piece) => withComponents(piece, options)),
  );
  const { points, size, arrays } = grid;
  const geometry = points ? simplerGeometry(points, size) : (grid.coordinates ?? imagePlacement(whole, grid.start));
  if (points && !geometry) {
    const resolution = options.resolution ?? Math.min(Math.max(DEFAULT_RESOLUTION, ...size), 512);
    return meshVolume(
      format,
      [{ mesh: structuredMesh(points, size, grid.hiddenCells), arrays }],
      'missing',
      [],
      resolution,
    );
  }
  if (!geometry || arrays.length === 0) throw new InputError('it has no values on its points or cells');
  return 'axes' in geometry ? evenVolume(format, grid, geometry) : rectilinearVolume(format, grid, geometry);
}
