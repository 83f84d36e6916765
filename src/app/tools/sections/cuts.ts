import { compose, type Affine } from '../../../base/affine.ts';
import { isStreamed, type Grid } from '../../../volume/grid.ts';
import type { PyramidTile, Refinement } from '../../../volume/pyramid-tiles.ts';
import { labelReader } from '../../../volume/segmentation/labels.ts';
import { bounded, trilinearReader } from '../../../volume/segmentation/sampling.ts';
import { sampleSection, type SectionPlane } from '../../../volume/segmentation/section.ts';
import { atFinestLevel, tileReader } from '../../../volume/tile-reader.ts';
import type { VoxelReader } from '../../../volume/voxels.ts';
import type { SectionLayer } from './layers.ts';

/** A layer, resampled from its own grids at the pixels of a section. */
export interface LayerCut {
  readonly layer: SectionLayer;
  /** For each of its grids. */
  readonly values: readonly Float64Array[];
  readonly labels?: Float64Array;
}

interface Cut {
  readonly grid: Grid;
  readonly tiles?: readonly PyramidTile[];
  readonly key: string;
  readonly samples: Float64Array;
}

const valueReader = (grid: Grid): VoxelReader => bounded(grid, trilinearReader(grid));

/** Remembers the last section's samples, so that a change of colour or window resamples nothing. */
export class SectionCutter {
  private last: Cut[] = [];

  cut(layers: readonly SectionLayer[], plane: SectionPlane, refinement?: Refinement): LayerCut[] {
    const used: Cut[] = [];
    const sample = (grid: Grid, toSelected: Affine, readerOf: (grid: Grid) => VoxelReader) => {
      const key = JSON.stringify([plane, toSelected, readerOf === labelReader]);
      const tiles = readerOf === valueReader && isStreamed(grid) ? refinement?.tiles.get(grid.pyramid) : undefined;
      const resample = () =>
        tiles && isStreamed(grid)
          ? sampleSection(
              tileReader(grid, tiles, 'trilinear'),
              compose(toSelected, atFinestLevel(grid).indexToWorld),
              plane,
            )
          : sampleSection(readerOf(grid), compose(toSelected, grid.indexToWorld), plane);
      const known = this.last.find((each) => each.grid === grid && each.key === key && each.tiles === tiles);
      const cut = known ?? { grid, tiles, key, samples: resample() };
      used.push(cut);
      return cut.samples;
    };
    const cuts = layers.map((layer) => ({
      layer,
      values: layer.style === 'labels' ? [] : layer.grids.map((grid) => sample(grid, layer.toSelected, valueReader)),
      labels: layer.labels && sample(layer.labels, layer.toSelected, labelReader),
    }));
    this.last = used;
    return cuts;
  }
}
