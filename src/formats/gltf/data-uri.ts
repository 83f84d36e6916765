import { InputError } from '../../base/errors.ts';

/** What messages call a glTF file that a scene holds in place of its path. */
export const EMBEDDED_NAME = 'an embedded mesh';

export function bytesOfUri(uri: string): Uint8Array<ArrayBuffer> {
  let text: string;
  try {
    text = atob(uri.slice(uri.indexOf(',') + 1));
  } catch (cause) {
    throw new InputError("a glTF's data URI is damaged, or is not base64", { cause });
  }
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
