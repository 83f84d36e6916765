// A receipt says what a frame's file was rendered from. A file alone could be stale, or a picture cut short by Ctrl-C.
import { readFile, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import * as z from 'zod';
import { checkWritable, RenameError, writeAtomically } from './atomic.ts';
import { stampOf } from '../node/disk-host.ts';
import { digest } from './fingerprint.ts';
import { hiddenBeside, readRecord } from './records.ts';
import type { Terminal } from './terminal.ts';

const receiptSchema = z.object({
  version: z.literal(1),
  /** The digest of the frame's scene as written, and the files that it read: quick to check. */
  order: z.string(),
  stamps: z.array(z.tuple([z.string(), z.number().optional(), z.number().optional()]).readonly()),
  /** The digest of the scene and its voxels, which outlives a copy to another place. */
  contents: z.string(),
  /** "K/N", or empty for a whole picture. */
  part: z.string(),
  /** The digest of the file. */
  picture: z.string(),
});

export type Receipt = Omit<z.output<typeof receiptSchema>, 'version' | 'picture'>;

const receiptPath = (output: string): string => hiddenBeside(output, `${basename(output)}.json`);

/** The receipt of `output`, if it passes `test` and the file is the one that it was made out for. */
export async function findReceipt(
  output: string,
  test: (receipt: Receipt) => boolean | Promise<boolean> = () => true,
): Promise<Receipt | undefined> {
  const receipt = await readRecord(receiptSchema, receiptPath(output));
  if (!receipt || !(await test(receipt))) return undefined;
  const bytes = await readFile(output).catch(() => undefined);
  return bytes && digest(bytes) === receipt.picture ? receipt : undefined;
}

export async function isFinished(output: string, order: string, part: string): Promise<boolean> {
  const matches = async (receipt: Receipt) =>
    receipt.order === order &&
    receipt.part === part &&
    String(await Promise.all(receipt.stamps.map(([path]) => stampOf(path)))) === String(receipt.stamps);
  return (await findReceipt(output, matches)) !== undefined;
}

/** Comes before the picture is written, so that none is without one. False if it was locked, which costs no picture. */
export async function writeReceipt(
  output: string,
  receipt: Receipt,
  picture: Uint8Array,
  terminal: Terminal,
): Promise<boolean> {
  await checkWritable(receiptPath(output));
  try {
    await writeAtomically(receiptPath(output), JSON.stringify({ ...receipt, version: 1, picture: digest(picture) }));
    return true;
  } catch (fault) {
    if (!(fault instanceof RenameError)) throw fault;
    terminal.note([`${fault.message}; going on without it`]);
    return false;
  }
}

export const removeReceipt = (output: string): Promise<void> => rm(receiptPath(output), { force: true });
