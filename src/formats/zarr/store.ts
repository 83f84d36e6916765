// A Zarr store's keys, and the groups and arrays under them. A store at an address cannot be listed.
import { InputError, quote } from '../../base/errors.ts';
import type { InputFile } from '../format.ts';
import { checkLimit } from '../limits.ts';
import { naming } from '../naming.ts';
import { baseName, compareNames, folderOf } from '../paths.ts';
import { objectIn, parseMetadata, type Json } from './json.ts';
import { NODE_FILES } from './paths.ts';

export interface ZarrNode {
  /** Empty for the root, and else with a final slash. */
  readonly folder: string;
  readonly version: 2 | 3;
  readonly isArray: boolean;
  readonly metadata: Json;
  readonly attributes: Json;
}

export class ZarrStore {
  readonly #files: ReadonlyMap<string, InputFile>;
  readonly #documents = new Map<string, Json | undefined>();
  #version?: 2 | 3;

  /** `files` are those at hand under `root`; `fetch` is asked for any other key. */
  constructor(
    readonly root: string,
    files: readonly InputFile[],
    private readonly fetch?: (key: string) => Promise<InputFile | undefined>,
  ) {
    this.#files = new Map(files.map((file) => [file.name.slice(root.length), file]));
  }

  /** Whether its host can find its keys again once it has been read. An archive's are out of reach then. */
  get isReachable(): boolean {
    return this.fetch !== undefined;
  }

  async file(key: string): Promise<InputFile | undefined> {
    if (key.split(/[/\\]/).some((part) => part === '..' || part === ''))
      throw new InputError(`it names ${quote(key, 60)}, which is not inside it`);
    return this.#files.get(key) ?? this.fetch?.(key);
  }

  async #document(key: string): Promise<Json | undefined> {
    if (this.#documents.has(key)) return this.#documents.get(key);
    const file = await this.file(key);
    const document =
      file &&
      (await naming(file.name, async () => {
        checkLimit('headerBytes', file.size);
        return parseMetadata(await file.read());
      }));
    this.#documents.set(key, document);
    return document;
  }

  async node(folder: string): Promise<ZarrNode | undefined> {
    const newer = this.#version === 2 ? undefined : await this.#document(`${folder}zarr.json`);
    if (newer) {
      this.#version = 3;
      const isArray = newer.node_type === 'array';
      return { folder, version: 3, isArray, metadata: newer, attributes: objectIn(newer.attributes) };
    }
    if (this.#version === 3) return undefined;
    const array = await this.#document(`${folder}.zarray`);
    const attributes = await this.#document(`${folder}.zattrs`);
    const metadata = array ?? (attributes ? {} : await this.#document(`${folder}.zgroup`));
    if (!metadata) return undefined;
    this.#version = 2;
    return { folder, version: 2, isArray: array !== undefined, metadata, attributes: attributes ?? {} };
  }

  /** The nodes that are at hand, or else those that the root's consolidated metadata lists. */
  async descendants(root: ZarrNode): Promise<ZarrNode[]> {
    const nodeKeys = (keys: Iterable<string>) =>
      [...keys].filter((key) => key.includes('/') && NODE_FILES.includes(baseName(key)));
    let keys = nodeKeys(this.#files.keys());
    if (keys.length === 0) {
      const summary = root.version === 3 ? root.metadata.consolidated_metadata : await this.#document('.zmetadata');
      const entries = Object.entries(objectIn(objectIn(summary).metadata));
      for (const [key, document] of entries)
        this.#documents.set(root.version === 3 ? `${key}/zarr.json` : key, objectIn(document));
      keys = nodeKeys([...this.#documents].flatMap(([key, document]) => (document ? key : [])));
    }
    const folders = [...new Set(keys.map(folderOf))].sort(compareNames);
    checkLimit('arrays', folders.length);
    const nodes: ZarrNode[] = [];
    for (const folder of folders) nodes.push(...[await this.node(folder)].flatMap((node) => node ?? []));
    return nodes;
  }
}
