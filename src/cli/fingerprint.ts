// Digests that tell whether two renders are of the same thing, wherever their files lie.
import { createHash, webcrypto } from 'node:crypto';
import { version } from '../../package.json';
import type { LoadedScene } from '../load/assets.ts';
import { samplingKey } from '../render/keeps-samples.ts';
import { withStableTransfers } from './stable-transfers.ts';

/** Arrays are hashed a piece at a time on Node's thread pool, which copies each piece. */
const PIECE_BYTES = 2 ** 24;

export const digest = (data: Uint8Array | string): string => createHash('sha256').update(data).digest('hex');

/** Of plain data. Another release may sample differently, so it gives other digests. */
export const digestOf = (...parts: unknown[]): string => digest(JSON.stringify([version, parts]));

async function digestArray({ buffer, byteOffset, byteLength }: ArrayBufferView): Promise<string[]> {
  const pieces: string[] = [];
  for (let at = 0; at < byteLength; at += PIECE_BYTES) {
    const piece = new Uint8Array(buffer, byteOffset + at, Math.min(PIECE_BYTES, byteLength - at));
    pieces.push(Buffer.from(await webcrypto.subtle.digest('SHA-256', piece)).toString('hex'));
  }
  return pieces;
}

const known = new WeakMap<object, string>();

/** Of a grid or an image. */
async function digestData(data: object): Promise<string> {
  if (!known.has(data)) {
    const fields: unknown[] = [];
    // A unit changes no sample.
    for (const [, value] of Object.entries(data).filter(([key]) => key !== 'unit'))
      fields.push(ArrayBuffer.isView(value) ? [value.constructor.name, await digestArray(value)] : value);
    known.set(data, digestOf(fields));
  }
  return known.get(data) ?? '';
}

/** Of all that the film's samples depend on: the settings, the size, and the voxels and maps themselves. */
export async function fingerprint({ scene, assets }: LoadedScene): Promise<string> {
  const settings: unknown = JSON.parse(samplingKey(withStableTransfers({ scene, assets })), (key, value) =>
    key === 'path' ? undefined : value,
  );
  const grids = assets.volumes.flatMap(({ grid, channels, labels }) => [
    grid,
    channels.temperature,
    channels.flame,
    labels,
  ]);
  const data: string[] = [];
  for (const each of [...grids, ...assets.images.values()]) data.push(each ? await digestData(each) : '');
  const { width, height, denoise = false } = scene.render;
  return digestOf(settings, width, height, denoise, data);
}
