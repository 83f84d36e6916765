// Turns a function of position into sparse grids, visiting little more than the space that it fills.
import { periodicYield } from '../../base/yield.ts';
import { eachAxis, product, type Vec3 } from '../../base/vector.ts';
import { LEAF_SIDE, LEAF_VOXELS, type SparseGrid, type Tile, type Volume } from '../grid.ts';
import { latticeToWorld, type Lattice } from './lattice.ts';

/** Writes one value for each grid into `values`, which starts as zeros. */
export type FogSampler = (x: number, y: number, z: number, values: Float32Array) => void;

/** Fainter values cost time to render and do not show. */
const FAINTEST = 0.002;

class GridBuilder {
  /** The leaf being filled. */
  leaf = new Float32Array(LEAF_VOXELS);
  private readonly leaves: Float32Array[] = [];
  private readonly origins: number[] = [];
  private readonly tiles: Tile[] = [];

  constructor(private readonly name: string) {}

  keepLeaf(origin: Vec3): void {
    const value = this.leaf[0];
    if (this.leaf.some((other) => other !== value)) {
      this.leaves.push(this.leaf.slice());
      this.origins.push(...origin);
    } else if (value > 0) this.tiles.push({ origin, side: LEAF_SIDE, value, active: true });
    this.leaf.fill(0);
  }

  finish(lattice: Lattice): SparseGrid {
    const leafValues = new Float32Array(this.leaves.length * LEAF_VOXELS);
    this.leaves.forEach((leaf, number) => leafValues.set(leaf, number * LEAF_VOXELS));
    const leafMasks = new Uint8Array(leafValues.length / 8);
    for (let n = 0; n < leafValues.length; n++) if (leafValues[n] > 0) leafMasks[n >> 3] |= 1 << (n & 7);
    const { name, tiles } = this;
    const leaves = { leafOrigins: Int32Array.from(this.origins), leafValues, leafMasks };
    return {
      layout: 'sparse',
      name,
      kind: 'fog',
      indexToWorld: latticeToWorld(lattice),
      background: 0,
      tiles,
      ...leaves,
    };
  }
}

/** For each voxel of a leaf, a bit for each face that it lies on: the low and the high one of x, then y, then z. */
const FACES = new Uint8Array(LEAF_VOXELS).map((_, n) =>
  [n >> 6, (n >> 3) & 7, n & 7].reduce((bits, i, axis) => bits | ((i === 0 ? 1 : i === 7 ? 2 : 0) << (2 * axis)), 0),
);
const EVERY_VOXEL = Array.from({ length: LEAF_VOXELS }, (_, n) => n);
const PROBES = [0o111, 0o155, 0o515, 0o551, 0o333, 0o773, 0o737, 0o377];

/** A few probes in each leaf find the fog, which is then followed from leaf to leaf wherever it touches a face. */
export async function sampleFog(lattice: Lattice, names: readonly string[], sample: FogSampler): Promise<Volume> {
  const { size, spacing, origin } = lattice;
  const builders = names.map((name) => new GridBuilder(name));
  const values = new Float32Array(names.length);
  /** Returns undefined if these voxels are all empty, else the faces that are not. */
  const fill = ([x, y, z]: Vec3, voxels: readonly number[]): number | undefined => {
    let faces = -1;
    for (const n of voxels) {
      const i = x + (n >> 6);
      const j = y + ((n >> 3) & 7);
      const k = z + (n & 7);
      if (i >= size[0] || j >= size[1] || k >= size[2]) continue;
      sample(origin[0] + i * spacing, origin[1] + j * spacing, origin[2] + k * spacing, values);
      for (let grid = 0; grid < values.length; grid++) {
        if (values[grid] > FAINTEST) {
          builders[grid].leaf[n] = values[grid];
          faces = Math.max(faces, 0) | FACES[n];
        }
        values[grid] = 0;
      }
    }
    return faces < 0 ? undefined : faces;
  };

  const leaves = eachAxis((axis) => Math.ceil(size[axis] / LEAF_SIDE));
  const strides = [1, leaves[0], leaves[0] * leaves[1]];
  const cornerOf = (leaf: number) => eachAxis((axis) => LEAF_SIDE * (Math.floor(leaf / strides[axis]) % leaves[axis]));
  const yieldIfDue = periodicYield();
  const found = new Set<number>();
  for (let start = 0; start < product(leaves); start++) {
    if (found.has(start) || (product(leaves) > 64 && fill(cornerOf(start), PROBES) === undefined)) continue;
    found.add(start);
    const waiting = [start];
    for (const leaf of waiting) {
      const corner = cornerOf(leaf);
      const faces = fill(corner, EVERY_VOXEL) ?? 0;
      for (const builder of builders) builder.keepLeaf(corner);
      for (let face = 0; face < 6; face++) {
        const [axis, step] = [face >> 1, face & 1 ? 1 : -1];
        const [beside, next] = [corner[axis] + step * LEAF_SIDE, leaf + step * strides[axis]];
        if (!((faces >> face) & 1) || beside < 0 || beside >= size[axis] || found.has(next)) continue;
        found.add(next);
        waiting.push(next);
      }
      await yieldIfDue();
    }
  }
  const grids = builders.map((builder) => builder.finish(lattice));
  return { format: 'built-in', grids, notes: [], timePoints: 1, anatomical: false, up: [0, 1, 0] };
}
