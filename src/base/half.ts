// IEEE 754 half precision. Node 20 has no Float16Array.

const float = new Float32Array(1);
const bits = new Uint32Array(float.buffer);

export const HALF_MAX = 65504;

/** Rounds to the nearest half, ties to even. */
export function toHalf(value: number): number {
  float[0] = value;
  const sign = (bits[0] >>> 16) & 0x8000;
  const magnitude = bits[0] & 0x7fffffff;
  if (magnitude >= 0x47800000) return sign | (magnitude > 0x7f800000 ? 0x7e00 : 0x7c00);
  if (magnitude >= 0x38800000) return sign | ((magnitude - 0x38000000 + 0xfff + ((magnitude >>> 13) & 1)) >>> 13);
  // Adding one half shifts a subnormal's bits to the low end of the mantissa, and rounds them.
  float[0] = Math.abs(float[0]) + 0.5;
  return sign | (bits[0] - 0x3f000000);
}

let table: Float32Array | undefined;

/** The value of every half, indexed by its bits. */
export function halfTable(): Float32Array {
  if (table) return table;
  table = new Float32Array(65536);
  for (let exponent = 0; exponent < 32; exponent++) {
    const [leading, step] = [exponent ? 1024 : 0, 2 ** (Math.max(exponent, 1) - 25)];
    for (let fraction = 0, half = exponent << 10; fraction < 1024; fraction++, half++) {
      table[half] = (leading + fraction) * step;
      table[half | 0x8000] = -table[half];
    }
  }
  table.fill(NaN, 0x7c01, 0x8000).fill(NaN, 0xfc01);
  [table[0x7c00], table[0xfc00]] = [Infinity, -Infinity];
  return table;
}
