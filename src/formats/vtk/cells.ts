// VTK's solid cells, and how each splits into tetrahedra.
import { InputError } from '../../base/errors.ts';
import type { Vec3 } from '../../base/vector.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import type { SolidMesh } from '../../volume/tetrahedra.ts';
import { formatCount } from '../bytes.ts';
import { sizePer, type UnstructuredPiece } from './piece.ts';

/** Each face lists its corners in order around it. */
type Faces = readonly (readonly number[])[];

function prism(sides: number): Faces {
  const base = Array.from({ length: sides }, (_, i) => i);
  const walls = base.map((i) => [i, (i + 1) % sides, sides + ((i + 1) % sides), sides + i]);
  return [base, base.map((i) => sides + i), ...walls];
}

function pyramid(sides: number): Faces {
  const base = Array.from({ length: sides }, (_, i) => i);
  return [base, ...base.map((i) => [i, (i + 1) % sides, sides])];
}

/** A voxel is a hexahedron whose corners are listed row by row. */
const VOXEL = prism(4).map((face) => face.map((corner) => [0, 1, 3, 2, 4, 5, 7, 6][corner]));

/** By VTK's cell type. After the first of each come its curved kin, which also list their corners first. */
const SHAPES = new Map(
  (
    [
      [pyramid(3), 10, 24, 71, 78],
      [VOXEL, 11],
      [prism(4), 12, 25, 29, 33, 72, 79],
      [prism(3), 13, 26, 31, 32, 73, 80],
      [pyramid(4), 14, 27, 37],
      [prism(5), 15],
      [prism(6), 16],
    ] as const
  ).flatMap(([faces, ...types]) =>
    types.map((type: number) => [type, { faces, cornerCount: 1 + Math.max(...faces.flat()) }] as const),
  ),
);

/**
 * Joins the cell's lowest-numbered point to its other faces, each fanned out from its own lowest. Neighbours so agree
 * on every diagonal and leave no gaps (Dompierre et al., 8th International Meshing Roundtable, 1999).
 */
function split(points: readonly number[], faces: Faces, add: (corners: readonly number[]) => void): void {
  if (points.length === 4) return add(points);
  const apex = Math.min(...points);
  for (const face of faces) {
    const ring = face.map((corner) => points[corner]);
    if (ring.includes(apex)) continue;
    const hub = ring.indexOf(Math.min(...ring));
    for (let i = 1; i + 1 < ring.length; i++)
      add([apex, ring[hub], ring[(hub + i) % ring.length], ring[(hub + i + 1) % ring.length]]);
  }
}

/** Refuses cells that are unsound, and tells of those that cannot be resampled as they are. */
export function cellNotes(pieces: readonly UnstructuredPiece[]): string[] {
  let [solid, skipped, curved] = [0, 0, false];
  for (const { points, connectivity, ends, types } of pieces)
    for (let cell = 0; cell < types.length; cell++) {
      const count = SHAPES.get(types[cell])?.cornerCount;
      if (!count) {
        skipped++;
        continue;
      }
      const start = cell ? ends[cell - 1] : 0;
      let sound = ends[cell] - start >= count;
      for (let at = start; at < start + count; at++)
        sound &&= Number.isInteger(connectivity[at]) && connectivity[at] >= 0 && 3 * connectivity[at] < points.length;
      if (!sound) throw new InputError(`cell ${cell} names too few points, or one that does not exist`);
      curved ||= ends[cell] - start > count;
      solid++;
    }
  if (solid === 0) throw new InputError('it has no tetrahedra, hexahedra, wedges or pyramids, so it fills no volume');
  return [
    ...(skipped ? [`Cells that are flat or are general polyhedra were skipped: ${formatCount(skipped)}.`] : []),
    ...(curved ? ['Curved cells were straightened between their corners.'] : []),
  ];
}

export function unstructuredMesh({ points, connectivity, ends, types }: UnstructuredPiece): SolidMesh {
  return {
    points,
    cellCount: types.length,
    cornersOf(cell) {
      const count = SHAPES.get(types[cell])?.cornerCount ?? 0;
      const corners: number[] = [];
      for (let at = cell ? ends[cell - 1] : 0; corners.length < count; at++) corners.push(connectivity[at]);
      return corners;
    },
    split: (cell, corners, add) => split(corners, SHAPES.get(types[cell])?.faces ?? [], add),
  };
}

/** Hidden cells are left out, since their points may be anywhere. */
export function structuredMesh(points: VoxelArray, size: Vec3, hidden?: VoxelArray): SolidMesh {
  const [width, height, depth] = sizePer('cell', size);
  const [row, plane] = [size[0], size[0] * size[1]];
  const offsets = [0, 1, row, row + 1, plane, plane + 1, plane + row, plane + row + 1];
  return {
    points,
    cellCount: size.includes(1) ? 0 : width * height * depth,
    cornersOf(cell) {
      const rows = Math.floor(cell / width);
      const first = (cell % width) + (rows % height) * row + Math.floor(rows / height) * plane;
      return hidden?.[cell] ? [] : offsets.map((offset) => first + offset);
    },
    split: (_, corners, add) => split(corners, VOXEL, add),
  };
}
