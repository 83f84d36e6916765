// CharLS, OpenJPEG and libjpeg-turbo, compiled to WebAssembly by the Cornerstone project, share one interface.
import { bytesOf, decodeValues, interleave } from './voxels.ts';

/** Gives little-endian samples of one or two bytes, as few as the stream's own precision needs. */
export type Decode = (packed: Uint8Array) => Uint8Array;

export interface WasmDecoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8Array;
  getFrameInfo(): { componentCount: number; bitsPerSample: number };
  /** Only JPEG-LS has this; 0 means that each component is a plane of its own. */
  getInterleaveMode?(): number;
  delete(): void;
}

export type CreateModule<Name extends string> = (settings: {
  wasmBinary: Uint8Array;
  print(): void;
  printErr(): void;
}) => Promise<Record<Name, new () => WasmDecoder>>;

/** The binary comes inside the script, as a data URL, so that Node, pages and workers all find it without a request. */
export function wasmCodec<Name extends string>(
  create: CreateModule<Name>,
  name: Name,
  url: string,
): () => Promise<Decode> {
  let loading: ReturnType<typeof create> | undefined;
  const binary = (): Uint8Array => Uint8Array.from(atob(url.slice(url.indexOf(',') + 1)), (byte) => byte.charCodeAt(0));
  return async () => {
    const module = await (loading ??= create({ wasmBinary: binary(), print() {}, printErr() {} }));
    return (packed) => {
      try {
        const decoder = new module[name]();
        decoder.getEncodedBuffer(packed.length).set(packed);
        decoder.decode();
        const bytes = planesTogether(decoder);
        decoder.delete();
        return bytes;
      } catch (fault) {
        // A module that has trapped may be in any state.
        loading = undefined;
        throw fault;
      }
    };
  };
}

function planesTogether(decoder: WasmDecoder): Uint8Array {
  const bytes = new Uint8Array(decoder.getDecodedBuffer());
  const { componentCount, bitsPerSample } = decoder.getFrameInfo();
  if (componentCount === 1 || decoder.getInterleaveMode?.() !== 0) return bytes;
  return bytesOf(interleave(decodeValues(bytes, bitsPerSample > 8 ? 'uint16' : 'uint8'), componentCount));
}
