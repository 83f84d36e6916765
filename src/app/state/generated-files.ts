// Volumes made in the page, such as labels, become files only when the scene is saved or kept.
import type { FileSet, NamedBlob } from '../../library/host/file-set.ts';
import type { Volume } from '../../volume/grid.ts';
import type { State } from './store.ts';

type Encode = () => Promise<Uint8Array> | Uint8Array;

const encoders = new WeakMap<Volume, Encode>();

export function addGeneratedVolume(fileSet: FileSet, path: string, volume: Volume, encode: Encode): void {
  fileSet.volumes.set(path, volume);
  encoders.set(volume, encode);
}

/** Those that the scene names. */
export async function generatedFiles({ scene, fileSet }: State): Promise<NamedBlob[]> {
  const paths = scene.volumes.flatMap(({ source, labels }) => [source.type === 'file' && source.path, labels?.path]);
  const files: NamedBlob[] = [];
  for (const [name, volume] of fileSet.volumes) {
    const bytes = paths.includes(name) && (await encoders.get(volume)?.());
    if (bytes) files.push({ name, blob: new Blob([bytes as Uint8Array<ArrayBuffer>]) });
  }
  return files;
}
