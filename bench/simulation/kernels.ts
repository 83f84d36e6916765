// What each kernel costs the simulated device, and what it leaves in its counters.
import type { Bindings, Shader } from '../../src/gpu/shader.ts';
import type { SimulatedBuffer, SimulatedDevice } from './device.ts';
import { SimulatedPaths, TRACED_SHARE, type PathDispatch } from './paths.ts';

/** Assumed, in rounds of the path tracer for one invocation. Whatever is not named takes half a round. */
const ROUNDS: Record<string, number> = {
  'integrators/feature_pass': 6,
  'integrators/preview': 12,
  'integrators/path/sun_map_sweep': 12,
  'light_cache/accumulate': 2,
  'light_cache/merge': 2,
  'light_cache/solve': 2,
  'integrators/ray_march': 6,
  'integrators/lanes/compact_pixels': 0.1,
  'film/resolve': 0.1,
  'film/denoise/gather': 3,
  'film/denoise/solve': 2,
  'film/denoise/predict': 0.75,
  'film/denoise/restore': 0.3,
};
/** One band of rays in so many is paused once. */
const BANDS_PER_PAUSE = 7;

/** The uniforms and buffers that the models read. */
interface Given {
  readonly filmLayout: { size: number[]; planes: number };
  readonly batch: { endSample: number };
  readonly walks: { count: number; lanes: number; firstCached: number };
  readonly previewPass: { index: number };
  readonly compaction: { fillsQueue: number };
  readonly bands: { first: number };
  readonly dispatch: Omit<PathDispatch, 'lanes'> & { parity: number; offeredTiles: number };
  readonly counters: SimulatedBuffer;
  readonly bandStates: SimulatedBuffer;
}

export class SimulatedKernels {
  /** Each dispatch: its times, and the rounds in which a lane did something of use. */
  readonly log: { name: string; start: number; end: number; useful: number }[] = [];
  /** Of the pixels that need a path, the share that has a sample. */
  coverage = 1;
  private paths?: SimulatedPaths;
  private film = { key: '', samples: 0, pixels: 1, unsampled: 0 };
  private bands = 0;

  constructor(private readonly device: SimulatedDevice) {}

  run(shader: Shader, bindings: Bindings, groups: readonly number[]): void {
    const { device } = this;
    const given = bindings as unknown as Given;
    const name = shader.label;
    let invocations = 64 * groups.reduce((product, count) => product * Math.ceil(count), 1);
    if (name === 'integrators/ray_march') invocations = 64 * this.march(given, groups[0]);
    if (name === 'integrators/lanes/compact_pixels' && given.compaction.fillsQueue && given.bands.first === 0)
      this.fill(shader, given);
    if (name === 'integrators/preview') this.coverage = this.sweep(given, groups[1]);
    const each = name === 'light_cache/trace' ? walkRounds(given) : (ROUNDS[name] ?? 0.5);
    const { elapsed, useful } =
      name === 'integrators/lanes'
        ? this.trace(shader, given, invocations)
        : { elapsed: each * Math.ceil(invocations / device.hardware.lanes), useful: each * invocations };
    this.log.push({ name, start: device.occupy(elapsed), end: device.busyUntil, useful });
  }

  /** Call when the film is cleared. */
  restart(): void {
    this.film.key = '';
  }

  private fill(shader: Shader, { filmLayout, batch, counters }: Given): void {
    const key = String(filmLayout.size);
    const pixels = Math.round(TRACED_SHARE * filmLayout.size[0] * filmLayout.size[1]);
    // Every pixel of a batch that was left unfinished is taken to have the mean.
    if (key !== this.film.key) this.film = { key, pixels, samples: 0, unsampled: pixels };
    const samples = Math.floor(this.film.samples / pixels + 0.05);
    this.paths = new SimulatedPaths(this.device.hardware.lanes, filmLayout.planes, batch.endSample);
    write(shader, counters, 0, this.paths.fill(pixels, samples));
    this.film.samples = samples * pixels;
    this.film.unsampled = samples === 0 ? pixels : 0;
    this.coverage = Number(samples > 0);
  }

  /** Returns the share of the film that has a sample. */
  private sweep({ filmLayout, bands, previewPass }: Given, rows: number): number {
    return Math.min(1, previewPass.index + (bands.first + rows) / Math.ceil(filmLayout.size[1] / 8));
  }

  private trace(shader: Shader, { dispatch, counters }: Given, lanes: number) {
    if (!this.paths) throw new Error('paths were traced before the queue was filled');
    const result = this.paths.dispatch({ ...dispatch, lanes });
    write(shader, counters, dispatch.parity, result.counters);
    this.film.samples += result.counters.samples;
    this.film.unsampled -= result.counters.firstSamples;
    this.coverage = Math.min(1, 1 - this.film.unsampled / this.film.pixels);
    return result;
  }

  /** As wgsl/integrators/ray_march/band.wgsl. Returns the tiles that are marched. */
  private march({ filmLayout, batch, dispatch, bandStates }: Given, groups: number): number {
    const words = new Uint32Array(bandStates.contents.buffer);
    const [own, last] = [dispatch.parity, 1 - dispatch.parity].map((index) => words.subarray(5 * index, 5 * index + 5));
    const perSample = Math.ceil(filmLayout.size[0] / 8) * Math.ceil(filmLayout.size[1] / 8);
    if (last[4]) own.set([last[0], last[1], last[2], last[3] + 1, 0]);
    else {
      const [sample, firstTile] = [
        last[0] + Math.floor((last[1] + last[2]) / perSample),
        (last[1] + last[2]) % perSample,
      ];
      const left = Math.min(batch.endSample - sample, filmLayout.planes) * perSample - firstTile;
      const tiles = Math.min(dispatch.offeredTiles, left);
      own.set([sample, firstTile, tiles, 0, Number(tiles > 0 && ++this.bands % BANDS_PER_PAUSE === 0)]);
    }
    if (own[2] > groups) throw new Error('a dispatch was too small for its band');
    this.coverage = Math.min(1, own[0] + (own[1] + own[2] * (own[4] ? 0.9 : 1)) / perSample);
    return last[4] ? own[2] / 10 : own[2];
  }
}

/** Assumed: a walk takes a few rounds to start and to end, and two for each vertex if it gets that far. */
const walkRounds = ({ walks: { count, lanes, firstCached } }: Given): number => (count / lanes) * (6 + firstCached);

function write(shader: Shader, { contents }: SimulatedBuffer, index: number, counters: Record<string, number>): void {
  const words = new Uint32Array(contents.buffer, index * shader.sizeOf('Counters'));
  for (const [field, value] of Object.entries(counters)) words[shader.offsetOf('Counters', field) / 4] = value;
}
