import { product } from '../../../base/vector.ts';
import type { Bindings } from '../../../gpu/shader.ts';
import type { FluenceEffort } from './effort.ts';
import { cellsAcross, type CacheLayout, type Cells } from './layout.ts';
import { PARTS, type CacheStep } from './walk-queue.ts';

export const FLUENCE_BYTES = 16;

/** For the grid's own walks, too few of which would leave a thicker cell. Walks from visible points may have more. */
const MOST_CELL_DEPTH = { own: 6, visible: 48 };
/** Iterations over which a cell's value is averaged. It grows after this fraction of them, when light has spread. */
const LEAST_MEMORY = 1.5;
const SPREADING_FRACTION = 0.6;

/** One grid of wgsl/light_cache/fluence.wgsl. Its iterations write two halves of a buffer by turns. */
export class FluenceGrid {
  private readonly halves: Cells[];
  private readonly cellSide: number;

  /** It takes twice `across`³ cells of the buffer, from `first` on. */
  constructor(
    layout: CacheLayout,
    private readonly effort: FluenceEffort,
    first: number,
  ) {
    const size = cellsAcross(layout, effort.across);
    this.halves = [0, 1].map((half) => ({ size, first: first + half * product(size) }));
    this.cellSide = Math.min(...layout.extent.map((side, axis) => side / size[axis]));
  }

  /** Valid once all steps have run. */
  get bindings(): Bindings {
    return { fluence: { cells: this.result, mostSigmaT: MOST_CELL_DEPTH.visible / this.cellSide } };
  }

  /** They start from a coarser grid's result, or else from this one's cells, which must be zeros. */
  steps(coarser?: FluenceGrid): CacheStep[] {
    const { iterations, firstCached } = this.effort;
    return Array.from({ length: iterations }, (_, index) => {
      const cells = this.halves[(index + 1) % 2];
      const from = index === 0 && coarser ? coarser.result : this.halves[index % 2];
      const memory = Math.max(LEAST_MEMORY, index - SPREADING_FRACTION * iterations + 2);
      return {
        walks: {
          cells,
          part: PARTS.fluence,
          index,
          count: product(cells.size),
          firstCached,
          keptFraction: 1 - 1 / memory,
        },
        bindings: { fluence: { cells: from, mostSigmaT: MOST_CELL_DEPTH.own / this.cellSide } },
      };
    });
  }

  private get result(): Cells {
    return this.halves[this.effort.iterations % 2];
  }
}
