import { fileFromBytes, MissingFileError, type InputFile, type ReadOptions } from './format.ts';

/** Opens the file that a header names, as it is or gzipped; or else unpacks it from bzip2. */
export async function openCompanion(path: string, { companion }: ReadOptions): Promise<InputFile> {
  const slashed = path.replaceAll('\\', '/').replace(/^(\.\/)+/, '');
  const file = (await companion?.(slashed)) ?? (await companion?.(`${slashed}.gz`));
  if (file) return file;
  const packed = await companion?.(`${slashed}.bz2`);
  if (!packed) throw new MissingFileError(slashed);
  return bunzipped(packed);
}

/** What a bzip2 file holds. Nothing in it tells the size, so all of it is unpacked. */
export async function bunzipped(file: InputFile): Promise<InputFile> {
  return fileFromBytes(file.name, (await import('./bzip2.ts')).bunzip2Unsized(await file.read()));
}
