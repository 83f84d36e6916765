import { fileFromBlob } from '../../formats/format.ts';
import { keyReaderOf, withPyramids, type ChunkDecoder, type KeyReader } from '../../formats/zarr/chunk-source.ts';
import type { StreamedVolume } from '../../formats/zarr/stored-pyramid.ts';
import type { FileSource } from '../../scene/source.ts';
import type { Volume } from '../../volume/grid.ts';
import type { FileSet } from './file-set.ts';

/** Lets a volume's grids read their finer levels from its address, or from the files of its folder. */
export async function streamedFrom(
  fileSet: FileSet,
  source: FileSource,
  volume: StreamedVolume,
  decode: ChunkDecoder,
): Promise<Volume> {
  const files = new Map(fileSet.findLocal(source.path).map((file) => [file.name, file]));
  const store = files.size === 0 ? await fileSet.storeAt(source.path) : undefined;
  const folder = volume.storedPyramid?.folder ?? '';
  const inFolder = keyReaderOf((key) => {
    const file = files.get(folder + key);
    return file && fileFromBlob(file);
  });
  const read: KeyReader = store ? (key, signal, range) => store.read(key, signal, range) : inFolder;
  return withPyramids(volume, source, read, decode);
}
