import { el } from '../dom.ts';

export function pickFiles(accept = '', { folder = false } = {}): Promise<File[]> {
  return new Promise((resolve) => {
    const input = el('input', { type: 'file', multiple: true, accept, webkitdirectory: folder });
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
    input.click();
  });
}

export function download(name: string, data: Blob | Uint8Array | string): void {
  const href = URL.createObjectURL(new Blob([data as BlobPart]));
  el('a', { href, download: name }).click();
  // The browser may still be asking where to save it.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A scene's name as the start of a file's. */
export const fileStem = (name: string): string =>
  name
    .replace(/(\.[a-z]\w{0,4}){1,2}$/i, '')
    .replace(/[^\p{L}\p{N}_]+/gu, '-')
    .replace(/^-|[-_]+$/g, '')
    .slice(0, 80)
    .toLowerCase() || 'tyndall';
