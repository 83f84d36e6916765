import type { Affine } from '../../base/affine.ts';
import { periodicYield } from '../../base/yield.ts';
import { InputError, quote } from '../../base/errors.ts';
import { scale, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { emptyRanges, windowRange, type CellRanges } from '../../volume/cell-ranges.ts';
import type { Grid } from '../../volume/grid.ts';
import { markRims } from '../../volume/segmentation/rim.ts';
import { valueDecoder } from '../../volume/missing.ts';
import { toDense } from '../../volume/voxels.ts';
import { placeIn } from '../grids/lattice.ts';

const MOST_LABELS = 65536;
const ROW = 1024;

/** A label volume whose labels are numbered from 0 without gaps, however large their values are. */
export interface LabelGrid {
  /** The value of each number. The first is 0. */
  readonly values: readonly number[];
  /** Whether the number of a label plus the count of `values` marks its rim. */
  readonly rims: boolean;
  readonly numbers: Uint16Array;
  readonly size: Vec3;
  readonly indexToWorld: Affine;
  /** Of the numbers. */
  readonly ranges: CellRanges;
}

export async function numberLabels(grid: Grid, path: string, wantsRims: boolean): Promise<LabelGrid> {
  const dense = toDense(grid);
  const { size, indexToWorld, values: stored } = dense;
  const decode = valueDecoder(dense);
  const yieldIfDue = periodicYield();
  const known = new Map([[0, 0]]);
  const numberOf = (value: number) => {
    if (!known.has(value)) known.set(value, known.size);
    if (known.size > MOST_LABELS) throw new InputError(`${quote(path)} has more than ${MOST_LABELS} different labels`);
    return known.get(value) ?? 0;
  };
  const numbers = new Uint16Array(stored.length);
  const layer = size[0] * size[1];
  for (let first = 0; first < stored.length; first += layer) {
    for (let i = first, last = NaN, number = 0; i < first + layer; i++) {
      if (stored[i] !== last) number = numberOf(Math.max(0, Math.round(decode((last = stored[i])) || 0)));
      numbers[i] = number;
    }
    await yieldIfDue();
  }
  const rims = wantsRims && 2 * known.size <= MOST_LABELS;
  if (rims) for (const task = markRims(numbers, size, known.size); !task.next().done;) await yieldIfDue();
  const ranges = emptyRanges(size);
  for (let cell = 0; cell < ranges.min.length; cell++) {
    const corner = scale(placeIn(ranges.size, cell), ranges.side);
    [ranges.min[cell], ranges.max[cell]] = windowRange(numbers, size, corner, ranges.side - 1);
    if (corner[0] === 0) await yieldIfDue();
  }
  return { values: [...known.keys()], rims, numbers, size, indexToWorld, ranges };
}

/** The voxels of a scene's label grids, for wgsl/media/classify_labels.wgsl. */
export class LabelAtlas {
  readonly texture: GPUTexture;
  private readonly starts = new Map<LabelGrid, number>();

  constructor(gpu: Gpu, grids: readonly LabelGrid[]) {
    let count = 0;
    for (const grid of grids) {
      this.starts.set(grid, count);
      count += grid.numbers.length;
    }
    const size = [ROW, Math.min(ROW, Math.ceil(count / ROW)), Math.ceil(count / ROW ** 2)];
    const fitsBytes = grids.every(({ values, rims }) => values.length <= (rims ? 128 : 256));
    const texels = new (fitsBytes ? Uint8Array : Uint16Array)(size[0] * size[1] * size[2]);
    for (const [grid, start] of this.starts) texels.set(grid.numbers, start);
    this.texture = gpu.texture('labels', fitsBytes ? 'r8uint' : 'r16uint', size);
    const layer = size[0] * size[1];
    for (let z = 0; z < size[2]; z++)
      gpu.writeTexture(this.texture, [0, 0, z], [size[0], size[1], 1], texels.subarray(z * layer, (z + 1) * layer));
    gpu.counters.voxelBytesUploaded += texels.byteLength;
  }

  holds(grids: readonly LabelGrid[]): boolean {
    return grids.length === this.starts.size && grids.every((grid) => this.starts.has(grid));
  }

  startOf(grid: LabelGrid): number {
    return this.starts.get(grid) ?? 0;
  }

  dispose(): void {
    this.texture.destroy();
  }
}
