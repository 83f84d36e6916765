import { InputError, quote } from '../../base/errors.ts';
import { checkLimit } from '../../formats/limits.ts';

export interface Job {
  readonly signal?: AbortSignal;
  /** The fraction is undefined while it cannot be told. */
  readonly onProgress?: (label: string, fraction?: number) => void;
}

/** A bucket that may not be listed forbids a key that it lacks, and the server of a web app answers with its page. */
export const lacksKey = ({ status, ok, headers }: Response): boolean =>
  status === 403 || status === 404 || (ok && /^text\/html/.test(headers.get('content-type') ?? ''));

/** Undefined if the server has no such file. */
export async function download(
  url: URL,
  { signal, onProgress }: Job,
  isAbsent = ({ status }: Response) => status === 404,
): Promise<Blob | undefined> {
  const failure = (cause: string) => new InputError(`${quote(url.href)} could not be fetched: ${cause}`);
  const failing = (cause: string) => (): never => {
    signal?.throwIfAborted();
    throw failure(cause);
  };
  const label = `Downloading from ${url.host || 'memory'}`;
  onProgress?.(label);
  const response = await fetch(url, { signal, referrerPolicy: 'no-referrer' }).catch(
    failing('its server is out of reach, or does not let other sites read it (CORS)'),
  );
  if (isAbsent(response)) return void response.body?.cancel().catch(() => undefined);
  if (!response.ok || !response.body) throw failure(`the server answered ${response.status}`);

  const total = Number(response.headers.get('content-length'));
  const reader = response.body.getReader();
  const parts: Uint8Array<ArrayBuffer>[] = [];
  try {
    for (let received = 0; ;) {
      checkLimit('bytes', Math.max(total, received));
      const { value } = await reader.read().catch(failing('the connection broke off'));
      if (!value) return new Blob(parts);
      parts.push(value);
      received += value.length;
      onProgress?.(label, total >= received ? received / total : undefined);
    }
  } catch (fault) {
    reader.cancel().catch(() => undefined);
    throw fault;
  }
}
