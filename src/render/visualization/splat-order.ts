// Where splats go, and in which order. No sort is needed: a regular lattice is back to front if each of its axes is
// walked from its far end, or from both ends towards the eye.
import { axisAligned, compose, invert, transformPoint, transformVector } from '../../base/affine.ts';
import { groupBy } from '../../base/group-by.ts';
import { eachAxis, length } from '../../base/vector.ts';
import type { Camera } from '../../scene/camera.ts';
import { cameraAxes } from '../../scene/view.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import { unionOf, type Occupancy } from './empty-space-map.ts';
import { axisFacing, indexGradients } from './slice-polygons.ts';
import { bitsOf, longestVoxel } from './resources.ts';
import type { Lattice } from './splat-lattice.ts';
import { tileLattices } from './tile-lattices.ts';

/** Along a cell's side. Only a grid of more than 2²⁸ voxels has larger cells. */
const MOST_SPLATS_PER_CELL = 8;

function latticeOf(grid: PlacedGrid, volumes: number, bounds: Float32Array): Lattice {
  const { size, storedToWorld, ranges } = grid;
  const widest = Math.max(1, ranges.side / MOST_SPLATS_PER_CELL);
  const pitch = eachAxis(
    (axis) => widest / Math.ceil((widest * length(storedToWorld.axes[axis])) / longestVoxel(grid)),
  );
  const origin = eachAxis((axis) => (pitch[axis] - 1) / 2);
  const cellParts = [1, ranges.size[0], ranges.size[0] * ranges.size[1]].map((stride, axis) =>
    new Int32Array(Math.max(1, Math.round(size[axis] / pitch[axis]))).map((_, place) => {
      const index = Math.min(Math.max(origin[axis] + place * pitch[axis], 0), size[axis] - 1);
      return stride * Math.floor(index / ranges.side);
    }),
  );
  return { toWorld: compose(storedToWorld, axisAligned(pitch, origin)), pitch, cellParts, bounds, volumes };
}

/** Volumes whose voxels coincide share their splats, so that neither is in front of the other. */
export function latticesOf(grids: readonly PlacedGrid[], occupancies: readonly Occupancy[]): Lattice[] {
  const keyOf = (i: number) =>
    JSON.stringify([
      grids[i].storedToWorld,
      grids[i].size,
      grids[i].ranges.side,
      grids[i].ranges.size,
      !grids[i].tiled,
    ]);
  return [...groupBy([...grids.keys()], keyOf).values()].flatMap((members) => {
    const [grid, { bounds }] = [grids[members[0]], unionOf(members.map((i) => occupancies[i]))];
    return grid.tiled
      ? tileLattices(grid, grid.tiled, bitsOf(members), bounds)
      : latticeOf(grid, bitsOf(members), bounds);
  });
}

export interface Sheet {
  readonly lattice: Lattice;
  readonly remoteness: number;
  /** Its splats that may show, back to front: x, y, z and the lattice's `volumes` for each. */
  rows(): Generator<Uint16Array>;
}

function sheetsOf(lattice: Lattice, camera: Camera): Sheet[] {
  const { toWorld, cellParts, bounds, volumes } = lattice;
  const { forward } = cameraAxes(camera);
  const toLattice = invert(toWorld);
  const [eye, heading] = [transformPoint(toLattice, camera.position), transformVector(toLattice, forward)];
  const far = (axis: number, place: number) =>
    camera.type === 'perspective' ? Math.abs(place - eye[axis]) : place * heading[axis];
  const orders = cellParts.map((parts, axis) => [...parts.keys()].sort((a, b) => far(axis, b) - far(axis, a)));
  const across = axisFacing(toWorld, forward);
  const [along, between] = [0, 1, 2].filter((axis) => axis !== across);

  function* rows(sheet: number): Generator<Uint16Array> {
    const byCells = new Map<number, Uint16Array>();
    const rowIn = (cells: number) => {
      const places = orders[along].filter((place) => bounds[cells + cellParts[along][place]] > 0);
      const row = new Uint16Array(4 * places.length).fill(volumes);
      places.forEach((place, i) => ([row[4 * i + along], row[4 * i + across]] = [place, sheet]));
      return row;
    };
    for (const place of orders[between]) {
      const cells = cellParts[across][sheet] + cellParts[between][place];
      const row = byCells.get(cells) ?? rowIn(cells);
      byCells.set(cells, row);
      for (let i = between; i < row.length; i += 4) row[i] = place;
      yield row;
    }
  }

  const gap = 1 / length(indexGradients(toWorld)[across]);
  return orders[across].map((sheet) => ({
    lattice,
    remoteness:
      camera.type === 'perspective'
        ? gap * far(across, sheet)
        : gap * Math.sign(heading[across]) * (sheet - eye[across]),
    rows: () => rows(sheet),
  }));
}

/** Lattices that overlap take turns, sheet by sheet. */
export const sheetsBackToFront = (lattices: readonly Lattice[], camera: Camera): Sheet[] =>
  lattices.flatMap((lattice) => sheetsOf(lattice, camera)).sort((a, b) => b.remoteness - a.remoteness);
