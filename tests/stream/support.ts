// Loads generated pyramids as a host does, but streams however small they are.
import { fileFromBytes } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { decodeChunk } from '../../src/formats/zarr/array.ts';
import { keyReaderOf, withPyramids } from '../../src/formats/zarr/chunk-source.ts';
import { halvings, pyramidOf } from '../support/pyramid.ts';

/** `options.resolution` reads one level whole instead. `read` replaces the reader of the finer levels' keys. */
export async function openPyramid(pyramid, options = {}, read = undefined) {
  const find = async (key) => pyramid.sizeOf(key) && fileFromBytes(`a.zarr/${key}`, pyramid.read(key));
  const volume = await readVolume([await find(pyramid.metadata[0])], { ...options, streamAbove: 0, companion: find });
  return withPyramids(volume, options, read ?? keyReaderOf(find), decodeChunk);
}

/** From −1.5 to 1.5. */
export function gyroid(x, y, z, period) {
  const k = (2 * Math.PI) / period;
  return Math.sin(k * x) * Math.cos(k * y) + Math.sin(k * y) * Math.cos(k * z) + Math.sin(k * z) * Math.cos(k * x);
}

export const largestDifference = (a, b) => a.reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);
export const meanDifference = (a, b) => a.reduce((sum, x, i) => sum + Math.abs(x - b[i]), 0) / a.length;

/** Its finest level is bright and the others are dim, so that a picture tells which it shows. */
export const BRIGHT = 240;
export const DIM = 60;
export const twoToned = (side, levels, rest = {}) =>
  pyramidOf({
    ...{ size: [side, side, side], factors: halvings(levels), type: 'uint8', chunk: [64, 64, 64] },
    fillRow: (row, xs, y, z, { level, time }) => row.fill(level === 0 ? BRIGHT - 40 * time : DIM),
    ...rest,
  });

/** Looks at a thin slab around `centre`, `height` voxels high. A pixel is the value there over 255. */
export const closeUp = (path, [x, y, z], { height = 8, render = {} } = {}) => ({
  camera: { type: 'orthographic', position: [x, y, z + 5000], target: [x, y, z], height },
  volumes: [
    {
      source: { type: 'file', path },
      transferFunction: { color: [[0, 1, 1, 1]], opacity: [0, 1].map((end) => [255 * end, end]) },
    },
  ],
  clip: { box: { min: [-1e5, -1e5, z - 2], max: [1e5, 1e5, z + 2] } },
  render: {
    mode: 'mip',
    width: 16,
    height: 16,
    samples: 2,
    background: 0,
    visualization: { window: [0, 255] },
    ...render,
  },
});
