import binary from '@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasm?url&inline';
import create from '@cornerstonejs/codec-libjpeg-turbo-8bit/decodewasmjs';
import { wasmCodec } from '../wasm-codec.ts';

export const loadJpeg = wasmCodec(create, 'JPEGDecoder', binary);
