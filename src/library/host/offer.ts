import { InputError, quote } from '../../base/errors.ts';
import { baseName, normalizePath } from '../../formats/paths.ts';
import type { Volume } from '../../volume/grid.ts';
import { download, type Job } from './download.ts';

export interface OfferedFile {
  /** A path with forward slashes. */
  readonly name: string;
  readonly blob: Blob;
}

export interface OfferOptions {
  /** The address that the user gave, of a scene or a volume. What lies in its folder or below is on offer too. */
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

/** All that the user has offered. The paths in a scene or a header reach this and nothing else. */
export class Offer {
  /** By their path from the scene. A path holds several files where they were offered together, with no folder. */
  readonly files = new Map<string, readonly OfferedFile[]>();
  /** Volumes that were made in memory. */
  readonly volumes = new Map<string, Volume>();
  readonly home?: URL;
  private readonly permit: OfferOptions['permit'];
  private readonly downloads = new Map<string, Blob>();

  constructor({ home, permit }: OfferOptions = {}) {
    this.home = home;
    this.permit = permit;
  }

  add(files: readonly OfferedFile[]): this {
    for (const file of files) this.files.set(file.name, [file]);
    return this;
  }

  /** The file at a path, or the files of the folder there. None if it is not on offer. */
  async find(path: string, job: Job = {}): Promise<readonly OfferedFile[]> {
    const local = this.findLocal(path);
    const url = local.length === 0 ? this.addressOf(path) : undefined;
    const blob = url && (await this.fetch(url, path, job));
    return blob ? [{ name: path, blob }] : local;
  }

  /** By its path, then in any letter case, then by its name alone, since a drop loses the folders around a file. */
  findLocal(path: string): readonly OfferedFile[] {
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

  private async fetch(url: URL, path: string, job: Job): Promise<Blob | undefined> {
    const { home } = this;
    const offered = home && (url === home || url.href.startsWith(new URL('.', home).href));
    if (!offered && !(await this.permit?.(url)))
      throw new InputError(`${quote(path)} was not read, because it lies outside what was opened`);
    const blob = this.downloads.get(url.href) ?? (await download(url, job));
    if (!blob && url === home) throw new InputError(`${quote(url.href)} was not found (404)`);
    if (blob) this.downloads.set(url.href, blob);
    for (const old of [...this.downloads.keys()].slice(0, -DOWNLOADS_KEPT)) this.downloads.delete(old);
    return blob;
  }
}
