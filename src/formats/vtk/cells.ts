// Splits VTK's solid cells into tetrahedra.
import { InputError } from '../../base/errors.ts';
import type { VoxelArray } from '../../volume/grid.ts';
import type { TetrahedralMesh } from '../../volume/tetrahedra.ts';
import { formatCount } from '../bytes.ts';

export interface Cells {
  /** Three coordinates a point. */
  readonly points: VoxelArray;
  /** The points of all cells, one cell after another. */
  readonly connectivity: VoxelArray;
  /** Where each cell's points end in `connectivity`. */
  readonly ends: VoxelArray;
  readonly types: VoxelArray;
}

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

export function tetrahedraOf({ points, connectivity, ends, types }: Cells, notes: string[]): TetrahedralMesh {
  let most = 0;
  for (const type of types) most += Math.max(0, 2 * (SHAPES.get(type)?.cornerCount ?? 0) - 7);
  const [corners, cells] = [new Uint32Array(4 * most), new Uint32Array(most)];
  let [count, skipped, curved] = [0, 0, false];
  for (let cell = 0; cell < types.length; cell++) {
    const shape = SHAPES.get(types[cell]);
    if (!shape) {
      skipped++;
      continue;
    }
    const start = cell ? ends[cell - 1] : 0;
    const own: number[] = [];
    for (let k = 0; k < shape.cornerCount; k++) own.push(connectivity[start + k]);
    if (
      !(ends[cell] - start >= own.length) ||
      !own.every((p) => Number.isInteger(p) && p >= 0 && 3 * p < points.length)
    )
      throw new InputError(`cell ${cell} names too few points, or one that does not exist`);
    curved ||= ends[cell] - start > own.length;
    split(own, shape.faces, (four) => {
      for (let k = 0; k < 4; k++) corners[4 * count + k] = four[k];
      cells[count++] = cell;
    });
  }
  if (count === 0) throw new InputError('it has no tetrahedra, hexahedra, wedges or pyramids, so it fills no volume');
  if (skipped) notes.push(`Cells that are flat or are general polyhedra were skipped: ${formatCount(skipped)}.`);
  if (curved) notes.push('Curved cells were straightened between their corners.');
  return { points, corners: corners.subarray(0, 4 * count), cells: cells.subarray(0, count) };
}
