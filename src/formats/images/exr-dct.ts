// The lossy part of DWA: 8 × 8 cosine transforms of perceptually scaled values, with colours as Y′CbCr.
import { halfTable, toHalf } from '../../base/half.ts';
import { ByteReader } from '../byte-reader.ts';
import { viewOf } from '../bytes.ts';
import type { BlockShape } from './exr-block.ts';

/** Where each coefficient of the zigzag scan lies in its square. */
const ZIGZAG = Array.from({ length: 64 }, (_, n) => n).sort((a, b) => {
  const diagonal = (n: number): number => (n >> 3) + (n & 7);
  return diagonal(a) - diagonal(b) || (diagonal(a) % 2 ? a - b : b - a);
});

/** Frequency by row, position by column. */
const BASIS = Float32Array.from({ length: 64 }, (_, n) =>
  n < 8 ? Math.sqrt(1 / 8) : Math.cos(((2 * (n & 7) + 1) * (n >> 3) * Math.PI) / 16) / 2,
);

const ZERO_RUN = 0xff00;
const GAMMA = 2.2;

/** From the bits of a stored half: a power law up to 1, an exponential above. */
const TO_LINEAR = halfTable().map((value) => {
  const size = Math.abs(value);
  return halfTable()[toHalf(Math.sign(value) * (size <= 1 ? size ** GAMMA : Math.exp(GAMMA * (size - 1))))];
});

/** Transforms the rows of `source` into the columns of `target`; twice makes the whole inverse transform. */
function inverseRows(source: Float32Array, target: Float32Array): void {
  target.fill(0);
  for (let n = 0; n < 64; n++) {
    const amplitude = source[n];
    if (amplitude !== 0) for (let x = 0; x < 8; x++) target[8 * x + (n >> 3)] += amplitude * BASIS[8 * (n & 7) + x];
  }
}

function toRgb([first, second, third]: readonly Float32Array[]): void {
  for (let n = 0; n < 64; n++) {
    const luma = first[n];
    const blue = second[n];
    const red = third[n];
    first[n] = luma + 1.5747 * red;
    second[n] = luma - 0.1873 * blue - 0.4682 * red;
    third[n] = luma + 1.8556 * blue;
  }
}

export interface Coefficients {
  /** The mean of each square, a whole channel at a time. */
  readonly means: ByteReader;
  /** The other coefficients, a square at a time with its channels in turn, and runs of zeros. */
  readonly details: ByteReader;
}

function readSquare(mean: number, details: ByteReader, square: Float32Array): void {
  const halves = halfTable();
  square.fill(0)[0] = halves[mean];
  for (let n = 1; n < 64;) {
    const word = details.u16();
    if (word < ZERO_RUN) square[ZIGZAG[n++]] = halves[word];
    else n += word - ZERO_RUN || 64;
  }
}

/** Decodes one channel, or red, green and blue together, each into its plane. */
export function decodeCosines(
  { means, details }: Coefficients,
  shape: BlockShape,
  planes: readonly Uint8Array[],
): void {
  const { width, height, channels } = shape;
  const squareCount = Math.ceil(width / 8) * Math.ceil(height / 8);
  const channelMeans = planes.map(() => new ByteReader(means.slice(2 * squareCount)));
  const views = planes.map(viewOf);
  const squares = planes.map(() => new Float32Array(64));
  const turned = new Float32Array(64);
  const table = planes.length === 1 && channels[0].linear ? halfTable() : TO_LINEAR;
  for (let top = 0; top < height; top += 8)
    for (let left = 0; left < width; left += 8) {
      squares.forEach((square, index) => {
        readSquare(channelMeans[index].u16(), details, square);
        inverseRows(square, turned);
        inverseRows(turned, square);
      });
      if (squares.length === 3) toRgb(squares);
      squares.forEach((square, index) => {
        for (let y = top; y < Math.min(top + 8, height); y++)
          for (let x = left; x < Math.min(left + 8, width); x++) {
            const value = table[toHalf(square[8 * (y & 7) + (x & 7)])];
            if (channels[index].bytes === 2) views[index].setUint16(2 * (y * width + x), toHalf(value), true);
            else views[index].setFloat32(4 * (y * width + x), value, true);
          }
      });
    }
}
