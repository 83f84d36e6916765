import { axisAligned } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { Visualization } from '../../scene/visualization.ts';
import type { Classifier } from '../classification/classifier.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import { compileBounds, LiveBounds } from '../live/live-bounds.ts';

/** Where the map of empty space has each volume's cells. */
export interface MapLayout {
  readonly emptyDistances: GPUTexture;
  readonly firstCells: readonly number[];
}

/** Fills the live grids' part of the map of empty space, on the GPU. The map is a new one after any other change. */
export class LiveEmptySpace {
  private readonly memo = new Memo<void>();
  private parts: LiveBounds[] = [];

  constructor(private readonly gpu: Gpu) {}

  async update(grids: readonly PlacedGrid[], map: MapLayout, classifier: Classifier, filter: Visualization['filter']) {
    const kernels = await compileBounds(this.gpu);
    this.memo.get([map.emptyDistances], () => {
      this.dispose();
      this.parts = grids.flatMap(({ live, ranges: { side, size } }, volume) => {
        const boundsOver = classifier.boundsByRange(volume);
        // The sinc overshoots its voxels' values, so it keeps the bound of the whole range.
        if (!live || !boundsOver || filter === 'sinc') return [];
        const cellToVoxel = axisAligned([side, side, side]);
        const layer = { live, cellToVoxel, binBounds: boundsOver(live.bins), margin: Number(filter === 'b-spline') };
        const cells = { size, texture: map.emptyDistances, firstCell: map.firstCells[volume] };
        return new LiveBounds(this.gpu, kernels, cells, [layer]);
      });
    });
    this.refresh();
  }

  refresh(): void {
    for (const part of this.parts) part.update();
  }

  dispose(): void {
    for (const part of this.parts.splice(0)) part.dispose();
  }
}
