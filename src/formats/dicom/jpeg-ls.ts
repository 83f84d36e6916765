import binary from '@cornerstonejs/codec-charls/decodewasm?url&inline';
import create from '@cornerstonejs/codec-charls/decodewasmjs';
import { wasmCodec } from '../wasm-codec.ts';

export const loadJpegLs = wasmCodec(create, 'JpegLSDecoder', binary);
