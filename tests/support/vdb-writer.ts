// Writes small VDB files of any version, which no current OpenVDB does. One grid: a 16³ node of leaves and tiles.
import { deflateSync } from 'node:zlib';

export interface Slot {
  readonly index: number;
  /** One value for a tile, or a few that repeat through a leaf. */
  readonly values: readonly number[];
  readonly maskByte: number;
}

const i32 = (...values: number[]) => Buffer.from(Int32Array.from(values).buffer);
const i64 = (...values: number[]) => Buffer.from(BigInt64Array.from(values, BigInt).buffer);
const f32 = (values: readonly number[]) => Buffer.from(Float32Array.from(values).buffer);
const text = (value: string) => Buffer.concat([i32(Buffer.byteLength(value)), Buffer.from(value)]);

function mask(bits: number, on: readonly number[]) {
  const bytes = Buffer.alloc(bits / 8);
  for (const n of on) bytes[n >> 3] |= 1 << (n & 7);
  return bytes;
}

export function writeVdb({
  version = 224,
  zip = false,
  name = 'density',
  origin = [0, 0, 0],
  slots = [] as Slot[],
  metadata = {},
  background = 0,
}) {
  const old = version < 222;
  const block = (values: number[]) => {
    const packed = deflateSync(f32(values));
    return Buffer.concat([Buffer.from(old ? [] : [6]), ...(zip ? [i64(packed.length), packed] : [f32(values)])]);
  };
  const node = (size: number, children: number[], tiles: Slot[]) => {
    const values = Array<number>(size).fill(background);
    for (const tile of tiles) values[tile.index] = tile.values[0];
    const active = tiles.filter(({ maskByte }) => maskByte & 1).map(({ index }) => index);
    return [mask(size, children), mask(size, active), block(values.filter((_, n) => !old || !children.includes(n)))];
  };
  const leaves = slots.filter(({ values }) => values.length > 1).sort((a, b) => a.index - b.index);
  const tiles = slots.filter(({ values }) => values.length === 1);
  const entries = Object.entries<string>(metadata);
  return Buffer.concat([
    ...[i32(0x56444220, 0, version, 1, 0), Buffer.from(old ? [0, Number(zip)] : [0]), Buffer.alloc(36), i32(0, 1)],
    ...[text(name), text('Tree_float_5_4_3'), text(''), i64(0, 0, 0), old ? i32() : i32(Number(zip))],
    ...[i32(entries.length), ...entries.flatMap(([key, value]) => [key, 'string', value].map(text))],
    ...[text('TranslationMap'), Buffer.alloc(24), i32(1), f32([background]), i32(0, 1, ...origin)],
    ...node(32768, [0], []),
    ...node(
      4096,
      leaves.map(({ index }) => index),
      tiles,
    ),
    ...leaves.map(({ maskByte }) => Buffer.alloc(64, maskByte)),
    ...leaves.flatMap(({ maskByte, values }) => [
      Buffer.alloc(64, maskByte),
      Buffer.alloc(old ? 13 : 0, 1),
      block(Array.from({ length: 512 }, (_, n) => values[n % values.length])),
    ]),
  ]);
}
