import { InputError } from '../base/errors.ts';
import type { Vec3 } from '../base/vector.ts';
import { cutOff, viewOf } from './bytes.ts';
import type { InputFile } from './format.ts';

export const damaged = (cause: string): InputError => new InputError(`it is damaged: ${cause}`);

const utf8 = new TextDecoder();

/** Reads little-endian fields one after another, and refuses to run past the end. */
export class ByteReader {
  bytes: Uint8Array;
  view: DataView;
  at = 0;

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
    this.view = viewOf(bytes);
  }

  /** Steps over `count` bytes and returns where in `bytes` they start. */
  take(count: number): number {
    const start = this.at;
    if (!(count >= 0 && start + count <= this.bytes.length))
      throw new InputError('it is cut off or damaged: a field runs past the end of the data');
    this.at += count;
    return start;
  }

  slice(count: number): Uint8Array {
    return this.bytes.subarray(this.take(count), this.at);
  }

  u8(): number {
    return this.bytes[this.take(1)];
  }

  u16(): number {
    return this.view.getUint16(this.take(2), true);
  }

  u32(): number {
    return this.view.getUint32(this.take(4), true);
  }

  i32(): number {
    return this.view.getInt32(this.take(4), true);
  }

  /** Exact up to 2⁵³. */
  i64(): number {
    return this.u32() + this.i32() * 2 ** 32;
  }

  f32(): number {
    return this.view.getFloat32(this.take(4), true);
  }

  f64(): number {
    return this.view.getFloat64(this.take(8), true);
  }

  vector(type: 'i32' | 'f32' | 'f64'): Vec3 {
    return [this[type](), this[type](), this[type]()];
  }

  text(count: number): string {
    return utf8.decode(this.slice(count));
  }

  /** Text up to the next `terminator` byte, which is stepped over too. */
  textUntil(terminator: number): string {
    const text = this.text(this.bytes.indexOf(terminator, this.at) - this.at);
    this.take(1);
    return text;
  }
}

const WINDOW_BYTES = 2 ** 22;

interface Window {
  readonly start: number;
  readonly end: number;
  readonly bytes: Promise<Uint8Array>;
}

/** A ByteReader over a window that slides along a file, so that a large file is never in memory whole. */
export class FileCursor extends ByteReader {
  readonly file: InputFile;
  private windowStart = 0;
  private ahead: Window | undefined;
  private readonly onMove?: (position: number) => void;

  constructor(file: InputFile, onMove?: (position: number) => void) {
    super(new Uint8Array());
    this.file = file;
    this.onMove = onMove;
  }

  get position(): number {
    return this.windowStart + this.at;
  }

  get remaining(): number {
    return this.file.size - this.position;
  }

  seek(position: number): void {
    if (position < 0) throw damaged('it holds a negative offset');
    if (position > this.file.size) throw cutOff(position, this.file.size);
    this.at = position - this.windowStart;
  }

  /** Whether `load(count)` has work to do. Inner loops ask first, since even an idle await is slow. */
  lacks(count: number): boolean {
    return this.at < 0 || this.at + Math.min(count, this.remaining) > this.bytes.length;
  }

  /** Brings the next `count` bytes, or all that are left, into the window. */
  async load(count: number): Promise<void> {
    if (!this.lacks(count)) return;
    const start = this.position;
    this.onMove?.(start);
    const { ahead } = this;
    const isAhead = ahead && start >= ahead.start && Math.min(start + count, this.file.size) <= ahead.end;
    const window = isAhead ? ahead : this.request(start, Math.max(count, WINDOW_BYTES));
    // Once reading runs straight on, the next window is fetched while this one is decoded.
    const runsOn = start > 0 && start <= this.windowStart + this.bytes.length && count <= WINDOW_BYTES / 4;
    this.ahead = runsOn && window.end < this.file.size ? this.request(window.end - count, WINDOW_BYTES) : undefined;
    this.bytes = await window.bytes;
    this.view = viewOf(this.bytes);
    this.windowStart = window.start;
    this.at = start - window.start;
  }

  private request(start: number, length: number): Window {
    const end = Math.min(this.file.size, start + length);
    const bytes = this.file.read(start, end);
    // A window that is never used must not end the program if it fails.
    bytes.catch(() => undefined);
    return { start, end, bytes };
  }
}
