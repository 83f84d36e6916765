import { gzipSync } from 'fflate';
import type { Vec3 } from '../../base/vector.ts';
import type { DenseGrid } from '../../volume/grid.ts';
import { joinBytes } from '../bytes.ts';
import { bytesOf, LPS_TO_RAS, scaleWorld, typeOfValues } from '../voxels.ts';

const TYPE_NAMES: Partial<Record<string, string>> = { float32: 'float', float64: 'double' };

/** A gzip-encoded .nrrd file. A patient's space is written as LPS, which is what ITK and Slicer write. */
export function encodeNrrd(grid: DenseGrid, { anatomical }: { anatomical: boolean }): Uint8Array<ArrayBuffer> {
  const { slope, intercept } = grid;
  // NRRD has no field for a rescale.
  const values =
    slope === 1 && intercept === 0 ? grid.values : new Float32Array(grid.values).map((v) => v * slope + intercept);
  const { origin, axes } = anatomical ? scaleWorld(grid.indexToWorld, LPS_TO_RAS) : grid.indexToWorld;
  const vector = (v: Vec3): string => `(${v.join(',')})`;
  const type = typeOfValues(values);
  const lines = [
    'NRRD0004',
    `type: ${TYPE_NAMES[type] ?? type}`,
    'dimension: 3',
    anatomical ? 'space: left-posterior-superior' : 'space dimension: 3',
    `sizes: ${grid.size.join(' ')}`,
    `space directions: ${axes.map(vector).join(' ')}`,
    'kinds: domain domain domain',
    'endian: little',
    'encoding: gzip',
    `space origin: ${vector(origin)}`,
  ];
  return joinBytes([
    new TextEncoder().encode(`${lines.join('\n')}\n\n`),
    gzipSync(bytesOf(values), { level: 3, mtime: 0 }),
  ]);
}
