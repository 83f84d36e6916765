// The picture so far, which Ctrl-C asks for. It never takes the place of a finished one.
import { readFile, rm } from 'node:fs/promises';
import { extname } from 'node:path';
import { statOf } from '../node/disk.ts';
import type { Still } from '../render/still.ts';
import { writePicture } from './atomic.ts';
import { counted } from './terminal.ts';

const partialPath = (output: string): string => `${output.slice(0, -extname(output).length)}.partial${extname(output)}`;

export function partialComment({ samples, tiles }: Still): string {
  const reach = tiles.length > 1 ? `, with ${tiles.filter(Boolean).length} of ${tiles.length} tiles rendered` : '';
  return `Partial picture: the render was stopped at ${counted(samples, 'sample')} per pixel${reach}`;
}

/** Whether it is absent, a pipe or a device, or the copy of an earlier partial picture. */
async function holdsNoFinishedPicture(output: string): Promise<boolean> {
  const paths = [output, partialPath(output)];
  const [found, partial] = await Promise.all(paths.map(statOf));
  if (!found?.isFile()) return true;
  if (found.size !== partial?.size) return false;
  const [bytes, partialBytes] = await Promise.all(paths.map((path) => readFile(path).catch(() => undefined)));
  return Boolean(bytes && partialBytes?.equals(bytes));
}

/** Returns the files written. Scripts look for the picture at `output`, so it also goes there if that loses nothing. */
export async function writePartial(output: string, bytes: Uint8Array): Promise<string[]> {
  const paths = [partialPath(output), ...((await holdsNoFinishedPicture(output)) ? [output] : [])];
  for (const path of paths) await writePicture(path, bytes);
  return paths;
}

export const removePartial = (output: string): Promise<void> => rm(partialPath(output)).catch(() => undefined);
