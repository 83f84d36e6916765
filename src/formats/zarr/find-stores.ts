// Picks the Zarr stores out of a set of files. Their reader is loaded only when one is read.
import { groupBy } from '../../base/group-by.ts';
import type { InputFile, ReadOptions, Series } from '../format.ts';
import { naming } from '../naming.ts';
import { baseName, commonFolder, compareNames, folderOf } from '../paths.ts';
import { isZarrMetadata } from './paths.ts';

/** The outermost of `nodes` that holds the file. */
function storeOf({ name }: InputFile, nodes: ReadonlySet<string>): string | undefined {
  for (let end = 0; ; end = name.indexOf('/', end) + 1) {
    if (nodes.has(name.slice(0, end))) return name.slice(0, end);
    if (!name.includes('/', end)) return undefined;
  }
}

/** `companion` is asked for the keys that are not among `files`; an archive has no others. */
export function findStores(
  files: readonly InputFile[],
  companion?: ReadOptions['companion'],
): { stores: Omit<Series, 'slices'>[]; others: readonly InputFile[] } {
  const nodes = new Set(files.flatMap(({ name }) => (isZarrMetadata(name) ? [folderOf(name)] : [])));
  if (nodes.size === 0) return { stores: [], others: files };
  const members = groupBy(files, (file) => storeOf(file, nodes));
  const root = commonFolder(files.map(({ name }) => name));
  const folders = [...members.keys()].filter((folder) => folder !== undefined).sort(compareNames);
  const stores = folders.map((folder) => {
    const name = folder.slice(0, -1);
    const fetch = companion && ((key: string) => companion(folder.slice(root.length) + key, true));
    const read = async (options: ReadOptions) =>
      (await import('./zarr.ts')).readZarr(folder, members.get(folder) ?? [], fetch, options);
    return { name: baseName(name), read: name ? (options: ReadOptions) => naming(name, () => read(options)) : read };
  });
  return { stores, others: members.get(undefined) ?? [] };
}
