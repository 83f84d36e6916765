// Types for the packages that ship without their own.

declare module '@openpgp/seek-bzip' {
  interface Input {
    readByte(): number;
    read(target: Uint8Array, offset: number, length: number): number;
    eof(): boolean;
  }
  export function decode(input: Input, output: { writeByte(byte: number): void }, multistream: boolean): void;
}
