// A DICOMDIR (PS3.3 annex F) lists the files of a disc, by their paths from its own folder.
import { InputError } from '../../base/errors.ts';
import type { InputFile, ReadOptions } from '../format.ts';
import type { DataSet } from './elements.ts';
import { SEQUENCE, TAG } from './tags.ts';

export const isDirectory = (set: DataSet): boolean => set.sequences.has(SEQUENCE.directoryRecords);

export async function listedFiles(
  set: DataSet,
  { companion, signal }: ReadOptions,
): Promise<{ files: InputFile[]; notes: string[] }> {
  const listed = set.items(SEQUENCE.directoryRecords).map((record) =>
    record
      .text(TAG.fileId)
      .split(/[\\/]/)
      .map((part) => part.trim()),
  );
  // No path may leave the folder.
  const paths = new Set(
    listed.filter((parts) => parts.every((part) => /^(?!\.\.$)[^:]+$/.test(part))).map((parts) => parts.join('/')),
  );
  const files: InputFile[] = [];
  for (const path of paths) {
    signal?.throwIfAborted();
    // Linux shows the names on a disc in lower case.
    const file = (await companion?.(path)) ?? (await companion?.(path.toLowerCase()));
    if (file) files.push(file);
  }
  if (files.length === 0)
    throw new InputError(
      `it is a DICOMDIR, and none of the ${paths.size} files that it lists was found; open its folder`,
    );
  const absent = paths.size - files.length;
  return {
    files,
    notes: absent > 0 ? [`Files that the DICOMDIR lists were not found: ${absent} of ${paths.size}.`] : [],
  };
}
