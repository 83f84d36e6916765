// Takes the voxels that a caller replaces from frame to frame.
import { InputError, quote } from '../base/errors.ts';
import type { Vec3 } from '../base/vector.ts';
import type { Gpu } from '../gpu/gpu.ts';
import type { LiveData, LiveGrids, LoadedScene } from '../load/assets.ts';
import { compileLive, LiveValues, type LiveKernels } from '../render/live/live-values.ts';
import type { DenseGrid, Grid, Volume } from '../volume/grid.ts';
import type { LiveOptions, LiveSource, LiveVoxelData } from './api.ts';
import { checkValues, liveGrids, namedGrids } from './voxels.ts';

type Range = LiveData['range'];

interface Snapshot {
  readonly values: LiveValues;
  /** The count of reads and draws when it was written. It may be written again while that has not risen. */
  epoch: number;
  range?: Range;
}

const isTexture = (source: unknown): source is GPUTexture => 'createView' in Object(source);

function textureOf(source: Exclude<LiveSource, ArrayBufferView>, size: Vec3) {
  const { texture, component } = isTexture(source) ? { texture: source, component: 0 } : { ...source };
  if (!isTexture(texture)) throw new InputError('new voxels must be a typed array or a GPUTexture');
  const own = [texture.width, texture.height, texture.depthOrArrayLayers];
  if (texture.dimension !== '3d' || String(own) !== String(size))
    throw new InputError(
      `the texture must be a 3D one of ${size.join(' × ')}, but is a ${texture.dimension} one of ${own.join(' × ')}`,
    );
  if (!/(float|norm)$/.test(texture.format) || !(texture.usage & GPUTextureUsage.TEXTURE_BINDING))
    throw new InputError('the texture must hold floats or normalised numbers, and have the usage TEXTURE_BINDING');
  if (![0, 1, 2, 3].includes(component)) throw new InputError('component must be 0, 1, 2 or 3');
  return { texture, component };
}

function checkedRange(range: LiveOptions['range']): Range | undefined {
  if (range && !(range.length === 2 && range.every(Number.isFinite) && range[0] < range[1]))
    throw new InputError('range must be a low number and then a higher one');
  return range && [range[0], range[1]];
}

/** With room to spare, since each new range costs what an edit of the medium does. */
function widened(known: Range | undefined, [least, greatest]: Range): Range {
  if (known && least >= known[0] && greatest <= known[1]) return known;
  const [low, high] = [Math.min(least, known?.[0] ?? least), Math.max(greatest, known?.[1] ?? greatest)];
  const room = (high - low || Math.abs(high) || 1) / 2;
  return [low < 0 ? low - room : Math.max(0, low - room), high + room];
}

export class LiveVoxels {
  /** A new map whenever a grid changes. */
  current: LiveGrids = new Map();
  private readonly shown = new Map<Grid, Snapshot>();
  private readonly waiting = new Map<Grid, Snapshot[]>();
  private readonly spare = new Map<Grid, LiveValues[]>();
  private floats = new Float32Array();

  private constructor(
    private readonly gpu: Gpu,
    private readonly kernels: LiveKernels,
  ) {}

  static async create(shared: Gpu): Promise<LiveVoxels> {
    const gpu = shared.createContext();
    return new LiveVoxels(gpu, await compileLive(gpu));
  }

  get device(): GPUDevice {
    return this.gpu.device;
  }

  /** Gives the scene's live grids their first values, unless they have some. */
  async admit({ assets }: LoadedScene): Promise<void> {
    for (const { volume } of assets.volumes)
      for (const grid of volume.grids)
        if (grid.layout === 'dense' && liveGrids.has(grid) && !this.current.has(grid))
          await this.take(volume, { [grid.name]: grid.values }, {}, NaN)();
  }

  /** Copies the data at once. What it returns makes that the current data, and must be called in the calls' order. */
  take(volume: Volume, data: LiveVoxelData, options: LiveOptions, epoch: number): () => Promise<void> {
    const range = checkedRange(options.range);
    const sources = namedGrids<LiveSource>(data).map(([name, source]) => {
      const grid = volume.grids.find((each) => name === undefined || each.name === name) as DenseGrid | undefined;
      if (!grid || (name === undefined && volume.grids.length > 1))
        throw new InputError(
          `new voxels must be named after grids: ${volume.grids.map((each) => quote(each.name)).join(', ')}`,
        );
      return {
        grid,
        source: ArrayBuffer.isView(source) ? checkValues(source, grid.size) : textureOf(source, grid.size),
      };
    });
    const written = sources.map(({ grid, source }) => {
      const snapshot = this.snapshotFor(grid, epoch);
      snapshot.range = range;
      snapshot.values.write(ArrayBuffer.isView(source) ? this.asFloats(source) : source);
      return { grid, snapshot };
    });
    return async () => void (await Promise.all(written.map(({ grid, snapshot }) => this.show(grid, snapshot))));
  }

  /** Frees the grids that a scene no longer has. */
  keep({ assets }: LoadedScene): void {
    const grids = new Set(assets.volumes.flatMap(({ volume }) => volume.grids));
    for (const grid of this.spare.keys()) if (!grids.has(grid)) this.free(grid);
  }

  dispose(): void {
    for (const grid of this.spare.keys()) this.free(grid);
    this.gpu.dispose();
  }

  /** Data that nothing has seen is overwritten, so a caller who is faster than the GPU needs no more memory. */
  private snapshotFor(grid: DenseGrid, epoch: number): Snapshot {
    const waiting = this.waiting.get(grid) ?? [];
    const last = waiting.at(-1);
    if (last?.epoch === epoch) return last;
    const spare = this.spare.get(grid) ?? [];
    const snapshot = { values: spare.pop() ?? new LiveValues(this.gpu, this.kernels, grid.size), epoch };
    this.spare.set(grid, spare);
    this.waiting.set(grid, [...waiting, snapshot]);
    return snapshot;
  }

  private async show(grid: Grid, snapshot: Snapshot): Promise<void> {
    if (this.waiting.get(grid)?.[0] !== snapshot) return;
    this.waiting.get(grid)?.shift();
    const [before, known] = [this.shown.get(grid), this.current.get(grid)?.range];
    if (before) this.spare.get(grid)?.push(before.values);
    this.shown.set(grid, snapshot);
    const { values, cellRanges } = snapshot.values;
    snapshot.values.measure();
    const wanted = snapshot.range ?? widened(known, await snapshot.values.readRange());
    const range = known && String(known) === String(wanted) ? known : wanted;
    this.current = new Map(this.current).set(grid, { values, cellRanges, range });
  }

  private asFloats(values: ArrayLike<number>): Float32Array {
    if (values instanceof Float32Array) return values;
    if (this.floats.length < values.length) this.floats = new Float32Array(values.length);
    this.floats.set(values);
    return this.floats.subarray(0, values.length);
  }

  private free(grid: Grid): void {
    const used = [this.shown.get(grid) ?? [], this.waiting.get(grid) ?? []].flat().map(({ values }) => values);
    for (const values of [...used, ...(this.spare.get(grid) ?? [])]) values.dispose();
    for (const all of [this.shown, this.waiting, this.spare]) all.delete(grid);
    this.current = new Map([...this.current].filter(([each]) => each !== grid));
  }
}
