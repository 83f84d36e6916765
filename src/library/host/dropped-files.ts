import { checkLimit } from '../../formats/limits.ts';
import type { NamedBlob } from './file-set.ts';

export const namedBlobOf = (file: File): NamedBlob => ({ name: file.webkitRelativePath || file.name, blob: file });

async function collect(entry: FileSystemEntry, files: NamedBlob[]): Promise<void> {
  if (entry.isFile) {
    const blob = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return checkLimit('files', files.push({ name: entry.fullPath.slice(1), blob }));
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  // A folder is listed a hundred entries at a time.
  for (;;) {
    const children = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (children.length === 0) return;
    await Promise.all(children.map((child) => collect(child, files)));
  }
}

/** Every file of a drop, through its folders. Call it during the event, after which the browser empties the list. */
export async function droppedFiles({ items }: DataTransfer): Promise<NamedBlob[]> {
  const things = [...items].map((item) => item.webkitGetAsEntry() ?? item.getAsFile());
  const files: NamedBlob[] = [];
  for (const thing of things)
    if (thing instanceof File) files.push(namedBlobOf(thing));
    else if (thing) await collect(thing, files);
  return files;
}
