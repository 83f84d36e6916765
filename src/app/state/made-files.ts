// Volumes made in the page, such as labels, become files only when the scene is saved or kept.
import type { Offer, OfferedFile } from '../../library/host/offer.ts';
import type { Volume } from '../../volume/grid.ts';
import type { State } from './store.ts';

type Encode = () => Promise<Uint8Array> | Uint8Array;

const encoders = new WeakMap<Volume, Encode>();

export function offerMade(offer: Offer, path: string, volume: Volume, encode: Encode): void {
  offer.volumes.set(path, volume);
  encoders.set(volume, encode);
}

/** Those that the scene names. */
export async function madeFiles({ scene, offer }: State): Promise<OfferedFile[]> {
  const paths = scene.volumes.flatMap(({ source, labels }) => [source.type === 'file' && source.path, labels?.path]);
  const files: OfferedFile[] = [];
  for (const [name, volume] of offer.volumes) {
    const bytes = paths.includes(name) && (await encoders.get(volume)?.());
    if (bytes) files.push({ name, blob: new Blob([bytes as Uint8Array<ArrayBuffer>]) });
  }
  return files;
}
