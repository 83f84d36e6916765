import { linearToSrgb } from '../../../optics/srgb.ts';
import { classifyValue } from '../../../optics/transfer-function.ts';
import type { TransferFunction } from '../../../scene/transfer-function.ts';
import type { Grid } from '../../../volume/grid.ts';
import { jointHistogram, type GradientSamples, type JointRange } from '../../../volume/segmentation/joint-histogram.ts';
import { el } from '../../dom.ts';
import { fractionOf, valueIn } from '../numbers.ts';
import { paint } from '../widgets.ts';
import { evenBins } from './drawing.ts';
import type { CanvasContext } from './plot.ts';

const [COLUMNS, ROWS] = [256, 110];
const [TINT_COLUMNS, TINT_ROWS] = [128, 48];

/** The joint histogram in logarithmic greys, under the colours that a transfer function gives to each part of it. */
export class JointPicture {
  private readonly greys = el('canvas');
  private readonly tints = el('canvas');
  private counted?: { samples: GradientSamples; key: string };

  draw(
    { context2d, width, height }: CanvasContext,
    grid: Grid,
    samples: GradientSamples,
    range: JointRange,
    transfer: TransferFunction,
  ): void {
    const even = evenBins(grid, range, COLUMNS);
    const key = JSON.stringify(range);
    if (this.counted?.samples !== samples || this.counted.key !== key)
      this.paintGreys(jointHistogram(samples, { ...even, steepest: range.steepest }, even.bins, ROWS), even.bins);
    this.counted = { samples, key };
    this.paintTints(transfer, range);
    const [left, right] = [even.min, even.max].map((value) => width * fractionOf(range, value));
    context2d.drawImage(this.greys, left, 0, right - left, height);
    context2d.globalCompositeOperation = 'multiply';
    context2d.drawImage(this.tints, 0, 0, width, height);
    context2d.globalCompositeOperation = 'screen';
    context2d.globalAlpha = 0.12;
    context2d.drawImage(this.tints, 0, 0, width, height);
    context2d.globalCompositeOperation = 'source-over';
    context2d.globalAlpha = 1;
  }

  private paintGreys(counts: Uint32Array, columns: number): void {
    // Air and other uniform matter fill a few cells with most of the voxels; those may burn out.
    const used = counts.filter((count) => count > 0).sort();
    const brightest = Math.log1p(used[Math.floor(0.995 * used.length)] ?? 1);
    const pixels = new Uint8ClampedArray(4 * counts.length);
    counts.forEach((count, cell) => {
      const light = Math.log1p(count) / brightest;
      const pixel = (ROWS - 1 - Math.floor(cell / columns)) * columns + (cell % columns);
      pixels.set([12 + 225 * light, 14 + 228 * light, 18 + 235 * light, 255], 4 * pixel);
    });
    paint(this.greys, columns, ROWS, pixels);
  }

  private paintTints(transfer: TransferFunction, range: JointRange): void {
    const pixels = new Uint8ClampedArray(4 * TINT_COLUMNS * TINT_ROWS);
    for (let y = 0; y < TINT_ROWS; y++)
      for (let x = 0; x < TINT_COLUMNS; x++) {
        const gradient = range.steepest * (1 - (y + 0.5) / TINT_ROWS);
        const [r, g, b, extinction] = classifyValue(transfer, valueIn(range, (x + 0.5) / TINT_COLUMNS), gradient);
        const alpha = Math.sqrt(1 - Math.exp(-extinction * transfer.unitDistance));
        pixels.set(
          [...[r, g, b].map((channel) => 255 * linearToSrgb(channel)), 255 * alpha],
          4 * (y * TINT_COLUMNS + x),
        );
      }
    paint(this.tints, TINT_COLUMNS, TINT_ROWS, pixels);
  }
}
