import { IDENTITY } from '../src/base/affine.ts';
import type { DenseGrid } from '../src/volume/grid.ts';
import { editLabels, type LabelEdit } from '../src/volume/segmentation/edits.ts';
import { runToEnd } from '../src/volume/segmentation/task.ts';

const SIDE = 256;
const TARGET_SECONDS = 2;

function scan(value: (voxel: number) => number): DenseGrid {
  const values = new Int16Array(SIDE ** 3).map((_, voxel) => value(voxel));
  const size = [SIDE, SIDE, SIDE] as const;
  return { layout: 'dense', name: 'scan', kind: 'field', indexToWorld: IDENTITY, size, values, slope: 1, intercept: 0 };
}

/** From 0 to 999, and 0 for voxel 0. */
function noise(voxel: number): number {
  const mixed = Math.imul(voxel ^ (voxel >>> 15), 0x2c1b3c6d);
  return (Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 8) % 1000;
}

/** Times whole edits of a 256³ scan, from the click to the finished label volume. */
export async function run(): Promise<void> {
  const noisy = scan(noise);
  const grow = (tolerance: number): LabelEdit => ({
    kind: 'grow',
    seed: [0, 0, 0],
    tolerance,
    label: 1,
    overwrite: false,
  });
  const cases: [string, LabelEdit][] = [
    ['grow: every voxel', grow(1000)],
    ['grow: a sponge of short runs', grow(700)],
    ['k-means, 5 clusters', { kind: 'cluster', count: 5 }],
  ];
  const rows = cases.map(([name, edit]) => {
    const start = performance.now();
    const { changed } = runToEnd(editLabels(noisy, undefined, edit));
    const seconds = Number(((performance.now() - start) / 1000).toFixed(2));
    const target =
      edit.kind === 'grow' ? `under ${TARGET_SECONDS} s: ${seconds < TARGET_SECONDS ? 'met' : 'MISSED'}` : '';
    return [name, { 'voxels labelled': changed, seconds, target }] as const;
  });
  console.table(Object.fromEntries(rows));
}
