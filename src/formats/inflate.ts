import { InputError } from '../base/errors.ts';
import { cutOff, formatCount, hasMagic, joinBytes, sliceFile, viewOf } from './bytes.ts';
import { fileFromBytes, type InputFile, type ReadOptions } from './format.ts';
import { inflateTo, type DeflateFraming } from './inflate-stream.ts';
import { checkLimit } from './limits.ts';

/** Deflate cannot pack more than this many bytes into one. */
const BEST_DEFLATE_RATIO = 1032;
/** Writers pad; a stream that runs on further than this past its declared end is refused. */
const SLACK_BYTES = 2 ** 24;
/** Where no header vouches for the size, a stream this long and this repetitive is taken to have no end. */
const ENDLESS = { bytes: 2 ** 27, ratio: 500 };
/** Shorter reads are of headers and slices, whose callers report progress themselves. */
const REPORTED_BYTES = 2 ** 22;
const MAX_PASSES = 8;

/** Refuses a size that the compressed bytes cannot possibly hold, before memory is taken for it. */
export function checkInflatable(compressedBytes: number, declaredBytes: number): void {
  if (declaredBytes > compressedBytes * BEST_DEFLATE_RATIO)
    throw new InputError(
      `it is cut off: ${compressedBytes} compressed bytes cannot hold the ${declaredBytes} declared`,
    );
}

export const overrun = (declared: number): InputError =>
  new InputError(`it inflates to more than the ${formatCount(declared)} bytes that it declares`);

export function checkNotEndless(unpacked: number, packed: number): void {
  if (unpacked > ENDLESS.bytes && unpacked > ENDLESS.ratio * packed)
    throw new InputError(`it inflates without end, to over ${ENDLESS.ratio} times its size`);
  checkLimit('bytes', unpacked);
}

export const isGzip = (head: Uint8Array): boolean => hasMagic(head, '\x1f\x8b\x08');

/** Fills `target` from one compressed block and returns the count of bytes written. Any excess is left unread. */
export async function inflateInto(block: Uint8Array, framing: DeflateFraming, target: Uint8Array): Promise<number> {
  let filled = 0;
  const read = (start?: number, end?: number): Promise<Uint8Array> => Promise.resolve(block.subarray(start, end));
  await inflateTo({ name: '', size: block.length, read }, framing, (chunk) => {
    const wanted = chunk.subarray(0, target.length - filled);
    target.set(wanted, filled);
    filled += wanted.length;
    return wanted.length === chunk.length;
  });
  return filled;
}

type ProgressOptions = Pick<ReadOptions, 'onProgress' | 'signal'>;

/**
 * What a compressed file holds. Each read inflates from the start, straight into its result, and keeps nothing; only a
 * reader that keeps coming back is served from a whole copy.
 * `size` is only the container's claim until `expect` has been called.
 */
export class InflatedFile implements InputFile {
  readonly name: string;
  size: number;
  readonly #source: InputFile;
  readonly #framing: DeflateFraming;
  readonly #watch: ProgressOptions;
  #expected = false;
  #reads = 0;
  #whole?: Uint8Array;

  constructor(source: InputFile, framing: DeflateFraming, size: number, progress: ProgressOptions) {
    this.name = source.name;
    this.size = size;
    this.#source = source;
    this.#framing = framing;
    this.#watch = progress;
  }

  /** Holds the stream to the size that a header declares. Where the container disagrees, it is counted first. */
  async expect(size: number): Promise<void> {
    checkLimit('bytes', size);
    checkInflatable(this.#source.size, size);
    if (this.size !== size) {
      const found = await this.#scan((_, at) => at <= size + SLACK_BYTES);
      if (found > size + SLACK_BYTES) throw overrun(size);
      if (found < size) throw cutOff(size, found);
      this.size = found;
    }
    this.#expected = true;
  }

  async read(start = 0, end?: number): Promise<Uint8Array> {
    if (++this.#reads > MAX_PASSES && !this.#expected) return (this.#whole ??= await this.#readAll()).slice(start, end);
    if (end === undefined && !this.#expected) return (await this.#readAll()).subarray(start);
    const stop = Math.min(end ?? Infinity, this.#expected ? this.size : this.#source.size * BEST_DEFLATE_RATIO);
    const bytes = new Uint8Array(Math.max(0, stop - start));
    // Reading on to the end of the stream is what verifies its checksum.
    const last = this.#expected && stop === this.size ? stop + SLACK_BYTES : stop;
    const found = await this.#scan((chunk, at) => {
      const wanted = chunk.subarray(Math.max(0, start - at), Math.max(0, stop - at));
      if (wanted.length > 0) bytes.set(wanted, Math.max(0, at - start));
      if (bytes.length > REPORTED_BYTES) this.#watch.onProgress?.(Math.min(1, at / stop));
      return at + chunk.length < last;
    });
    if (last > stop && found >= last) throw overrun(stop);
    return bytes.subarray(0, Math.max(0, found - start));
  }

  async #readAll(): Promise<Uint8Array> {
    const chunks: Uint8Array[] = [];
    this.size = await this.#scan((chunk, at, consumed) => {
      checkNotEndless(at + chunk.length, consumed);
      chunks.push(chunk);
      return true;
    });
    return joinBytes(chunks);
  }

  /** Returns the count of bytes seen. */
  async #scan(visit: (chunk: Uint8Array, at: number, consumed: number) => boolean): Promise<number> {
    let at = 0;
    await inflateTo(this.#source, this.#framing, (chunk, consumed) => {
      this.#watch.signal?.throwIfAborted();
      at += chunk.length;
      return visit(chunk, at - chunk.length, consumed);
    });
    return at;
  }
}

/** The file's contents if it is gzipped, else the file. */
export async function gunzipped(file: InputFile, progress: ProgressOptions): Promise<InputFile> {
  if (!isGzip(await file.read(0, 3))) return file;
  const trailer = await file.read(Math.max(0, file.size - 4), file.size);
  const claimed = trailer.length === 4 ? viewOf(trailer).getUint32(0, true) : 0;
  return new InflatedFile(file, 'gzip', Math.min(claimed, file.size * BEST_DEFLATE_RATIO), progress);
}

/** Refuses a file that is shorter than its header declares, or that inflates far past it. */
export async function requireSize(file: InputFile, size: number): Promise<void> {
  if (file instanceof InflatedFile) await file.expect(size);
  else if (file.size < size) throw cutOff(size, file.size);
}

/** The `length` bytes that a header declares at `start`, or else at the very end of the file. */
export async function dataAt(file: InputFile, start: number, length: number, atEnd = false): Promise<InputFile> {
  const offset = atEnd ? Math.max(start, file.size - length) : start;
  if (!Number.isSafeInteger(offset) || offset < 0) throw new InputError(`its data cannot start at byte ${offset}`);
  await requireSize(file, offset + length);
  return sliceFile(file, offset, length);
}

/** What follows a header, as a file whose size is certain. */
export async function restOf(file: InputFile, start: number): Promise<InputFile> {
  return file instanceof InflatedFile ? fileFromBytes(file.name, await file.read(start)) : sliceFile(file, start);
}
