// A receipt says what a frame's file was rendered from. A file alone could be stale, or a picture cut short by Ctrl-C.
import { readFile, rm } from 'node:fs/promises';
import { basename } from 'node:path';
import * as z from 'zod';
import type { Scene } from '../scene/scene.ts';
import { checkWritable, RenameError, writeAtomically } from './atomic.ts';
import { digest, digestJson } from './identity/digest.ts';
import { LIKELY_NOISE_LEVELS, meetsNoiseLevel, type WorkIdentity } from './identity/identity.ts';
import { hiddenBeside, readRecord } from './records.ts';
import { areCurrent, stampsSchema } from './stamps.ts';
import type { Terminal } from './terminal.ts';

const common = {
  /** The files that were read, as they were then. */
  stamps: stampsSchema,
  /** The digest of the scene and its voxels, which outlives a copy to another place. */
  contents: z.string(),
  /** "K/N", or empty for a whole picture. */
  part: z.string(),
};

const receiptSchema = z.discriminatedUnion('version', [
  // Tyndall 0.1.0 wrote these, with legacy digests.
  z.object({ version: z.literal(1), ...common }),
  // With the stamps, the digest of the request is quick to check.
  z.object({ version: z.literal(2), ...common, request: z.string(), seed: z.int(), noise: z.number().optional() }),
]);

/** `picture` is the digest of the file. */
const recordSchema = receiptSchema.and(z.object({ picture: z.string() }));

export type Receipt = z.output<typeof receiptSchema>;
export type CurrentReceipt = Extract<Receipt, { version: 2 }>;

const receiptPath = (output: string): string => hiddenBeside(output, `${basename(output)}.json`);

/** The receipt of `output`, if it passes `test` and the file is the one that it was made out for. */
export async function findReceipt(
  output: string,
  test: (receipt: Receipt) => boolean | Promise<boolean> = () => true,
): Promise<Receipt | undefined> {
  const receipt = await readRecord(recordSchema, receiptPath(output));
  if (!receipt || !(await test(receipt))) return undefined;
  const bytes = await readFile(output).catch(() => undefined);
  return bytes && digest(bytes) === receipt.picture ? receipt : undefined;
}

/** Another seed or a lower noise level asks for a new file of the same picture. */
const isSampledAsAsked = ({ seed, noise }: CurrentReceipt, { render }: Scene): boolean =>
  seed === render.seed && meetsNoiseLevel(noise, render.noise);

/** Tells one version of a picture from another, also by its seed and noise level. */
export const sampledRequest = ({ request, seed, noise }: Pick<CurrentReceipt, 'request' | 'seed' | 'noise'>): string =>
  digestJson([request, seed, noise]).slice(0, 16);

/** Tells without reading a volume. False does not rule out that `findMatchingReceipt` finds one. */
export async function isUpToDate(output: string, part: string, scene: Scene, request: string): Promise<boolean> {
  const matches = async (receipt: Receipt) =>
    receipt.version === 2 &&
    receipt.request === request &&
    receipt.part === part &&
    isSampledAsAsked(receipt, scene) &&
    areCurrent(receipt.stamps);
  return (await findReceipt(output, matches)) !== undefined;
}

/** Goes by the voxels, so it also finds those of files that were touched or moved, and those of version 0.1.0. */
export function findMatchingReceipt(
  output: string,
  part: string,
  identity: WorkIdentity,
): Promise<Receipt | undefined> {
  const { scene } = identity.loaded;
  return findReceipt(output, async (receipt) => {
    if (receipt.part !== part) return false;
    if (receipt.version === 2)
      return isSampledAsAsked(receipt, scene) && receipt.contents === (await identity.contents());
    const { noise } = scene.render;
    const lowEnough = LIKELY_NOISE_LEVELS.filter((level) => meetsNoiseLevel(level, noise));
    return (await identity.legacyContents([noise, ...lowEnough])).includes(receipt.contents);
  });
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
    await writeAtomically(receiptPath(output), JSON.stringify({ ...receipt, picture: digest(picture) }));
    return true;
  } catch (fault) {
    if (!(fault instanceof RenameError)) throw fault;
    terminal.note([`${fault.message}; going on without it`]);
    return false;
  }
}

export const removeReceipt = (output: string): Promise<void> => rm(receiptPath(output), { force: true });
