// The state of an unfinished render, in a file beside its output: a line of JSON, the film, and any finished tiles
// with their layers.
import { createHash } from 'node:crypto';
import { rm } from 'node:fs/promises';
import * as z from 'zod';
import { InputError, quote } from '../base/errors.ts';
import { Film } from '../render/film/film.ts';
import { fewestSamples, type Still, type StillState } from '../render/still.ts';
import { writeAtomically } from './atomic.ts';
import { openFile, statOf } from '../node/disk.ts';
import { digestJson } from './identity/digest.ts';
import { LIKELY_NOISE_LEVELS, meetsNoiseLevel, type WorkIdentity } from './identity/identity.ts';
import { parseRecord } from './records.ts';
import { retryWhileLocked } from '../node/retry.ts';

/**
 * In format 1 the film has one plane, and all its unfinished pixels have the same number of samples. Up to format 2 the
 * finished tiles are those before the film's, and only their count and their fewest samples are known.
 */
const FORMATS = ['tyndall checkpoint 3', 'tyndall checkpoint 2', 'tyndall checkpoint 1'] as const;
const LONGEST_HEADER = 2 ** 20;
/** Saving takes at most this fraction of the time, whatever the interval. */
const MAX_OVERHEAD = 0.05;

const tileSchema = z.object({ samples: z.int().min(1), endedBy: z.enum(['samples', 'noise', 'time']) });
const size = { width: z.int(), height: z.int() };

const headerSchema = z.object({
  format: z.enum(FORMATS),
  fingerprint: z.string(),
  checksum: z.string(),
  /** Of the tile that is under way, or with no film the fewest in any. */
  samples: z.int().min(0),
  estimator: z.string().optional(),
  seconds: z.number(),
  /** The level at which adaptive sampling has stopped at the film's finished pixels. */
  noise: z.number().optional(),
  filmBytes: z.int().min(0),
  tile: z.int().min(0).optional(),
  priorSamples: z.int().min(0).optional(),
  finished: z
    .union([
      z.object({ ...size, tiles: z.array(tileSchema.nullable()).readonly() }),
      z.object({ ...size, tiles: z.int().min(0), samples: z.int() }),
    ])
    .optional(),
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

function tilesIn({ finished, tile }: Header): { tiles: Still['tiles']; tile?: number } {
  if (!finished || !('samples' in finished)) return { tiles: finished?.tiles ?? [], tile };
  const each = { samples: finished.samples, endedBy: 'time' } as const;
  return { tiles: Array.from({ length: finished.tiles }, () => each), tile: finished.tiles };
}

/** What a state holds in the tile that is under way, or with none in all tiles. */
export const samplesIn = ({ film, priorSamples = 0, finished }: StillState): number =>
  film ? priorSamples + film.samples : fewestSamples(finished?.tiles ?? []);

export interface SavedRender {
  readonly state: StillState;
  readonly seconds: number;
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

  /** The saved state, if there is one that fits. */
  async read(): Promise<SavedRender | undefined> {
    if (!(await statOf(this.path))) return undefined;
    const { file, header, start } = await this.open();
    const match = await this.match(header);
    if (!match) throw this.refusal('is from another scene or volume');
    const filmEnd = start + header.filmBytes;
    const [bytes, rest] = [await file.read(start, filmEnd), await file.read(filmEnd)];
    if (checksumOf([bytes, rest]) !== header.checksum) throw this.refusal('is damaged');
    if (header.samples > this.samples) throw this.refusal(`has ${header.samples} samples, more than are asked for`);
    this.exists = true;
    if (!match.meetsNoiseLevel) Film.unfinishPixels(bytes);
    const { seconds, priorSamples = 0 } = header;
    const { tiles, tile } = tilesIn(header);
    const film = bytes.length > 0 ? { samples: header.samples - priorSamples, bytes } : undefined;
    if (!header.finished) return { state: { film, tile }, seconds };
    const { width, height } = header.finished;
    const [values, area] = [new Float32Array(rest.buffer), width * height];
    const layers = header.layers?.map(
      (name, i) => [name, values.subarray((4 + 3 * i) * area, (7 + 3 * i) * area)] as const,
    );
    const image = { width, height, pixels: values.subarray(0, 4 * area), layers: layers && Object.fromEntries(layers) };
    // Nothing tells which pixels of a finished tile had stopped early. A film with prior samples needs its tile's.
    const usable = tiles.map((each, i) => (match.meetsNoiseLevel || (i === tile && priorSamples > 0) ? each : null));
    return { state: { film, tile, priorSamples, finished: { tiles: usable, image } }, seconds };
  }

  /** Whether more samples would make the file into what an unbroken render gives. It reads only the header. */
  async isPrefix(): Promise<boolean> {
    if (!(await statOf(this.path))) return false;
    const { header } = await this.open();
    return header.samples < this.samples && header.estimator === this.estimator();
  }

  async write(save: () => Promise<StillState>, seconds: number): Promise<void> {
    const start = performance.now();
    const state = await save();
    const { finished, tile, priorSamples } = state;
    const film = state.film?.bytes ?? new Uint8Array();
    const { pixels, layers } = finished?.image ?? {};
    const arrays = pixels ? [pixels, ...Object.values(layers ?? {})] : [];
    const pieces = [film, ...arrays.map((each) => new Uint8Array(each.buffer, each.byteOffset, each.byteLength))];
    const header: Header = {
      format: FORMATS[0],
      fingerprint: await this.identity.film(),
      checksum: checksumOf(pieces),
      samples: samplesIn(state),
      estimator: this.estimator(),
      seconds,
      noise: this.identity.loaded.scene.render.noise,
      filmBytes: film.length,
      ...{ tile, priorSamples },
      finished: finished && { tiles: finished.tiles, width: finished.image.width, height: finished.image.height },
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

  private refusal(cause: string): InputError {
    return new InputError(`the checkpoint ${quote(this.path)} ${cause}; delete it, or add --restart`);
  }

  private async open() {
    const file = await openFile(this.path);
    const head = await file.read(0, LONGEST_HEADER);
    const start = head.indexOf('\n'.charCodeAt(0)) + 1;
    const header = parseRecord(headerSchema, new TextDecoder().decode(head.subarray(0, start)));
    if (!header) throw this.refusal('is damaged, or from a later version of Tyndall');
    return { file, header, start };
  }

  /** Of what decides the samples' values but not their mean. */
  private estimator(): string {
    const { seed, noise, integrator, transmittance, lightSampling, varianceReduction } =
      this.identity.loaded.scene.render;
    return digestJson([seed, noise, integrator, transmittance, lightSampling, varianceReduction]);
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
