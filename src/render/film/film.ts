import type { Gpu } from '../../gpu/gpu.ts';
import type { Bindings } from '../../gpu/shader.ts';

/** One film's buffers stay inside the default limits up to here. Larger pictures are rendered in tiles. */
const MAX_FILM_PIXELS = 2 ** 21;
export const MAX_FILM_SIDE = 4096;

/** `Slot` of wgsl/film/pixel.wgsl. Checkpoints store it, so it is fixed. */
const SLOT = { words: 12, count: 9, finished: 11 };
const SLOT_BYTES = 4 * SLOT.words;
const MOST_PLANES = 512;

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Region extends Size {
  readonly x: number;
  readonly y: number;
}

/** Brings every pixel of a film up to the same number of samples, as wgsl/film/batch.wgsl describes. */
export interface Batch {
  readonly film: Film;
  readonly seed: number;
  /** The index of the film's sample 0. */
  readonly firstSample: number;
  /** Every pixel has this many already, or has been finished by adaptive sampling. */
  readonly from: number;
  /** The mean over the pixels, which is more than `from` if an earlier batch was left unfinished. */
  readonly start: number;
  readonly end: number;
  /** `batch`, `film` and `filmLayout`. */
  readonly bindings: Bindings;
}

/** Of a film's unfinished pixels: the samples that all have, that they have on average, and that any has. */
export interface SampleCounts {
  readonly least: number;
  readonly mean: number;
  readonly most: number;
}

/** The memory for films of up to some size, so that a change of resolution allocates nothing. */
export class FilmStorage {
  readonly buffer: GPUBuffer;

  constructor(
    gpu: Gpu,
    readonly capacity: Size,
    readonly slots: number,
  ) {
    this.buffer = gpu.storage('film', slots * SLOT_BYTES);
  }

  /** `old` if it will do. `planes` are those of a saved film. */
  static async for(gpu: Gpu, capacity: Size, old?: FilmStorage, planes = 1): Promise<FilmStorage> {
    const { width, height } = capacity;
    const pixels = width * height;
    const slots = Math.max(planes * pixels, Math.min(MOST_PLANES * pixels, gpu.budget.filmSlots));
    if (old && old.slots >= slots && old.capacity.width === width && old.capacity.height === height) return old;
    return gpu.allocate(`a picture of ${width} × ${height} pixels`, () => new FilmStorage(gpu, capacity, slots));
  }

  dispose(): void {
    this.buffer.destroy();
  }
}

/** Sums samples for a rectangle of pixels, as wgsl/film/pixel.wgsl describes. It starts empty. */
export class Film {
  readonly pixels: number;
  readonly planes: number;
  /** The others are not even cleared. */
  private used = 0;

  constructor(
    private readonly gpu: Gpu,
    readonly storage: FilmStorage,
    readonly region: Region,
    planes?: number,
  ) {
    this.pixels = region.width * region.height;
    this.planes = planes ?? Math.max(1, Math.min(Math.floor(gpu.budget.filmSlots / this.pixels), MOST_PLANES));
  }

  static checkSize({ width, height }: Size): void {
    if (width * height > MAX_FILM_PIXELS || Math.max(width, height) > MAX_FILM_SIDE)
      throw new Error(`a film of ${width} × ${height} pixels is too large: render it in tiles`);
  }

  /** The planes in a film that `save` returned. */
  static planesIn(bytes: Uint8Array, { width, height }: Size): number {
    const planes = bytes.length / (width * height * SLOT_BYTES);
    if (!Number.isInteger(planes) || planes < 1 || planes > MOST_PLANES)
      throw new Error('the saved film has another size');
    return planes;
  }

  /** Lets adaptive sampling test anew all the pixels of a film that `save` returned. */
  static unfinishPixels(bytes: Uint8Array): void {
    for (let at = 4 * SLOT.finished; at < bytes.length; at += SLOT_BYTES) bytes.fill(0, at, at + 4);
  }

  get usedPlanes(): number {
    return this.used;
  }

  /** `film` and `filmLayout`. */
  get bindings(): Bindings {
    const { x, y, width, height } = this.region;
    const filmLayout = { origin: [x, y], size: [width, height], planes: this.planes, usedPlanes: this.used };
    return { film: this.storage.buffer, filmLayout };
  }

  plan(seed: number, firstSample: number, { least, mean }: SampleCounts, end: number): Batch {
    this.use(Math.min(end, this.planes));
    const bindings = { ...this.bindings, batch: { seed, firstSample, endSample: end } };
    return { film: this, seed, firstSample, from: least, start: mean, end, bindings };
  }

  async save(): Promise<Uint8Array> {
    this.use(this.planes);
    return new Uint8Array(await this.gpu.read(this.storage.buffer, this.planes * this.pixels * SLOT_BYTES));
  }

  /** The counts are undefined if adaptive sampling has finished every pixel. */
  restore(bytes: Uint8Array): SampleCounts | undefined {
    const { planes, pixels } = this;
    this.used = planes;
    this.gpu.writeBuffer(this.storage.buffer, bytes);
    const words = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
    let [least, most, sum, unfinished] = [Infinity, 0, 0, 0];
    for (let pixel = 0; pixel < pixels; pixel++) {
      if (words.getUint32(4 * (pixel * SLOT.words + SLOT.finished), true) !== 0) continue;
      unfinished++;
      for (let plane = 0; plane < planes; plane++) {
        const count = words.getFloat32(4 * ((plane * pixels + pixel) * SLOT.words + SLOT.count), true);
        least = Math.min(least, count * planes + plane);
        most = Math.max(most, (count - 1) * planes + plane + 1);
        sum += count;
      }
    }
    return unfinished > 0 ? { least, mean: sum / unfinished, most } : undefined;
  }

  private use(planes: number): void {
    const planeBytes = this.pixels * SLOT_BYTES;
    if (planes > this.used)
      this.gpu.clear(this.storage.buffer, this.used * planeBytes, (planes - this.used) * planeBytes);
    this.used = Math.max(this.used, planes);
  }
}
