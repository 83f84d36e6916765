// Loads generated pyramids as a host does, but streams however small they are.
import { fileFromBytes } from '../../src/formats/format.ts';
import { readVolume } from '../../src/formats/registry.ts';
import { decodeChunk } from '../../src/formats/zarr/array.ts';
import { keyReaderOf, withPyramids } from '../../src/formats/zarr/chunk-source.ts';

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
