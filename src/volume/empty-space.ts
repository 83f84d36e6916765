import type { Vec3 } from '../base/vector.ts';

/**
 * For each cell, x fastest, how many steps to a face, edge or corner neighbour lead to the nearest cell that is
 * occupied (not zero), up to 255. A ray may cross the cube of cells within one step less than that unchecked.
 */
export function stepsToOccupied(occupied: ArrayLike<number>, [width, height, depth]: Vec3): Uint8Array {
  // A border of far cells saves every bounds check.
  const [row, slice] = [width + 2, (width + 2) * (height + 2)];
  const padded = new Uint8Array(slice * (depth + 2)).fill(255);
  const starts: number[] = [];
  for (let z = 1; z <= depth; z++) for (let y = 1; y <= height; y++) starts.push(1 + row * y + slice * z);
  starts.forEach((start, index) => {
    for (let x = 0, cell = index * width; x < width; x++, cell++) if (occupied[cell]) padded[start + x] = 0;
    relaxRow(padded, start, width, 1, row, slice);
  });
  const steps = new Uint8Array(occupied.length);
  for (let index = starts.length - 1; index >= 0; index--) {
    relaxRow(padded, starts[index] + width - 1, width, -1, -row, -slice);
    steps.set(padded.subarray(starts[index], starts[index] + width), index * width);
  }
  return steps;
}

/** One row of a chamfer sweep with these strides. Each cell looks at the 13 neighbours that the sweep has passed. */
function relaxRow(steps: Uint8Array, start: number, count: number, dx: number, dy: number, dz: number): void {
  // Twelve of them lie in four earlier rows, whose least value at one x serves three cells.
  let behind = 255;
  let beside = 255;
  let previous = 255;
  for (let x = -1, at = start - dx; x < count; x++, at += dx) {
    const next = at + dx;
    const ahead = Math.min(steps[next - dy], steps[next - dz - dy], steps[next - dz], steps[next - dz + dy]);
    if (x >= 0) steps[at] = previous = Math.min(steps[at], Math.min(previous, behind, beside, ahead) + 1);
    behind = beside;
    beside = ahead;
  }
}
