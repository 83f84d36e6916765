// What the command writes down for itself.
import { readFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import type * as z from 'zod';

const FOLDER = '.tyndall';

/** A place in the hidden folder beside an output. */
export const hiddenBeside = (output: string, name: string): string =>
  join(dirname(output), basename(dirname(output)) === FOLDER ? '' : FOLDER, name);

/** Undefined for text that is absent, damaged or of another version. */
export function parseRecord<T>(schema: z.ZodType<T>, text: string | undefined): T | undefined {
  try {
    return schema.parse(JSON.parse(text ?? ''));
  } catch {
    return undefined;
  }
}

export const readRecord = async <T>(schema: z.ZodType<T>, path: string): Promise<T | undefined> =>
  parseRecord(schema, await readFile(path, 'utf8').catch(() => undefined));
