// The majorants of live grids, which the GPU works out from each frame's values.
import { invert, compose } from '../../base/affine.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { compileBounds, LiveBounds } from '../live/live-bounds.ts';
import { finestCells } from './majorant-cells.ts';
import type { Layer } from './majorant-layer.ts';

/** Each takes a dispatch in every frame. Any more keep the bound of their whole range, as do those that move. */
const MOST_LAYERS = 32;

/** `texture` is of the layers' finest cells. Undefined if there is nothing to work out. */
export type LiveMajorants = (layers: readonly Layer[], texture: GPUTexture, unit: number) => LiveBounds | undefined;

export async function liveMajorants(gpu: Gpu): Promise<LiveMajorants> {
  const kernels = await compileBounds(gpu);
  return (layers, texture, unit) => {
    const chosen = layers.filter(({ grid, boundsOver }) => grid.live && boundsOver).slice(0, MOST_LAYERS);
    const others = finestCells(layers, chosen);
    if (!others || chosen.length === 0) return undefined;
    const { size, majorants: bounds, marks, worldToCell } = others;
    const liveLayers = chosen.flatMap(({ grid: { live, storedToWorld }, boundsOver, factor = 1, margin, mark }) => {
      if (!live || !boundsOver) return [];
      const cellToVoxel = invert(compose(worldToCell, storedToWorld));
      return { live, cellToVoxel, margin, mark, binBounds: boundsOver(live.bins).map((bound) => factor * bound) };
    });
    return new LiveBounds(gpu, kernels, { size, bounds, marks, texture, unit }, liveLayers);
  };
}
