import { InputError, quote } from '../../base/errors.ts';
import { checkLimit } from '../../formats/limits.ts';

export interface Job {
  readonly signal?: AbortSignal;
  /** The fraction is undefined while it cannot be told. */
  readonly onProgress?: (label: string, fraction?: number) => void;
}

/** Another try may succeed. */
export class TransientError extends InputError {}

/** The response, once its headers have come. */
export function request(url: URL, init: RequestInit): Promise<Response> {
  return fetch(url, { ...init, referrerPolicy: 'no-referrer' }).catch(() => {
    init.signal?.throwIfAborted();
    throw failure(url, 'its server is out of reach, or does not let other sites read it (CORS)');
  });
}

export const failure = (url: URL, cause: string, isTransient = true): InputError =>
  new (isTransient ? TransientError : InputError)(`${quote(url.href)} could not be fetched: ${cause}`);

export const discard = ({ body }: Response): undefined => void body?.cancel().catch(() => undefined);

/** In the parts that it came in. `onProgress` has no fraction while that cannot be told. */
export async function bodyOf(
  url: URL,
  response: Response,
  signal: AbortSignal | undefined,
  onProgress: (fraction?: number) => void,
): Promise<Uint8Array<ArrayBuffer>[]> {
  const { ok, status, headers, body } = response;
  if (!ok || !body) {
    discard(response);
    throw failure(url, `the server answered ${status}`, status >= 500 || status === 408 || status === 429);
  }
  const total = Number(headers.get('content-length'));
  const reader = body.getReader();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  try {
    for (let received = 0; ;) {
      checkLimit('bytes', Math.max(total, received));
      const { value } = await reader.read().catch(() => {
        signal?.throwIfAborted();
        throw failure(url, 'the connection broke off');
      });
      if (!value) return parts;
      parts.push(value);
      received += value.length;
      onProgress(total >= received ? received / total : undefined);
    }
  } catch (fault) {
    reader.cancel().catch(() => undefined);
    throw fault;
  }
}

/** Undefined if the server has no such file. */
export async function download(url: URL, { signal, onProgress }: Job): Promise<Blob | undefined> {
  const label = `Downloading from ${url.host || 'memory'}`;
  onProgress?.(label);
  const response = await request(url, { signal });
  if (response.status === 404) return discard(response);
  return new Blob(await bodyOf(url, response, signal, (fraction) => onProgress?.(label, fraction)));
}
