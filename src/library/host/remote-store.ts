// The keys of a Zarr store at an address. A request that fails or stalls is made again.
import { joinBytes } from '../../formats/bytes.ts';
import { baseName, folderOf } from '../../formats/paths.ts';
import { isZarrMetadata } from '../../formats/zarr/paths.ts';
import type { ByteRange } from '../../formats/zarr/shards.ts';
import { bodyOf, discard, failure, request, TransientError } from './download.ts';

const RETRY_MILLISECONDS = [100, 200, 400, 800, 1600];
/** A server that has never answered is more likely misspelt or closed to this site than busy. */
const FIRST_RETRY_MILLISECONDS = [100, 400];
/** Without a byte. */
const STALL_MILLISECONDS = 20_000;
/** For so long, one proof that the store can still be read serves for every key that seems absent. */
const PROOF_MILLISECONDS = 1000;
/** Of the shards from a server that knows no ranges. */
const WHOLE_BYTES_KEPT = 2 ** 27;

/** A bucket that may not be listed forbids a key that it lacks, and the server of a web app answers with its page. */
const mayLackKey = ({ status, ok, headers }: Response): boolean =>
  status === 403 || (ok && /^text\/html/.test(headers.get('content-type') ?? ''));

function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const wake = () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
      resolve();
    };
    const timer = setTimeout(wake, milliseconds);
    signal?.addEventListener('abort', wake);
  });
}

const partOf = (bytes: Uint8Array, { start, length }: ByteRange): Uint8Array =>
  bytes.slice(start, start < 0 ? undefined : start + length);

export class RemoteStore {
  /** A metadata file that the server has given. */
  private known?: string;
  private proof?: { readonly at: number; readonly holds: Promise<void> };
  /** Whether the server takes a range from the end of a file; undefined until that is known. */
  private knowsSuffixes?: boolean;
  private readonly wholeFiles = new Map<string, Uint8Array>();

  constructor(private readonly address: URL) {}

  /** Undefined if the store has no such key. */
  async read(key: string, signal?: AbortSignal, range?: ByteRange): Promise<Uint8Array | undefined> {
    const waits = this.known ? RETRY_MILLISECONDS : FIRST_RETRY_MILLISECONDS;
    for (let attempt = 0; ; attempt++) {
      signal?.throwIfAborted();
      const whole = range && this.wholeFiles.get(key);
      if (whole) return partOf(whole, range);
      try {
        return await this.attempt(key, signal, range);
      } catch (fault) {
        if (!(fault instanceof TransientError) || attempt === waits.length) throw fault;
      }
      await sleep(waits[attempt], signal);
    }
  }

  private addressOf(key: string): URL {
    const url = new URL(this.address);
    const folder = isZarrMetadata(url.pathname) ? folderOf(url.pathname) : url.pathname.replace(/\/?$/, '/');
    url.pathname = folder + key.split('/').map(encodeURIComponent).join('/');
    return url;
  }

  private async attempt(key: string, cancelled?: AbortSignal, range?: ByteRange): Promise<Uint8Array | undefined> {
    const [url, ending] = [this.addressOf(key), new AbortController()];
    const { signal } = ending;
    const cancel = () => ending.abort(cancelled?.reason);
    let timer: ReturnType<typeof setTimeout> | undefined;
    const rearm = () => {
      clearTimeout(timer);
      timer = setTimeout(() => ending.abort(failure(url, 'its server stopped answering')), STALL_MILLISECONDS);
    };
    cancelled?.addEventListener('abort', cancel);
    rearm();
    try {
      const response = await (range ? this.requestRange(url, range, signal) : request(url, { signal }));
      if (response.status === 404 || mayLackKey(response)) {
        discard(response);
        return response.status === 404 ? undefined : void (await this.proveReadable(url));
      }
      const bytes = joinBytes(await bodyOf(url, response, signal, rearm));
      if (isZarrMetadata(baseName(key))) this.known ??= key;
      return range && response.status !== 206 ? partOf(this.keepWhole(key, bytes), range) : bytes;
    } finally {
      clearTimeout(timer);
      cancelled?.removeEventListener('abort', cancel);
    }
  }

  /** A range from the end needs the server's leave under CORS, and not every server knows it. Then the size tells. */
  private async requestRange(url: URL, { start, length }: ByteRange, signal: AbortSignal): Promise<Response> {
    const from = (first: number) =>
      request(url, { signal, headers: { range: `bytes=${first}-${first + length - 1}` } });
    if (start >= 0) return from(start);
    if (this.knowsSuffixes !== false) {
      const asking = request(url, { signal, headers: { range: `bytes=${start}` } });
      const response = await (this.knowsSuffixes ? asking : asking.catch(() => undefined));
      if (response?.status === 206) this.knowsSuffixes = true;
      if (response && ![400, 416, 501].includes(response.status)) return response;
      if (response) discard(response);
    }
    const head = await request(url, { signal, method: 'HEAD' });
    const size = Number(head.headers.get('content-length'));
    // An address that is signed for GET forbids HEAD.
    if (head.ok ? !size : [403, 405, 501].includes(head.status)) return request(url, { signal });
    if (!head.ok) return head;
    this.knowsSuffixes ??= false;
    return from(Math.max(0, size + start));
  }

  /** Once a token has expired or a login has lapsed, every key would seem absent, and so hold the fill value. */
  private proveReadable(wanted: URL): Promise<void> | undefined {
    if (!this.known) return undefined;
    if (this.proof && performance.now() - this.proof.at < PROOF_MILLISECONDS) return this.proof.holds;
    const signal = AbortSignal.timeout(STALL_MILLISECONDS);
    const holds = request(this.addressOf(this.known), { signal, cache: 'no-store' }).then(
      (response) => {
        discard(response);
        if (!response.ok || mayLackKey(response)) throw failure(wanted, 'its server no longer lets the store be read');
      },
      () => Promise.reject(failure(wanted, 'its server is out of reach')),
    );
    this.proof = { at: performance.now(), holds };
    return holds;
  }

  private keepWhole(key: string, bytes: Uint8Array): Uint8Array {
    let total = [...this.wholeFiles.values()].reduce((sum, { length }) => sum + length, bytes.length);
    for (const [oldest, { length }] of this.wholeFiles) {
      if (total <= WHOLE_BYTES_KEPT) break;
      this.wholeFiles.delete(oldest);
      total -= length;
    }
    this.wholeFiles.set(key, bytes);
    return bytes;
  }
}
