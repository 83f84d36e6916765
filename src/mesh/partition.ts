// Splits runs of triangles in two, by the surface area heuristic over bins (Wald 2007).
import { RECORD_WORDS } from './mesh.ts';

/** A box is six floats: its low corner, and then its high one. */
const BOX = 6;
const MOST_BINS = 16;

/** The triangles from `start` up to `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
  readonly box: readonly number[];
  /** Half that of the box. */
  readonly area: number;
}

function clear(boxes: Float32Array, at: number): void {
  boxes[at] = boxes[at + 1] = boxes[at + 2] = Infinity;
  boxes[at + 3] = boxes[at + 4] = boxes[at + 5] = -Infinity;
}

function grow(boxes: Float32Array, at: number, others: Float32Array, from: number): void {
  if (others[from] < boxes[at]) boxes[at] = others[from];
  if (others[from + 1] < boxes[at + 1]) boxes[at + 1] = others[from + 1];
  if (others[from + 2] < boxes[at + 2]) boxes[at + 2] = others[from + 2];
  if (others[from + 3] > boxes[at + 3]) boxes[at + 3] = others[from + 3];
  if (others[from + 4] > boxes[at + 4]) boxes[at + 4] = others[from + 4];
  if (others[from + 5] > boxes[at + 5]) boxes[at + 5] = others[from + 5];
}

function halfArea(box: Float32Array): number {
  const x = box[3] - box[0];
  const y = box[4] - box[1];
  const z = box[5] - box[2];
  return x * y + y * z + z * x;
}

function boxesOf(positions: Float32Array, triangles: Uint32Array): Float32Array {
  const boxes = new Float32Array((BOX * triangles.length) / RECORD_WORDS);
  for (let from = 0, to = 0; from < triangles.length; from += RECORD_WORDS, to += BOX)
    for (let axis = 0; axis < 3; axis++) {
      const a = positions[RECORD_WORDS * triangles[from] + axis];
      const b = positions[RECORD_WORDS * triangles[from + 1] + axis];
      const c = positions[RECORD_WORDS * triangles[from + 2] + axis];
      boxes[to + axis] = Math.min(a, b, c);
      boxes[to + 3 + axis] = Math.max(a, b, c);
    }
  return boxes;
}

function swap(values: Float32Array | Uint32Array, a: number, b: number, length: number): void {
  for (let i = 0; i < length; i++) {
    const held = values[a * length + i];
    values[a * length + i] = values[b * length + i];
    values[b * length + i] = held;
  }
}

/** Reorders `triangles` as it goes, so that each span's lie together. */
export class Partition {
  private readonly boxes: Float32Array;
  private readonly bins = new Float32Array(BOX * MOST_BINS);
  private readonly counts = new Uint32Array(MOST_BINS);
  private readonly costsAbove = new Float64Array(MOST_BINS);
  private readonly swept = new Float32Array(BOX);

  constructor(
    positions: Float32Array,
    private readonly triangles: Uint32Array,
  ) {
    this.boxes = boxesOf(positions, triangles);
  }

  span(start: number, end: number): Span {
    const { swept: box, boxes } = this;
    clear(box, 0);
    for (let i = start; i < end; i++) grow(box, 0, boxes, BOX * i);
    return { start, end, box: [box[0], box[1], box[2], box[3], box[4], box[5]], area: halfArea(box) };
  }

  /** Where the sum of each part's area times its count is least. */
  splitByArea(span: Span): [Span, Span] {
    const { start, end } = span;
    const binCount = Math.min(MOST_BINS, end - start);
    let best = { cost: Infinity, axis: 0, low: 0, scale: 0, bin: 0 };
    for (let axis = 0; axis < 3; axis++) {
      let [low, high] = [Infinity, -Infinity];
      for (let i = start; i < end; i++) {
        const centre = this.centre(i, axis);
        if (centre < low) low = centre;
        if (centre > high) high = centre;
      }
      if (low === high) continue;
      const scale = (0.9999 * binCount) / (high - low);
      this.fillBins(span, axis, low, scale, binCount);
      const { cost, bin } = this.cheapestCut(binCount, end - start);
      if (cost < best.cost) best = { cost, axis, low, scale, bin };
    }
    if (best.cost === Infinity) return this.cut(span, (start + end) >> 1);
    let middle = start;
    for (let last = end - 1; middle <= last;)
      if ((this.centre(middle, best.axis) - best.low) * best.scale < best.bin) middle++;
      else this.exchange(middle, last--);
    return this.cut(span, middle);
  }

  /** Into halves, across the longest side, by Hoare's selection. */
  splitEvenly(span: Span): [Span, Span] {
    const sides = [0, 1, 2].map((axis) => span.box[3 + axis] - span.box[axis]);
    const [axis, middle] = [sides.indexOf(Math.max(...sides)), (span.start + span.end) >> 1];
    for (let first = span.start, last = span.end - 1; first < last;) {
      const pivot = this.centre(middle, axis);
      let [up, down] = [first, last];
      while (up <= down) {
        while (this.centre(up, axis) < pivot) up++;
        while (this.centre(down, axis) > pivot) down--;
        if (up <= down) this.exchange(up++, down--);
      }
      if (down < middle) first = up;
      if (middle < up) last = down;
    }
    return this.cut(span, middle);
  }

  /** Twice that of a triangle's box. */
  private centre(triangle: number, axis: number): number {
    return this.boxes[BOX * triangle + axis] + this.boxes[BOX * triangle + 3 + axis];
  }

  private fillBins({ start, end }: Span, axis: number, low: number, scale: number, binCount: number): void {
    const { bins, counts, boxes } = this;
    for (let bin = 0; bin < binCount; bin++) {
      clear(bins, BOX * bin);
      counts[bin] = 0;
    }
    for (let i = start; i < end; i++) {
      const bin = ((this.centre(i, axis) - low) * scale) | 0;
      counts[bin]++;
      grow(bins, BOX * bin, boxes, BOX * i);
    }
  }

  /** `bin` is the first above the cut. The outer bins are never empty. */
  private cheapestCut(binCount: number, total: number): { cost: number; bin: number } {
    const { bins, counts, costsAbove, swept } = this;
    clear(swept, 0);
    for (let bin = binCount - 1, above = 0; bin > 0; bin--) {
      grow(swept, 0, bins, BOX * bin);
      costsAbove[bin] = (above += counts[bin]) * halfArea(swept);
    }
    clear(swept, 0);
    const best = { cost: Infinity, bin: 0 };
    for (let bin = 1, below = counts[0]; bin < binCount && below < total; below += counts[bin++]) {
      grow(swept, 0, bins, BOX * (bin - 1));
      const cost = below * halfArea(swept) + costsAbove[bin];
      if (cost >= best.cost) continue;
      best.cost = cost;
      best.bin = bin;
    }
    return best;
  }

  private exchange(a: number, b: number): void {
    swap(this.boxes, a, b, BOX);
    swap(this.triangles, a, b, RECORD_WORDS);
  }

  private cut({ start, end }: Span, middle: number): [Span, Span] {
    return [this.span(start, middle), this.span(middle, end)];
  }
}
