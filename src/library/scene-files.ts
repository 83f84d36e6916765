// Tells scene files from volumes and from what lies beside them, alike for the page, the library and the command.
import { decodeText } from '../base/text.ts';
import { isZarrMetadata } from '../formats/zarr/paths.ts';
import { parseScene } from '../scene/parse.ts';
import type { SceneDraft } from '../scene/scene.ts';
import type { NamedBlob } from './host/file-set.ts';

/** Larger than any scene file, so a volume is never read to see whether it is one. */
export const MAX_SCENE_BYTES = 2 ** 24;
/** How much of a file `looksLikeScene` needs. */
export const SCENE_HEAD_BYTES = 256;

export const sceneOfVolume = (path: string): SceneDraft =>
  parseScene({ volumes: [{ source: { type: 'file', path, channels: 'all' } }] });

export const looksLikeScene = (name: string, head: Uint8Array): boolean =>
  !isZarrMetadata(name) && (/\.(jsonc?|json5)$/i.test(name) || /^\s*(\{\s*["/}]|\/[/*])/.test(decodeText(head)));

export const bytesIn = async (blob: Blob): Promise<Uint8Array> => new Uint8Array(await blob.arrayBuffer());

export async function jsonText({ name, blob }: NamedBlob): Promise<string | undefined> {
  const isJson = /\.jsonc?$/i.test(name) && !isZarrMetadata(name) && blob.size <= MAX_SCENE_BYTES;
  return isJson ? decodeText(await bytesIn(blob)) : undefined;
}

/** Scans come with .json files of their own, which are not scenes. */
export async function sceneAmong(files: readonly NamedBlob[]): Promise<NamedBlob | undefined> {
  for (const file of files.toSorted((a, b) => a.name.split('/').length - b.name.split('/').length)) {
    const text = await jsonText(file);
    if (text !== undefined && (files.length === 1 || /["'](volumes?|lights)["']\s*:/i.test(text))) return file;
  }
  return undefined;
}
