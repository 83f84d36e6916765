// A snapshot as an address.
import { InputError } from '../../base/errors.ts';
import { readSnapshot, type Snapshot } from './snapshot.ts';

const LINK_VERSION = 1;
const MAX_LINK_BYTES = 2 ** 23;
/** Markdown's emphasis and dashes are made of signs that the data may end in too. */
const MAX_STRAY_SIGNS = 3;

/** The view is after the #, which browsers send to no server. */
export async function hashOf(snapshot: Snapshot): Promise<string> {
  const packed = new Blob([JSON.stringify(snapshot)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return `#v${LINK_VERSION}=${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
}

async function unpack(text: string, straySigns = MAX_STRAY_SIGNS): Promise<string> {
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (sign) => sign.charCodeAt(0));
    let total = 0;
    const bounded = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, next) {
        if ((total += chunk.length) > MAX_LINK_BYTES) throw new RangeError();
        next.enqueue(chunk);
      },
    });
    const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate')).pipeThrough(bounded);
    return await new Response(unpacked).text();
  } catch (fault) {
    if (straySigns > 0 && /[-_]$/.test(text)) return unpack(text.slice(0, -1), straySigns - 1);
    throw fault;
  }
}

/** The data ends at the first sign that cannot be part of it, since chat programs take the punctuation after a link. */
export async function readLink(hash: string): Promise<Snapshot> {
  const [, version, text = ''] = /^#v(\d+)=([\w-]*)/.exec(hash) ?? [];
  if (Number(version) > LINK_VERSION) throw new InputError('the link was made by a later version of Tyndall');
  try {
    return readSnapshot(await unpack(text));
  } catch (cause) {
    const reason = cause instanceof InputError ? `is not valid: ${cause.message}` : 'is damaged or was cut short';
    throw new InputError(`the link ${reason}`, { cause });
  }
}
