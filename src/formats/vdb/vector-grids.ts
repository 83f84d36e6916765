// The colour and vector grids of OpenVDB and NanoVDB.
import { transformPoint, transformVector, type Affine } from '../../base/affine.ts';
import { eachAxis, length } from '../../base/vector.ts';
import { LEAF_VOXELS, type SparseGrid, type Tile, type VectorGrid } from '../../volume/grid.ts';
import { componentName, threeOf, toWorldAxes } from '../vectors.ts';
import { bitAt, type Tree } from './nodes.ts';

export interface VectorLayout {
  readonly indexToWorld: Affine;
  /** Each component lies on the lower face of its voxel along its own axis. */
  readonly staggered: boolean;
  /** The components are in voxels, along the grid's own axes. */
  readonly inIndexSpace?: boolean;
}

type VectorTile = Omit<Tile, 'value'> & { readonly value: [number, number, number] };

/** A tree leaves out a tile where its own component is the background. */
function vectorTiles(trees: readonly Tree[]): VectorTile[] {
  const byPlace = new Map<string, VectorTile>();
  for (const [component, { tiles }] of trees.entries())
    for (const tile of tiles) {
      const place = `${tile.side} ${tile.origin.join()}`;
      const whole = byPlace.get(place) ?? { ...tile, value: threeOf((i) => trees[i].background) };
      whole.value[component] = tile.value;
      byPlace.set(place, whole);
    }
  return [...byPlace.values()];
}

function inWorldSpace(trees: readonly Tree[], map: Affine): Tree[] {
  // Instances share their trees.
  const planes = trees.map(({ leafValues }) => leafValues.slice());
  toWorldAxes(planes, map.axes);
  const background = transformVector(
    map,
    eachAxis((i) => trees[i].background),
  );
  const tiles = vectorTiles(trees);
  return trees.map((tree, i) => ({
    ...tree,
    background: background[i],
    leafValues: planes[i],
    tiles: tiles.map((tile) => ({ ...tile, value: transformVector(map, tile.value)[i] })),
  }));
}

export function withTrees(vector: VectorGrid, stored: readonly Tree[], layout: VectorLayout): VectorGrid {
  const { indexToWorld, staggered, inIndexSpace } = layout;
  const trees = inIndexSpace ? inWorldSpace(stored, indexToWorld) : stored;
  const components = threeOf((i): SparseGrid => {
    const origin = transformPoint(
      indexToWorld,
      eachAxis((axis) => (staggered && axis === i ? -0.5 : 0)),
    );
    const name = componentName(vector, i);
    return { layout: 'sparse', name, kind: 'fog', indexToWorld: { ...indexToWorld, origin }, ...trees[i] };
  });
  return { ...vector, components };
}

/** Of the active voxels, in empty space: a colour grid's background is often white. */
export function magnitudeOf(trees: readonly Tree[]): Tree {
  const [{ leafOrigins, leafMasks }] = trees;
  const [x, y, z] = trees.map((tree) => tree.leafValues);
  const leafValues = new Float32Array((leafOrigins.length / 3) * LEAF_VOXELS);
  for (let n = 0; n < leafValues.length; n++)
    if (bitAt(leafMasks, 0, n)) leafValues[n] = Math.sqrt(x[n] ** 2 + y[n] ** 2 + z[n] ** 2);
  const active = vectorTiles(trees).filter((tile) => tile.active);
  const tiles = active.map((tile) => ({ ...tile, value: Math.fround(length(tile.value)) }));
  return { background: 0, leafOrigins, leafMasks, leafValues, tiles };
}
