import { compose, determinant, invert, transformBox, transformPoint, type Affine } from '../base/affine.ts';
import { eachAxis, type Box } from '../base/vector.ts';
import { contentBox } from './bounds.ts';
import type { Grid } from './grid.ts';
import { labelReader } from './segmentation/labels.ts';
import type { Task } from './segmentation/task.ts';
import { gridStatistics } from './statistics.ts';
import { voxelReader } from './voxels.ts';

/** A box, with the map from its space to the grid's world; or one label of a grid that may have another lattice. */
export type Region =
  { readonly box: Box; readonly toWorld: Affine } | { readonly labels: Grid; readonly label: number };

/** Over the voxels whose centres are in a region. A figure is NaN where there are too few voxels for it. */
export interface RegionStatistics {
  /** The voxels that have values. Those that are `missing` count in no other figure. */
  readonly count: number;
  readonly missing: number;
  /** In cubic world units. */
  readonly volume: number;
  readonly mean: number;
  /** Of a sample: the divisor is count − 1. */
  readonly standardDeviation: number;
  readonly min: number;
  readonly max: number;
}

/** In voxels. A centre on a face of a box is inside it, however its position rounds. */
const SLACK = 1e-6;

/** A region in a space of its own: the map to there from the grid's indices, its bounds, and a test for its points. */
function shapeOf({ indexToWorld }: Grid, region: Region) {
  if ('labels' in region) {
    const read = labelReader(region.labels);
    return {
      toOwn: compose(invert(region.labels.indexToWorld), indexToWorld),
      bounds: contentBox(region.labels),
      contains: (x: number, y: number, z: number) => read(x, y, z) === region.label,
    };
  }
  const toOwn = compose(invert(region.toWorld), indexToWorld);
  const slack = eachAxis((i) => SLACK * Math.max(...toOwn.axes.map((axis) => Math.abs(axis[i]))));
  const min = eachAxis((i) => region.box.min[i] - slack[i]);
  const max = eachAxis((i) => region.box.max[i] + slack[i]);
  return {
    toOwn,
    bounds: { min, max },
    contains: (x: number, y: number, z: number) =>
      x >= min[0] && x <= max[0] && y >= min[1] && y <= max[1] && z >= min[2] && z <= max[2],
  };
}

/** Welford's running mean and sum of squared deviations, which keep their digits under a large offset. */
class RunningMoments {
  count = 0;
  missing = 0;
  mean = 0;
  squares = 0;
  min = Infinity;
  max = -Infinity;

  add(value: number): void {
    if (Number.isNaN(value)) return void this.missing++;
    const deviation = value - this.mean;
    this.mean += deviation / ++this.count;
    this.squares += deviation * (value - this.mean);
    if (value < this.min) this.min = value;
    if (value > this.max) this.max = value;
  }
}

/** Of a sparse grid, only the box around its active voxels counts. */
export function* regionStatistics(grid: Grid, region: Region): Task<RegionStatistics> {
  const { toOwn, bounds, contains } = shapeOf(grid, region);
  const whole = gridStatistics(grid);
  const moments = new RunningMoments();
  if (bounds && whole.count > 0) {
    const reach = transformBox(invert(toOwn), bounds);
    const first = eachAxis((i) => Math.max(whole.indexBox.min[i], Math.floor(reach.min[i])));
    const last = eachAxis((i) => Math.min(whole.indexBox.max[i], Math.ceil(reach.max[i])));
    const read = voxelReader(grid);
    const [stepX, stepY, stepZ] = toOwn.axes[0];
    const addRow = (y: number, z: number): void => {
      const [fromX, fromY, fromZ] = transformPoint(toOwn, [0, y, z]);
      for (let x = first[0]; x <= last[0]; x++)
        if (contains(fromX + x * stepX, fromY + x * stepY, fromZ + x * stepZ)) moments.add(read(x, y, z));
    };
    for (let z = first[2]; z <= last[2]; z++) {
      for (let y = first[1]; y <= last[1]; y++) addRow(y, z);
      yield (z + 1 - first[2]) / (last[2] + 1 - first[2]);
    }
  }
  const { count, missing, mean, squares, min, max } = moments;
  return {
    count,
    missing,
    volume: count * Math.abs(determinant(grid.indexToWorld)),
    standardDeviation: count > 1 ? Math.sqrt(squares / (count - 1)) : NaN,
    ...(count > 0 ? { mean, min, max } : { mean: NaN, min: NaN, max: NaN }),
  };
}
