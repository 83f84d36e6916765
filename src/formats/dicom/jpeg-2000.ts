import binary from '@cornerstonejs/codec-openjpeg/decodewasm?url&inline';
import create from '@cornerstonejs/codec-openjpeg/decodewasmjs';
import { wasmCodec } from '../wasm-codec.ts';

export const loadJpeg2000 = wasmCodec(create, 'J2KDecoder', binary);
