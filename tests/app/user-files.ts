// Small files of each kind that a user drops.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { glb, square } from '../support/gltf.ts';
import { writeVdb } from '../support/vdb-writer.ts';

export const vdbOf = (values, name = 'density') =>
  writeVdb({ name, slots: [0, 1].map((index) => ({ index, values, maskByte: 255 })) });

export const hdrOf = (red) =>
  Buffer.concat([
    Buffer.from('#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 1 +X 2\n'),
    Buffer.from([red, 40, 40, 129, red, 40, 40, 129]),
  ]);

export const MESH = glb([square(4)]);

export const CAMERA = JSON.stringify({
  asset: { version: '2.0' },
  cameras: [{ type: 'perspective', perspective: { yfov: 0.5, znear: 0.1 } }],
  nodes: [{ camera: 0, translation: [4, 4, 60] }],
  scenes: [{ nodes: [0] }],
});

/** Of several series, by their names alone. */
export const SLICES = Object.fromEntries(
  Object.entries(unzipSync(readFileSync(join(import.meta.dirname, '../fixtures/volumes/dicom-series.zip')))).map(
    ([name, bytes]) => [name.replace('scan/', ''), bytes],
  ),
);
