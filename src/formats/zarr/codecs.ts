// Zarr's compressors. Each is held to the size of a chunk before it takes memory, which zarrita's own are not.
import { registry } from 'zarrita';
import { InputError, messageOf, quote } from '../../base/errors.ts';
import { hasMagic, joinBytes, viewOf } from '../bytes.ts';
import { fileFromBytes, notLoaded } from '../format.ts';
import { inflateTo, type DeflateFraming } from '../inflate-stream.ts';
import { overrun } from '../inflate.ts';
import { BloscDecoder, isSupportedBlosc, outputOf } from '../vdb/blosc.ts';
import { blockOf, expandLz4 } from '../vdb/lz.ts';
import { listIn, objectIn, textIn, type Json } from './json.ts';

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

interface Numcodec {
  readonly default: {
    fromConfig(config: { id: string }): { decode(packed: Uint8Array): Uint8Array | Promise<Uint8Array> };
  };
}

async function decodeWith(loading: Promise<Numcodec>, packed: Uint8Array): Promise<Uint8Array> {
  const codec = (await loading.catch(notLoaded)).default.fromConfig({ id: '' });
  try {
    return await codec.decode(packed);
  } catch (fault) {
    // It starts at its first use, which a content security policy may forbid.
    if (/content security policy|\bCSP\b/i.test(messageOf(fault))) notLoaded(fault);
    throw fault;
  }
}

const DECODERS: Record<string, Decode> = {
  gzip: inflating('gzip'),
  zlib: inflating('deflate'),
  async blosc(packed, most) {
    if (packed.length < 16 || viewOf(packed).getUint32(12, true) > packed.length)
      throw new InputError('it is cut off: its Blosc data ends early');
    const length = viewOf(packed).getUint32(4, true);
    checkSize(length, most);
    if (!isSupportedBlosc(packed[2])) return decodeWith(import('numcodecs/blosc'), packed);
    // Zarr's default needs no download.
    const output = outputOf(new Uint8Array(length));
    new BloscDecoder().decode(blockOf(packed), 0, packed.length, output, length);
    return output.bytes;
  },
  async zstd(packed, most) {
    checkSize(zstdSize(packed), most);
    return decodeWith(import('numcodecs/zstd'), packed);
  },
  async lz4(packed, most) {
    checkSize(packed.length > 4 ? viewOf(packed).getUint32(0, true) : NaN, most);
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

/** zarrita would find an unknown codec too, but leaves a rejection unhandled, which ends a Node process. */
export function checkCodecs({ filters, compressor, codecs }: Json): void {
  const older = [...listIn(filters), ...(compressor ? [compressor] : [])].map((codec) => textIn(objectIn(codec).id));
  const inShards = listIn(codecs).flatMap((codec) => {
    const { name, configuration } = objectIn(codec);
    const inner = objectIn(configuration);
    return name === 'sharding_indexed' ? [...listIn(inner.codecs), ...listIn(inner.index_codecs)] : [codec];
  });
  const unknown = [
    ...older.filter((id) => id !== 'fixedscaleoffset' && !registry.has(`numcodecs.${id}`)),
    ...inShards.map((codec) => textIn(objectIn(codec).name)).filter((name) => !registry.has(name ?? '')),
  ];
  if (unknown.length > 0) throw new InputError(`its codec, ${quote(unknown[0] ?? '', 40)}, is not read`);
}
