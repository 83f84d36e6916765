import { axisAligned, compose, invert, toRows, type Affine } from '../../base/affine.ts';
import { breather } from '../../base/breathe.ts';
import { quote } from '../../base/errors.ts';
import { product, type Vec3 } from '../../base/vector.ts';
import { GpuError } from '../../gpu/errors.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { overallRange, type CellRanges } from '../../volume/cell-ranges.ts';
import { halveGrid } from '../../volume/downsample.ts';
import type { Grid } from '../../volume/grid.ts';
import { blockLayout } from './block-layout.ts';
import { brickLayout } from './brick-layout.ts';
import { Encoding, isWhole, suitsHalf } from './encoding.ts';

const MOST_HALVINGS = 6;

interface StoredGrid {
  readonly storedToWorld: Affine;
  readonly size: Vec3;
  readonly ranges: CellRanges;
  readonly encoding: Encoding;
  readonly firstLayer: number;
}

/** A grid on the GPU, placed in a scene. Its stored voxels count from (0, 0, 0), whatever the file's did. */
export interface PlacedGrid {
  /** Its index in WGSL's `grids`. */
  readonly slot: number;
  readonly storedToWorld: Affine;
  readonly size: Vec3;
  /** In the data's own units, as rounded for the GPU. The same object for as long as the voxels stay uploaded. */
  readonly ranges: CellRanges;
}

const texelSize = (texture?: GPUTexture) =>
  texture ? [1 / texture.width, 1 / texture.height, 1 / texture.depthOrArrayLayers] : [0, 0, 0];

const voxelCount = (grid: Grid) => (grid.layout === 'dense' ? grid.values : grid.leafValues).length;

function halvedNotice({ name }: Grid, halvings: number): string {
  const subject = name ? `The grid ${quote(name)}` : 'The volume';
  return `${subject} does not fit on the GPU, and is shown at 1/${2 ** halvings} of its resolution.`;
}

/** The voxels of all of a scene's grids, at 16 bits each, for wgsl/media/grid.wgsl. */
export class GridStore {
  /** One line for each grid that did not fit. */
  readonly notices: string[] = [];
  /** Of all textures together. */
  readonly bytes: number;
  private grids: readonly Grid[] = [];
  private readonly samplers: Record<string, GPUSampler>;

  private constructor(
    gpu: Gpu,
    private readonly stored: readonly StoredGrid[],
    private readonly conditions: ShaderInputs['conditions'],
    private readonly textures: Record<string, GPUTexture>,
  ) {
    this.samplers = {
      trilinear: gpu.createSampler({ label: 'trilinear', magFilter: 'linear', minFilter: 'linear' }),
      nearest: gpu.createSampler({ label: 'nearest' }),
    };
    const bytesOf = (t: GPUTexture) => t.width * t.height * t.depthOrArrayLayers * (t === textures.atlas ? 2 : 4);
    this.bytes = Object.values(textures).reduce((sum, texture) => sum + bytesOf(texture), 0);
  }

  /** Halves the largest grid's resolution until all fit. */
  static async create(gpu: Gpu, grids: readonly Grid[], maxBytes = gpu.budget.voxelBytes): Promise<GridStore> {
    const fitted = [...grids];
    const halvings = grids.map(() => 0);
    for (;;) {
      try {
        const store = await gpu.loading(() => GridStore.upload(gpu, fitted, maxBytes));
        store.grids = grids;
        for (const [i, grid] of grids.entries())
          if (halvings[i] > 0) store.notices.push(halvedNotice(grid, halvings[i]));
        return store;
      } catch (fault) {
        const largest = fitted.indexOf(fitted.reduce((a, b) => (voxelCount(b) > voxelCount(a) ? b : a)));
        if (!(fault instanceof GpuError && fault.kind === 'out-of-memory') || ++halvings[largest] > MOST_HALVINGS)
          throw fault;
        fitted[largest] = halveGrid(fitted[largest]);
      }
    }
  }

  private static async upload(gpu: Gpu, grids: readonly Grid[], maxBytes: number): Promise<GridStore> {
    const [first] = grids;
    const longest = gpu.device.limits.maxTextureDimension3D;
    const isBlock = grids.length === 1 && first.layout === 'dense' && Math.max(...first.size) <= longest;
    const layout = isBlock ? await blockLayout(first) : await brickLayout(gpu, grids);
    const { atlasSize, extents } = layout;
    if (2 * product(atlasSize) > maxBytes || Math.max(...atlasSize) > longest)
      throw new GpuError('out-of-memory', 'the GPU has too little memory for the voxels');

    const spans = extents.map(({ ranges }, i) => {
      const [min, max] = overallRange(ranges).map((end) => (Number.isFinite(end) ? end : 0));
      return { min, max, whole: isWhole(grids[i]) };
    });
    const type = grids.every((grid, i) => suitsHalf(grid, spans[i])) ? 'half' : 'integer';
    const anyMissing = grids.some(({ hasMissing }) => hasMissing);
    const encodings = grids.map((grid, i) => new Encoding(type, grid, spans[i], anyMissing));
    const textures: Record<string, GPUTexture> = {};
    try {
      const conditions = await gpu.checked('the voxels', () => {
        textures.atlas = gpu.texture('voxel atlas', type === 'half' ? 'r16float' : 'r16uint', atlasSize);
        const { conditions, tables } = layout.createTables();
        Object.assign(textures, tables);
        return { ...conditions, HALF_VOXELS: type === 'half', MISSING: anyMissing };
      });
      await fill(gpu, textures.atlas, layout.slabs(encodings));
      const stored = extents.map(({ origin, size, ranges, firstLayer }, i) => ({
        storedToWorld: compose(grids[i].indexToWorld, axisAligned([1, 1, 1], origin)),
        size,
        ranges: encodings[i].rounded(ranges),
        encoding: encodings[i],
        firstLayer,
      }));
      return new GridStore(gpu, stored, conditions, textures);
    } catch (fault) {
      for (const texture of Object.values(textures)) texture.destroy();
      throw fault;
    }
  }

  holds(grids: readonly Grid[]): boolean {
    return grids.length === this.grids.length && grids.every((grid, i) => grid === this.grids[i]);
  }

  /** Gives each use of a grid a slot, in order. */
  place(uses: readonly { grid: Grid; transform: Affine }[]): { placed: PlacedGrid[]; inputs: ShaderInputs } {
    const placed = uses.map(({ grid, transform }, slot) => {
      const stored = this.stored[this.grids.indexOf(grid)];
      return { ...stored, slot, storedToWorld: compose(transform, stored.storedToWorld) };
    });
    const grids = placed.map(({ storedToWorld, size, encoding: { offset, scale }, firstLayer }) => ({
      worldToIndex: toRows(invert(storedToWorld)),
      size,
      offset,
      scale,
      firstLayer,
    }));
    const [atlas, table, directory] = ['atlas', 'brickTable', 'pageDirectory'].map((name) =>
      texelSize(this.textures[name]),
    );
    return {
      placed,
      inputs: {
        conditions: { ...this.conditions, VOXELS: true },
        constants: { GRID_COUNT: grids.length },
        bindings: { ...this.textures, ...this.samplers, grids, texelSizes: { atlas, table, directory } },
      },
    };
  }

  dispose(): void {
    for (const texture of Object.values(this.textures)) texture.destroy();
  }
}

async function fill(gpu: Gpu, atlas: GPUTexture, slabs: Iterable<Uint16Array>): Promise<void> {
  const breathe = breather();
  let z = 0;
  for (const slab of slabs) {
    const layers = slab.length / (atlas.width * atlas.height);
    gpu.writeTexture(atlas, [0, 0, z], [atlas.width, atlas.height, layers], slab);
    gpu.counters.voxelBytesUploaded += slab.byteLength;
    z += layers;
    const pause = breathe();
    // Waiting also frees the copies that the queue holds.
    if (pause) await Promise.all([pause, gpu.idle()]);
  }
  await gpu.idle();
}
