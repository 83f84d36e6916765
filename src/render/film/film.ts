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

/** What the passes that make a picture need of a film, or of one of its layers. */
export type FilmImage = Pick<Film, 'storage' | 'region' | 'pixels' | 'bindings'>;

const usualSlots = ({ budget }: Gpu, layers: number): number =>
  Math.min(budget.filmSlots, Math.floor(budget.filmPixels / (1 + layers)));

/** The memory for films of up to some size, so that a change of resolution allocates nothing. */
export class FilmStorage {
  readonly buffer: GPUBuffer;

  constructor(
    gpu: Gpu,
    readonly capacity: Size,
    /** For the picture. Each layer has as many again. */
    readonly slots: number,
    readonly layers: number,
  ) {
    this.buffer = gpu.storage('film', (1 + layers) * slots * SLOT_BYTES);
  }

  /** `old` if it will do. `planes` are those of a saved film. */
  static async for(gpu: Gpu, capacity: Size, layers: number, old?: FilmStorage, planes = 1): Promise<FilmStorage> {
    const { width, height } = capacity;
    const pixels = width * height;
    const slots = Math.max(planes * pixels, Math.min(MOST_PLANES * pixels, usualSlots(gpu, layers)));
    const isAlike = old?.layers === layers && old.capacity.width === width && old.capacity.height === height;
    if (isAlike && old.slots >= slots) return old;
    return gpu.allocate(
      `a picture of ${width} × ${height} pixels`,
      () => new FilmStorage(gpu, capacity, slots, layers),
    );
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
    const fitting = Math.floor(usualSlots(gpu, storage.layers) / this.pixels);
    this.planes = planes ?? Math.max(1, Math.min(fitting, MOST_PLANES));
  }

  static checkSize({ width, height }: Size, layers: number): void {
    if ((1 + layers) * width * height > MAX_FILM_PIXELS || Math.max(width, height) > MAX_FILM_SIDE)
      throw new Error(`a film of ${width} × ${height} pixels is too large: render it in tiles`);
  }

  /** The planes in a film that `save` returned. */
  static planesIn(bytes: Uint8Array, { width, height }: Size, layers: number): number {
    const planes = bytes.length / ((1 + layers) * width * height * SLOT_BYTES);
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
    return this.bindingsFrom(0);
  }

  layer(index: number): FilmImage {
    const { storage, region, pixels } = this;
    return { storage, region, pixels, bindings: this.bindingsFrom((1 + index) * this.planes) };
  }

  plan(seed: number, firstSample: number, { least, mean }: SampleCounts, end: number): Batch {
    this.use(Math.min(end, this.planes));
    const bindings = { ...this.bindings, batch: { seed, firstSample, endSample: end } };
    return { film: this, seed, firstSample, from: least, start: mean, end, bindings };
  }

  async save(): Promise<Uint8Array> {
    this.use(this.planes);
    const { buffer, layers } = this.storage;
    return new Uint8Array(await this.gpu.read(buffer, (1 + layers) * this.planes * this.pixels * SLOT_BYTES));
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

  private bindingsFrom(firstPlane: number): Bindings {
    const { region, planes, used } = this;
    const [origin, size] = [
      [region.x, region.y],
      [region.width, region.height],
    ];
    return { film: this.storage.buffer, filmLayout: { origin, size, planes, usedPlanes: used, firstPlane } };
  }

  private use(planes: number): void {
    const { buffer, layers } = this.storage;
    const planeBytes = this.pixels * SLOT_BYTES;
    for (let image = 0; image <= layers && planes > this.used; image++)
      this.gpu.clear(buffer, (image * this.planes + this.used) * planeBytes, (planes - this.used) * planeBytes);
    this.used = Math.max(this.used, planes);
  }
}
