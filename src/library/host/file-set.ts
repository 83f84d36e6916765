import { InputError, quote } from '../../base/errors.ts';
import { baseName, folderOf, normalizePath } from '../../formats/paths.ts';
import { isZarrMetadata, NODE_FILES } from '../../formats/zarr/paths.ts';
import type { Volume } from '../../volume/grid.ts';
import { download, type Job } from './download.ts';
import type { RemoteStore } from './remote-store.ts';

export interface NamedBlob {
  /** A path with forward slashes. */
  readonly name: string;
  readonly blob: Blob;
}

export interface FileSetOptions {
  /** The address that the user gave, of a scene or a volume. What lies in its folder or below is in the set too. */
  readonly home?: URL;
  /** Asked before any other address is fetched. Left out, none is. */
  readonly permit?: (url: URL) => boolean | Promise<boolean>;
}

const DOWNLOADS_KEPT = 4;

const folded = (path: string): string => normalizePath(path.replaceAll('\\', '/')).toLowerCase();

/** The name by which a scene refers to the file at an address. */
export function nameOfUrl({ pathname }: URL): string {
  const name = baseName(pathname.replace(/\/$/, '')) || 'download';
  try {
    return decodeURIComponent(name);
  } catch {
    return name;
  }
}

/** Of a Zarr store, or of a group or array in one. It is a folder, which a server cannot be asked to list. */
const STORE_ADDRESS = /\.zarr(\/[^.]*)?$|\/$/i;

/** All that the user has given. The paths in a scene or a header reach this and nothing else. */
export class FileSet {
  /** By their path from the scene. A path holds several files where they were given together, with no folder. */
  readonly files = new Map<string, readonly NamedBlob[]>();
  /** Volumes that were made in memory. */
  readonly volumes = new Map<string, Volume>();
  readonly home?: URL;
  private readonly permit: FileSetOptions['permit'];
  private readonly downloads = new Map<string, Blob>();
  private readonly permitted = new Map<string, URL>();
  private readonly stores = new Map<string, RemoteStore>();

  constructor({ home, permit }: FileSetOptions = {}) {
    this.home = home;
    this.permit = permit;
  }

  add(files: readonly NamedBlob[]): this {
    for (const file of files) this.files.set(file.name, [file]);
    return this;
  }

  /** The file at a path, or the files of the folder there. None if it is not in the set. */
  async find(path: string, job: Job = {}): Promise<readonly NamedBlob[]> {
    const local = this.findLocal(path);
    const url = local.length === 0 ? this.addressOf(path) : undefined;
    if (!url) return local;
    await this.checkPermitted(url, path);
    for (const key of STORE_ADDRESS.test(url.pathname) ? NODE_FILES : []) {
      const metadata = await this.findInStore(path, key, job);
      if (metadata) return [metadata];
    }
    const blob = await this.fetch(url, job);
    return blob ? [{ name: path, blob }] : [];
  }

  /** A key of the Zarr store at the address that `find` was given. The files of a local one are all at hand. */
  async findInStore(path: string, key: string, { signal }: Job): Promise<NamedBlob | undefined> {
    const bytes = await (await this.storeAt(path))?.read(key, signal);
    const name = isZarrMetadata(path) ? folderOf(path) + key : `${path.replace(/\/$/, '')}/${key}`;
    return bytes && { name, blob: new Blob([bytes as BlobPart]) };
  }

  /** Undefined unless `find` has found the path at an address. */
  async storeAt(path: string): Promise<RemoteStore | undefined> {
    const url = this.permitted.get(path);
    if (!url) return undefined;
    const { RemoteStore } = await import('./remote-store.ts');
    if (!this.stores.has(path)) this.stores.set(path, new RemoteStore(url));
    return this.stores.get(path);
  }

  /** A pyramid of more bytes than this is streamed. At an address, that is as much as is soon downloaded. */
  streamingThreshold(path: string, mostLocalBytes: number): number {
    return this.findLocal(path).length > 0 ? mostLocalBytes : 2 ** 24;
  }

  /** By its path, then in any letter case, then by its name alone, since a drop loses the folders around a file. */
  findLocal(path: string): readonly NamedBlob[] {
    const exact = this.files.get(path);
    if (exact) return exact;
    const wanted = folded(path);
    const name = baseName(wanted);
    const entries = [...this.files].map(([key, files]) => ({ key: folded(key), files }));
    const matches = [
      (key: string) => key === wanted,
      (key: string) => wanted === '' || key.startsWith(`${wanted}/`),
      (key: string) => baseName(key) === name,
      (key: string) => `/${key}`.includes(`/${name}/`),
    ].map((test) => entries.filter(({ key }) => test(key)));
    // A name that two files share finds neither.
    if (matches[2].length > 1) matches[2] = [];
    return matches.find((found) => found.length > 0)?.flatMap(({ files }) => files) ?? [];
  }

  addressOf(path: string): URL | undefined {
    if (/^https?:\/\//i.test(path)) return URL.canParse(path) ? new URL(path) : undefined;
    if (!this.home) return undefined;
    if (path === nameOfUrl(this.home)) return this.home;
    const relative = path.split(/[/\\]/).map(encodeURIComponent).join('/');
    return URL.canParse(relative, this.home) ? new URL(relative, this.home) : undefined;
  }

  private async checkPermitted(url: URL, path: string): Promise<void> {
    const { home } = this;
    const isWithinHome = home && (url === home || url.href.startsWith(new URL('.', home).href));
    if (!isWithinHome && !(await this.permit?.(url)))
      throw new InputError(`${quote(path)} was not read, because it lies outside what was opened`);
    this.permitted.set(path, url);
  }

  private async fetch(url: URL, job: Job): Promise<Blob | undefined> {
    const blob = this.downloads.get(url.href) ?? (await download(url, job));
    if (!blob && url === this.home) throw new InputError(`${quote(url.href)} was not found (404)`);
    if (blob) this.downloads.set(url.href, blob);
    for (const old of [...this.downloads.keys()].slice(0, -DOWNLOADS_KEPT)) this.downloads.delete(old);
    return blob;
  }
}
