import { gunzipSync } from 'fflate';
import type { DenseGrid, Volume } from '../../../volume/grid.ts';

type ArrayType = new (buffer: ArrayBufferLike) => DenseGrid['values'];

/**
 * A volume of labels that shrinks to its compressed voxels when nothing uses it. Undo keeps every version of the
 * labels, and each is as large as the scan.
 */
export function packedVolume(labels: DenseGrid, anatomical: boolean): Volume {
  const { values, ...placing } = labels;
  const type = values.constructor as ArrayType;
  let unpacked = new WeakRef(labels);
  let stored: DenseGrid | Uint8Array = labels;
  void compress(values).then(
    (bytes) => (stored = bytes),
    () => undefined,
  );
  return {
    format: 'nrrd',
    notes: [],
    timePoints: 1,
    anatomical,
    get grids() {
      if (!(stored instanceof Uint8Array)) return [stored];
      const grid = unpacked.deref() ?? { ...placing, values: new type(gunzipSync(stored).buffer) };
      unpacked = new WeakRef(grid);
      return [grid];
    },
  };
}

async function compress(values: DenseGrid['values']): Promise<Uint8Array> {
  const stream = new Blob([values as Uint8Array<ArrayBuffer>]).stream().pipeThrough(new CompressionStream('gzip'));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}
