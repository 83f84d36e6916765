// The state of an unfinished render, in a file beside its output: a line of JSON, the film, and any finished tiles
// with their layers.
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import { Film } from '../render/film/film.ts';
import type { StillState } from '../render/still.ts';
import { writeAtomically } from './atomic.ts';
import { openFile, statOf } from '../node/disk.ts';
import { LIKELY_NOISE_LEVELS, meetsNoiseLevel, type WorkIdentity } from './identity/identity.ts';
import { parseRecord } from './records.ts';
import { retryWhileLocked } from '../node/retry.ts';

/** In format 1 the film has one plane, and all its unfinished pixels have the same number of samples. */
const FORMATS = ['tyndall checkpoint 2', 'tyndall checkpoint 1'] as const;
const LONGEST_HEADER = 2048;
/** Saving takes at most this fraction of the time, whatever the interval. */
const MAX_OVERHEAD = 0.05;

const headerSchema = z.object({
  format: z.enum(FORMATS),
  fingerprint: z.string(),
  checksum: z.string(),
  samples: z.int().min(0),
  seconds: z.number(),
  /** The level at which adaptive sampling has stopped at the film's finished pixels. */
  noise: z.number().optional(),
  filmBytes: z.int().min(0),
  finished: z.object({ tiles: z.int(), samples: z.int(), width: z.int(), height: z.int() }).optional(),
  /** Those of the finished tiles, in the order in which they follow their pixels. */
  layers: z.array(z.string()).optional(),
});

type Header = z.output<typeof headerSchema>;

export const checkpointPath = (output: string): string => `${output}.checkpoint`;

function checksumOf(pieces: readonly Uint8Array[]): string {
  const hash = createHash('sha256');
  // One update takes less than 2 GiB.
  for (const piece of pieces)
    for (let at = 0; at < piece.length; at += 2 ** 30) hash.update(piece.subarray(at, at + 2 ** 30));
  return hash.digest('hex');
}

export class Checkpoint {
  readonly path: string;
  /** Whether the file is there, as far as this object knows. */
  exists = false;
  private dueAt = Infinity;

  constructor(
    output: string,
    private readonly identity: WorkIdentity,
    /** The count that is wanted, which may differ from the last run's. */
    private readonly samples: number,
    private readonly everySeconds: number,
  ) {
    this.path = checkpointPath(output);
  }

  get due(): boolean {
    return performance.now() >= this.dueAt;
  }

  /** Starts the clock. */
  begin(): void {
    this.dueAt = performance.now() + 1000 * this.everySeconds;
  }

  /** The saved state and the seconds that it took, if there is one that fits. */
  async read(): Promise<{ state: StillState; seconds: number } | undefined> {
    if (!(await statOf(this.path))) return undefined;
    const refusal = (cause: string) =>
      new InputError(`the checkpoint ${quote(this.path)} ${cause}; delete it, or add --restart`);
    const file = await openFile(this.path);
    const [line] = new TextDecoder().decode(await file.read(0, LONGEST_HEADER)).split('\n');
    const header = parseRecord(headerSchema, line);
    if (!header) throw refusal('is damaged, or from a later version of Tyndall');
    const match = await this.match(header);
    if (!match) throw refusal('is from another scene or volume');
    const filmEnd = line.length + 1 + header.filmBytes;
    const [bytes, tiles] = [await file.read(line.length + 1, filmEnd), await file.read(filmEnd)];
    if (checksumOf([bytes, tiles]) !== header.checksum) throw refusal('is damaged');
    if (header.samples > this.samples) throw refusal(`has ${header.samples} samples, more than are asked for`);
    this.exists = true;
    if (!match.meetsNoiseLevel) Film.unfinishPixels(bytes);
    const film = { samples: header.samples, bytes };
    if (!header.finished) return { state: { film }, seconds: header.seconds };
    const { width, height, ...counts } = header.finished;
    const [values, area] = [new Float32Array(tiles.buffer), width * height];
    const layers = header.layers?.map(
      (name, i) => [name, values.subarray((4 + 3 * i) * area, (7 + 3 * i) * area)] as const,
    );
    const image = { width, height, pixels: values.subarray(0, 4 * area), layers: layers && Object.fromEntries(layers) };
    const finished = { ...counts, image };
    return { state: { film, finished }, seconds: header.seconds };
  }

  async write(save: () => Promise<StillState>, seconds: number): Promise<void> {
    const start = performance.now();
    const { film, finished } = await save();
    const { pixels, layers } = finished?.image ?? {};
    const arrays = pixels ? [pixels, ...Object.values(layers ?? {})] : [];
    const pieces = [film.bytes, ...arrays.map((each) => new Uint8Array(each.buffer, each.byteOffset, each.byteLength))];
    const header: Header = {
      format: FORMATS[0],
      fingerprint: await this.identity.film(),
      checksum: checksumOf(pieces),
      samples: film.samples,
      seconds,
      noise: this.identity.loaded.scene.render.noise,
      filmBytes: film.bytes.length,
      finished: finished && headerSchema.shape.finished.parse({ ...finished, ...finished.image }),
      layers: layers && Object.keys(layers),
    };
    try {
      await writeAtomically(this.path, `${JSON.stringify(header)}\n`, ...pieces);
      this.exists = true;
    } finally {
      const end = performance.now();
      this.dueAt = end + Math.max(1000 * this.everySeconds, (end - start) / MAX_OVERHEAD);
    }
  }

  remove(): Promise<void> {
    return retryWhileLocked(() => rm(this.path, { force: true }));
  }

  /** Undefined if the file is of another picture. */
  private async match({ fingerprint, noise }: Header): Promise<{ meetsNoiseLevel: boolean } | undefined> {
    const { identity } = this;
    const wanted = identity.loaded.scene.render.noise;
    if (fingerprint === (await identity.film())) return { meetsNoiseLevel: meetsNoiseLevel(noise, wanted) };
    if ((await identity.legacyFilms([wanted])).includes(fingerprint)) return { meetsNoiseLevel: true };
    if ((await identity.legacyFilms(LIKELY_NOISE_LEVELS)).includes(fingerprint)) return { meetsNoiseLevel: false };
    return undefined;
  }
}
