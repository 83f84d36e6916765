// Types for the packages that ship without their own.

declare module '@openpgp/seek-bzip' {
  interface Input {
    readByte(): number;
    read(target: Uint8Array, offset: number, length: number): number;
    eof(): boolean;
  }
  export function decode(input: Input, output: { writeByte(byte: number): void }, multistream: boolean): void;
}

declare module 'jpeg-lossless-decoder-js' {
  export class Decoder {
    /** The row reached, and the count of rows. */
    yLoc: number;
    yDim: number;
    decode(buffer: ArrayBuffer, offset: number, length: number): Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>;
  }
}

declare module '@cornerstonejs/codec-charls/decodewasmjs' {
  const create: import('./wasm-codec.ts').CreateModule<'JpegLSDecoder'>;
  export default create;
}

declare module '@cornerstonejs/codec-openjpeg/decodewasmjs' {
  const create: import('./wasm-codec.ts').CreateModule<'J2KDecoder'>;
  export default create;
}

declare module '@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs' {
  const create: import('./wasm-codec.ts').CreateModule<'JPEGDecoder'>;
  export default create;
}

declare module '*/decodewasm?url&inline' {
  const dataUrl: string;
  export default dataUrl;
}

declare module '*/hdf5_util.js' {
  export default function create(settings: object): Promise<import('./hdf5/library.ts').H5>;
}
