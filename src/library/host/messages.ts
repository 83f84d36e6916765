// What the page and its worker say to each other.
import { InputError, messageOf } from '../../base/errors.ts';
import { MissingFileError, RawShapeNeededError, type ReadOptions } from '../../formats/format.ts';
import type { ArrayMetadata } from '../../formats/zarr/metadata.ts';
import type { BuiltInSource } from '../../scene/source.ts';
import type { NamedBlob } from './file-set.ts';

export type WorkerRequest =
  | { readonly kind: 'volume'; readonly files: readonly NamedBlob[]; readonly source: ReadOptions }
  | { readonly kind: 'chunk'; readonly array: ArrayMetadata; readonly name: string; readonly bytes: Uint8Array }
  | { readonly kind: 'image'; readonly file: NamedBlob }
  | { readonly kind: 'mesh'; readonly file: NamedBlob }
  | { readonly kind: 'camera'; readonly file: NamedBlob; readonly name?: string }
  | { readonly kind: 'generate'; readonly source: BuiltInSource };

/** A worker cannot tell an iPad from a Mac, so each request brings the device's budget for decoded data. */
export type ToWorker =
  | (WorkerRequest & { readonly mostBytes: number })
  | { readonly kind: 'companion'; readonly id: number; readonly file?: NamedBlob };

export type FromWorker =
  | { readonly kind: 'progress'; readonly fraction: number }
  | { readonly kind: 'companion'; readonly id: number; readonly path: string; readonly exact?: boolean }
  | { readonly kind: 'done'; readonly result: unknown }
  | { readonly kind: 'failed'; readonly fault: PackedFault };

/** An error loses its class on the way between threads. */
interface PackedFault {
  readonly message: string;
  readonly input: boolean;
  readonly wanted?: string;
  readonly bytes?: number;
}

export const packFault = (fault: unknown): PackedFault => ({
  message: messageOf(fault),
  input: fault instanceof InputError,
  wanted: fault instanceof MissingFileError ? fault.wanted : undefined,
  bytes: fault instanceof RawShapeNeededError ? fault.bytes : undefined,
});

export function unpackFault({ message, input, wanted, bytes }: PackedFault): Error {
  if (wanted !== undefined) return Object.assign(new MissingFileError(wanted), { message });
  if (bytes !== undefined) return Object.assign(new RawShapeNeededError(bytes, ''), { message });
  return input ? new InputError(message) : new Error(message);
}

/** The memory behind the typed arrays of a volume, an image or a mesh, each once. */
export function buffersIn(value: unknown, found = new Set<ArrayBufferLike>()): Set<ArrayBufferLike> {
  if (ArrayBuffer.isView(value)) found.add(value.buffer);
  else if (typeof value === 'object' && value) for (const child of Object.values(value)) buffersIn(child, found);
  return found;
}
