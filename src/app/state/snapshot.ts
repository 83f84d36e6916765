// A view written down, for a link or for the next load of the page. Later versions must go on reading these.
import { InputError } from '../../base/errors.ts';
import { parseScene } from '../../scene/parse.ts';
import type { SceneDraft } from '../../scene/scene.ts';
import { isRecord } from './edits.ts';
import type { State } from './store.ts';

export interface Snapshot {
  readonly scene: SceneDraft;
  readonly name: string;
  readonly frame?: number;
  /** The address from which the scene's paths start, if it came from one. */
  readonly home?: URL;
}

const LINK_VERSION = 1;
const MAX_LINK_BYTES = 2 ** 23;

export const writeSnapshot = ({ scene, name, frame, fileSet }: State): string =>
  JSON.stringify({ scene, name, frame, home: fileSet.home?.href });

export function readSnapshot(text: string): Snapshot {
  const data: unknown = JSON.parse(text);
  const { scene, name, frame, home } = isRecord(data) ? data : ({} as Record<string, unknown>);
  return {
    scene: parseScene(scene),
    name: typeof name === 'string' ? name : 'Scene',
    frame: Number.isInteger(frame) ? Number(frame) : undefined,
    home: typeof home === 'string' && /^https?:/.test(home) ? new URL(home) : undefined,
  };
}

/** The view is after the #, which browsers send to no server. */
export async function linkTo(state: State): Promise<string> {
  const packed = new Blob([writeSnapshot(state)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  const text = base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
  return `${location.origin}${location.pathname}#v${LINK_VERSION}=${text}`;
}

export const isLink = (hash: string): boolean => /^#v\d+=/.test(hash);

export async function readLink(hash: string): Promise<Snapshot> {
  const [version, text] = hash.slice(2).split('=');
  if (Number(version) > LINK_VERSION) throw new InputError('the link was made by a later version of Tyndall');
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
    return readSnapshot(await new Response(unpacked).text());
  } catch (cause) {
    const reason = cause instanceof InputError ? `is not valid: ${cause.message}` : 'is damaged or was cut short';
    throw new InputError(`the link ${reason}`, { cause });
  }
}
