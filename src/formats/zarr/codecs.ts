// Zarr's compressors. Each is held to the size of a chunk before it takes memory, which zarrita's own are not.
import { registry } from 'zarrita';
import { InputError, messageOf } from '../../base/errors.ts';
import { hasMagic, joinBytes, viewOf } from '../bytes.ts';
import { fileFromBytes } from '../format.ts';
import { inflateTo, type DeflateFraming } from '../inflate-stream.ts';
import { overrun } from '../inflate.ts';

type Decode = (packed: Uint8Array, most: number) => Promise<Uint8Array>;

const ZSTD_BLOCK_BYTES = 2 ** 17;

const inflating =
  (framing: DeflateFraming): Decode =>
  async (packed, most) => {
    const parts: Uint8Array[] = [];
    let length = 0;
    await inflateTo(fileFromBytes('', packed), framing, (part) => (parts.push(part), (length += part.length) <= most));
    if (length > most) throw overrun(most);
    return joinBytes(parts);
  };

/** What a Zstandard frame says that it holds, or else the most that its blocks can (RFC 8878). */
function zstdSize(packed: Uint8Array): number {
  if (!hasMagic(packed, '\x28\xb5\x2f\xfd')) return Infinity;
  const number = (at: number, length: number) => packed.subarray(at, at + length).reduceRight((n, b) => 256 * n + b, 0);
  const [flags, single] = [packed[4], (packed[4] >> 5) & 1];
  const sizeBytes = [single, 2, 4, 8][flags >> 6];
  let at = 6 - single + [0, 1, 2, 4][flags & 3];
  if (sizeBytes) return number(at, sizeBytes) + (sizeBytes === 2 ? 256 : 0);
  let blocks = 0;
  for (let header = 0; !(header & 1) && at < packed.length; blocks++) {
    header = number(at, 3);
    at += 3 + ((header & 6) === 2 ? 1 : header >> 3);
  }
  // Encoders split blocks, so they are seldom all full.
  return (Math.max(0, blocks - 16) * ZSTD_BLOCK_BYTES) / 16;
}

function checkSize(declared: number, most: number): void {
  if (!(declared <= most)) throw new InputError('its compressed data is damaged');
}

function notLoaded(fault: unknown): never {
  throw new InputError(`its decoder did not load: ${messageOf(fault)}`);
}

const DECODERS: Record<string, Decode> = {
  gzip: inflating('gzip'),
  zlib: inflating('deflate'),
  async blosc(packed, most) {
    if (packed.length < 16 || viewOf(packed).getUint32(12, true) > packed.length)
      throw new InputError('it is cut off: its Blosc data ends early');
    checkSize(viewOf(packed).getUint32(4, true), most);
    return (await import('numcodecs/blosc').catch(notLoaded)).default.fromConfig({ id: 'blosc' }).decode(packed);
  },
  async zstd(packed, most) {
    checkSize(zstdSize(packed), most);
    return (await import('numcodecs/zstd').catch(notLoaded)).default.fromConfig({ id: 'zstd' }).decode(packed);
  },
  async lz4(packed, most) {
    checkSize(packed.length > 4 ? viewOf(packed).getUint32(0, true) : NaN, most);
    const { blockOf, expandLz4 } = await import('../vdb/lz.ts');
    const bytes = new Uint8Array(viewOf(packed).getUint32(0, true));
    if (!expandLz4(blockOf(packed), 4, packed.length, blockOf(bytes), 0, bytes.length)) checkSize(NaN, most);
    return bytes;
  },
  bz2: async (packed, most) => (await import('../bzip2.ts')).bunzip2Unsized(packed, most),
  async lzma(packed, most) {
    const bytes = new Uint8Array(most);
    return bytes.subarray(0, await (await import('../xz.ts')).unxzInto(packed, bytes));
  },
};

/** No filter makes a value wider than a double, and a checksum adds a few bytes. */
const mostBytesOf = (shape: readonly number[]): number => shape.reduce((bytes, side) => bytes * side, 8) + 64;

/** Tyndall's builds have a copy of zarrita to themselves, so this changes no other program's codecs. */
export function registerCodecs(): void {
  for (const [name, decode] of Object.entries(DECODERS)) {
    const fromConfig = (_: unknown, { shape }: { shape: number[] }) => ({
      kind: 'bytes_to_bytes' as const,
      encode: () => Promise.reject(new Error('Zarr is only read')),
      decode: (packed: Uint8Array) => decode(packed, mostBytesOf(shape)),
    });
    for (const key of [name, `numcodecs.${name}`]) registry.set(key, () => Promise.resolve({ fromConfig }));
  }
}
