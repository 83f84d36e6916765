// Runs a deflate stream through the platform's own inflater, which is several times faster than any in JavaScript.
import { InputError, messageOf } from '../base/errors.ts';
import type { InputFile } from './format.ts';

export type DeflateFraming = 'gzip' | 'deflate' | 'deflate-raw';

/** Takes the next inflated bytes, and about how many compressed ones made all so far. Returns false to stop. */
type Sink = (chunk: Uint8Array, consumed: number) => boolean;

/** Browsers inflate all of a chunk at once, so its size bounds what a bomb can take. */
const SMALL_CHUNK = 2 ** 16;
const LARGE_CHUNK = 2 ** 20;
const LONGEST_READ = 2 ** 22;

interface Inflater {
  readonly chunkBytes: number;
  /** Resolves to whether more is wanted. A fault in the data shows in `read`. */
  write(chunk: Uint8Array): Promise<boolean>;
  close(): void;
  read(): Promise<IteratorResult<Uint8Array, unknown> | ReadableStreamReadResult<Uint8Array>>;
  consumed(): number;
  cancel(): void;
}

function webInflater(framing: DeflateFraming): Inflater {
  const stream = new DecompressionStream(framing);
  const [writer, reader] = [stream.writable.getWriter(), stream.readable.getReader()];
  let consumed = 0;
  const written = (chunk: Uint8Array): boolean => ((consumed += chunk.length), true);
  return {
    chunkBytes: SMALL_CHUNK,
    write: (chunk) =>
      writer.write(chunk as Uint8Array<ArrayBuffer>).then(
        () => written(chunk),
        () => false,
      ),
    close: () => void writer.close().catch(() => undefined),
    read: () => reader.read(),
    consumed: () => consumed,
    cancel: () => void reader.cancel().catch(() => undefined),
  };
}

/** Node's DecompressionStream hands over 16 kB at a time, which doubles the cost. Its zlib can be told otherwise. */
function nodeInflater(framing: DeflateFraming, packedBytes: number): Inflater | undefined {
  const zlib = globalThis.process?.getBuiltinModule?.('zlib');
  if (!zlib) return undefined;
  const create = { gzip: zlib.createGunzip, deflate: zlib.createInflate, 'deflate-raw': zlib.createInflateRaw }[
    framing
  ];
  const stream = create({ chunkSize: Math.min(Math.max(4 * packedBytes, SMALL_CHUNK), LARGE_CHUNK) });
  const chunks = stream.on('error', () => undefined)[Symbol.asyncIterator]();
  return {
    chunkBytes: LARGE_CHUNK,
    write: (chunk) => new Promise((resolve) => stream.write(chunk, (fault) => resolve(!fault))),
    close: () => void stream.end(),
    read: () => chunks.next(),
    consumed: () => stream.bytesWritten,
    cancel: () => void stream.destroy(),
  };
}

/** Reads little at first, since most streams are opened only for their header. */
async function* chunksOf(file: InputFile, chunkBytes: number): AsyncGenerator<Uint8Array> {
  for (let at = 0, length = 2 ** 14; at < file.size; at += length, length = Math.min(16 * length, LONGEST_READ)) {
    const bytes = await file.read(at, Math.min(at + length, file.size));
    for (let start = 0; start < bytes.length; start += chunkBytes) yield bytes.subarray(start, start + chunkBytes);
  }
}

class StreamFault extends Error {}

async function inflateNatively(file: InputFile, framing: DeflateFraming, sink: Sink): Promise<void> {
  const inflater = nodeInflater(framing, file.size) ?? webInflater(framing);
  const feed = async (): Promise<void> => {
    for await (const chunk of chunksOf(file, inflater.chunkBytes)) if (!(await inflater.write(chunk))) return;
    inflater.close();
  };
  const drain = async (): Promise<void> => {
    for (;;) {
      const next = await inflater.read().catch((fault: unknown) => {
        throw new StreamFault(messageOf(fault) || messageOf((fault as Error).cause));
      });
      if (next.done || !sink(next.value, inflater.consumed())) return;
    }
  };
  const draining = drain();
  try {
    // Feeding matters only if the file cannot be read: a cancelled stream may never settle its last write.
    await Promise.race([draining, feed().then(() => draining)]);
  } finally {
    inflater.cancel();
  }
}

/** Browsers stop at the end of the first gzip member, and at padding. This goes on, from byte `skip`. */
async function inflateLeniently(file: InputFile, framing: DeflateFraming, skip: number, sink: Sink): Promise<void> {
  const { Gunzip, Unzlib, Inflate } = await import('fflate');
  const inflated: Uint8Array[] = [];
  const stream = new { gzip: Gunzip, deflate: Unzlib, 'deflate-raw': Inflate }[framing]();
  stream.ondata = (chunk) => void inflated.push(chunk);
  let consumed = 0;
  for await (const chunk of chunksOf(file, SMALL_CHUNK)) {
    consumed += chunk.length;
    try {
      stream.push(chunk, consumed === file.size);
    } catch {
      consumed = file.size;
    }
    for (const bytes of inflated.splice(0)) {
      if (bytes.length > skip && !sink(bytes.subarray(skip), consumed)) return;
      skip = Math.max(0, skip - bytes.length);
    }
    if (consumed === file.size) return;
  }
}

export async function inflateTo(file: InputFile, framing: DeflateFraming, sink: Sink): Promise<void> {
  let delivered = 0;
  try {
    await inflateNatively(file, framing, (chunk, consumed) => ((delivered += chunk.length), sink(chunk, consumed)));
  } catch (fault) {
    if (!(fault instanceof StreamFault)) throw fault;
    // The standard gives these faults no codes, so the engines' words are all there is to go by.
    const goesOn = /junk|after the end|past the end/i.test(fault.message);
    if (goesOn || (framing === 'gzip' && /header check/.test(fault.message)))
      return inflateLeniently(file, framing, delivered, sink);
    const short = /unexpected end|truncated|incomplete/i.test(fault.message);
    throw new InputError(short ? 'it is cut off: its compressed data ends early' : 'its compressed data is damaged');
  }
}
