import { createHash, webcrypto } from 'node:crypto';
import { memoised } from '../../base/memo.ts';

/** Arrays are hashed a piece at a time on Node's thread pool, which copies each piece. Stored digests depend on it. */
const PIECE_BYTES = 2 ** 24;

export const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

export const digestJson = (value: unknown): string => digest(JSON.stringify(value));

const digestArray = memoised(async (array: ArrayBufferView) => {
  const { buffer, byteOffset, byteLength } = array;
  const pieces: string[] = [];
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    const piece = new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
    pieces.push(Buffer.from(await webcrypto.subtle.digest('SHA-256', piece)).toString('hex'));
  }
  return [array.constructor.name, pieces];
});

/** The same list, with each typed array replaced by its type and digests. */
export async function withArraysDigested(values: readonly unknown[]): Promise<unknown[]> {
  const plain: unknown[] = [];
  for (const value of values) plain.push(ArrayBuffer.isView(value) ? await digestArray(value) : value);
  return plain;
}
