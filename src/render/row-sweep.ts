import { greatestDivisor } from '../base/numbers.ts';
import type { Kernel } from '../gpu/kernel.ts';
import type { Pacer } from '../gpu/pacer.ts';
import type { Bindings } from '../gpu/shader.ts';
import type { Size } from './film/film.ts';

const BAND_ROWS = 8;
/** WebGPU's default limit on an axis. */
const MOST_WORKGROUPS = 65_535;

/** A stride that visits each of `count` places once, and spreads any few of them evenly. */
export function scatteringStride(count: number): number {
  let stride = Math.round(0.618 * count);
  while (greatestDivisor(count, stride) > 1) stride++;
  return stride;
}

/** One pass of a kernel over the film, a slice at a time: wgsl/film/bands.wgsl. It needs no answer from the GPU. */
export class RowSweep {
  private next = 0;
  private readonly bands: number;
  private readonly stride: number;

  /** The pacer counts pixels, each of them `cost` times. */
  constructor(
    private readonly pass: { kernel: Kernel; pacer: Pacer; bindings: Bindings; planes?: number; cost?: number },
    private readonly size: Size,
  ) {
    const perPlane = Math.ceil(size.height / BAND_ROWS);
    this.bands = perPlane * (pass.planes ?? 1);
    this.stride = scatteringStride(perPlane);
  }

  /** That is submitted. */
  get fraction(): number {
    return this.next / this.bands;
  }

  get isSubmitted(): boolean {
    return this.next === this.bands;
  }

  /** `onDone` hears of the fraction of the pass that has run. */
  submit(seconds: number, onDone?: (fraction: number) => void): void {
    const { kernel, pacer, bindings, cost = 1 } = this.pass;
    const perBand = BAND_ROWS * this.size.width * cost;
    const count = Math.min(Math.ceil(pacer.budget(seconds) / perBand), this.bands - this.next, MOST_WORKGROUPS);
    const bands = { first: this.next, stride: this.stride };
    this.next += count;
    const run = () => kernel.run({ ...bindings, bands }, [this.size.width / 8, count]);
    const [work, fraction] = [count * perBand, this.fraction];
    pacer.submit({ work, run, onDone: () => (onDone?.(fraction), work) }, seconds);
  }
}
