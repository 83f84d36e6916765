import type { InputFile, ReadOptions } from './format.ts';
import { baseName, folderOf, normalizePath } from './paths.ts';

type Companion = NonNullable<ReadOptions['companion']>;

const folded = (path: string): string => normalizePath(path).toLowerCase();

/**
 * Finds what `header` names among the given files: at its path, then in any letter case, then by its name alone,
 * since a drop flattens folders and old headers hold paths from other machines. Only then is `outside` asked.
 */
export function companionsAmong(
  files: readonly InputFile[],
  header: string,
  root: string,
  outside?: Companion,
): Companion {
  const keys = [normalizePath, folded, (path: string) => folded(baseName(path))];
  let indices: Map<string, InputFile | undefined>[] | undefined;
  const index = (key: (path: string) => string): Map<string, InputFile | undefined> => {
    const map = new Map<string, InputFile | undefined>();
    // A key that two files share finds neither.
    for (const file of files) map.set(key(file.name), map.has(key(file.name)) ? undefined : file);
    return map;
  };
  return async (path) => {
    const tables = (indices ??= keys.map(index));
    const absolute = /^(\/|\w+:)/.test(path);
    const found = keys.map((key, i) => tables[i].get(key(folderOf(header) + path))).find(Boolean);
    if (found && found.name !== header) return found;
    const folder = folderOf(header).slice(root.length);
    const named = await outside?.(absolute ? path : folder + path);
    return named ?? (absolute ? outside?.(folder + baseName(path)) : undefined);
  };
}
