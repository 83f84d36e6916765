// The HDF5 library, compiled to WebAssembly by h5wasm. Each file gets an instance of its own, so that a damaged one
// cannot harm the next, and its memory is given back.
import { InputError, messageOf } from '../../base/errors.ts';
import { cutOff } from '../bytes.ts';
import { notLoaded, type InputFile } from '../format.ts';
import { checkGlobalHeap } from './global-heap.ts';

const PATH = '/volume';
/** A smaller file is read whole, which spares the library's many small reads. */
const LARGE_BYTES = 2 ** 25;
/** What the library may take besides room for values. A damaged list can make it allocate without end. */
const WORKING_BYTES = 2 ** 27;

export interface Metadata {
  /** The class of the type, as in H5T_class_t. */
  readonly type: number;
  /** Of one element, in bytes. */
  readonly size: number;
  readonly signed: boolean;
  /** Whether it is a string of variable length. */
  readonly vlen: boolean;
  readonly shape: number[] | null;
  readonly total_size: number;
  readonly chunks?: number[] | null;
  readonly array_type?: Metadata;
  readonly compound_type?: { readonly members: readonly Metadata[] };
  readonly virtual_sources?: readonly { readonly file_name: string }[];
}

interface FileNode {
  usedBytes: number;
  stream_ops: { read(stream: unknown, heap: Int8Array, at: number, length: number, position: number): number };
}

/** The part of h5wasm's low-level module that is used. */
export interface H5 {
  readonly FS: { create(path: string): FileNode };
  _malloc(bytes: number): number;
  _free(pointer: number): void;
  UTF8ToString(pointer: number): string;
  activate_throwing_error_handler(): void;
  open(path: string, mode: number, trackOrder: boolean, low: number, high: number): bigint;
  get_names(file: bigint, path: string, recursive: boolean): string[];
  get_type(file: bigint, path: string): number;
  get_symbolic_link(file: bigint, path: string): string | null;
  get_external_link(file: bigint, path: string): { filename?: string };
  get_attribute_names(file: bigint, path: string): string[];
  get_attribute_metadata(file: bigint, path: string, name: string): Metadata;
  get_attribute_data(file: bigint, path: string, name: string, pointer: bigint): void;
  get_dataset_metadata(file: bigint, path: string): Metadata;
  get_dataset_filters(file: bigint, path: string): { id: number; name: string }[];
  get_dataset_data(file: bigint, path: string, count: bigint[], start: bigint[], step: bigint[], pointer: bigint): void;
  get_attached_scales(file: bigint, path: string, dimension: number): string[];
}

/** The library reports its whole stack of calls. */
function refusalOf(fault: unknown): InputError {
  if (fault instanceof InputError) return fault;
  const report = messageOf(fault);
  const [, found, needed] = /truncated file: eof = (\d+).*stored_eof = (\d+)/.exec(report) ?? [];
  if (found) return cutOff(Number(needed), Number(found));
  if (/signature not found/.test(report)) return new InputError('it does not begin with an HDF5 header');
  if (/already open for write/.test(report))
    return new InputError('it is marked as open for writing; if nothing writes to it, run "h5clear -s" on it');
  if (/external (raw data )?file/.test(report))
    return new InputError('its data is in another file; join them with h5repack');
  const cause = [...report.matchAll(/#\d+: .*?\(\): ([ -~]*)/g)].at(-1)?.[1].slice(0, 100);
  return new InputError(`it is damaged${cause ? `: HDF5 says "${cause}"` : ''}`);
}

/** Shows `file` to the library at PATH, without a copy in its memory. */
async function mount(h5: H5, file: InputFile): Promise<void> {
  const whole = file.readSync && file.size > LARGE_BYTES ? undefined : await file.read();
  const bytesAt = (start: number, length: number): Uint8Array =>
    whole?.subarray(start, start + length) ?? file.readSync?.(start, start + length) ?? new Uint8Array();
  const node = h5.FS.create(PATH);
  node.usedBytes = whole?.length ?? file.size;
  node.stream_ops = {
    ...node.stream_ops,
    read(_, heap, at, length, position) {
      const bytes = bytesAt(position, length);
      checkGlobalHeap(bytes, (heapBytes) => bytesAt(position, heapBytes));
      new Uint8Array(heap.buffer).set(bytes, at);
      return bytes.length;
    },
  };
}

export class Hdf5File {
  #h5!: H5;
  #id = 0n;
  #heap: Uint8Array = new Uint8Array();
  #allowedBytes = WORKING_BYTES;

  static async open(source: InputFile): Promise<Hdf5File> {
    // The package offers only one shared instance, so its factory is taken by its path.
    const { default: create } = await import('../../../node_modules/h5wasm/dist/esm/hdf5_util.js').catch(notLoaded);
    const file = new Hdf5File();
    const settings = { noInitialRun: true, print() {}, printErr() {} };
    Object.defineProperty(settings, 'HEAPU8', { set: (heap: Uint8Array) => file.#adopt(heap) });
    file.#h5 = await create(settings).catch(notLoaded);
    await mount(file.#h5, source);
    file.#h5.activate_throwing_error_handler();
    file.#id = file.call((h5) => h5.open(PATH, 0, false, -1, -1));
    return file;
  }

  /** Emscripten hands over each new view of the memory, and asks for its length before it lets the memory grow again. */
  #adopt(heap: Uint8Array): void {
    const length = (): number => {
      if (heap.byteLength <= this.#allowedBytes) return heap.byteLength;
      throw new InputError('it is damaged, or has too many small parts: reading them takes too much memory');
    };
    this.#heap = Object.defineProperty(heap, 'length', { get: length });
  }

  call<T>(work: (h5: H5, file: bigint) => T): T {
    try {
      return work(this.#h5, this.#id);
    } catch (fault) {
      throw refusalOf(fault);
    }
  }

  /** Lends `fill` some of the library's memory, and copies what it wrote there to `target`. */
  copyOut(target: Uint8Array, fill: (h5: H5, file: bigint, pointer: bigint) => void, chunkBytes = 0): Uint8Array {
    // Inflating a chunk doubles a buffer until it is large enough, and each filter makes a copy.
    this.#allowedBytes = Math.max(this.#allowedBytes, WORKING_BYTES + 2 * target.length + 8 * chunkBytes);
    return this.call((h5, file) => {
      const pointer = target.length < 2 ** 31 ? h5._malloc(target.length + 1) : 0;
      if (!pointer) throw new InputError('there is not enough memory for its chunks');
      // The library leaves alone what was never written, if the dataset asks for no fill.
      this.#heap.fill(0, pointer, pointer + target.length);
      fill(h5, file, BigInt(pointer));
      target.set(this.#heap.subarray(pointer, pointer + target.length));
      h5._free(pointer);
      return target;
    });
  }
}
