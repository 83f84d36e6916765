// Paths here are text with forward slashes. None of them touches a file system.

export const baseName = (path: string): string => path.slice(path.lastIndexOf('/') + 1);

/** With its final slash; empty if there is none. */
export const folderOf = (path: string): string => path.slice(0, path.lastIndexOf('/') + 1);

/** In lower case, with its dot, and looking past ".gz" and ".bz2". */
export const extensionOf = (path: string): string =>
  /\.[^./]*$/.exec(path.toLowerCase().replace(/\.(gz|bz2)$/, ''))?.[0] ?? '';

export const isGltf = (path: string): boolean => /\.gl(b|tf)$/i.test(path);

/** As in head_256x256x128.raw. */
export const hasShapeInName = (path: string): boolean => /\dx\d+x\d/i.test(baseName(path));

export function normalizePath(path: string): string {
  const parts: string[] = [];
  for (const part of path.normalize().split('/')) {
    if (part === '..' && parts.length > 0 && parts.at(-1) !== '..') parts.pop();
    else if (part !== '.' && part !== '') parts.push(part);
  }
  return parts.join('/');
}

/** Puts slice 2 before slice 10. */
export const compareNames = new Intl.Collator('en', { numeric: true }).compare;

/** The deepest folder that holds all of `paths`. */
export function commonFolder(paths: readonly string[]): string {
  let folder = folderOf(paths[0] ?? '');
  for (const path of paths) while (!path.startsWith(folder)) folder = folderOf(folder.slice(0, -1));
  return folder;
}
