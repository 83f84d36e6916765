import { axisAligned, compose, determinant, IDENTITY, toRows } from '../../base/affine.ts';
import { toHalf } from '../../base/half.ts';
import { Memo } from '../../base/memo.ts';
import { boxSize, eachAxis, length } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import { stepsToOccupied } from '../../volume/empty-space.ts';
import type { LiveBounds } from '../live/live-bounds.ts';
import { boundingGridsOf } from './channels.ts';
import type { LiveMajorants } from './live-majorants.ts';
import { cheaperCells, depthAcross, finestCells, type MajorantCells } from './majorant-cells.ts';
import { PRESENT, type ClassifiedBounds, type Layer } from './majorant-layer.ts';
import { layersOf } from './medium-bounds.ts';
import { depthThrough, periodicSteps, reachOf, tilingOf } from './majorant-tiling.ts';
import { emits, isRefracting, voxelSize, type PhysicalMedium } from './media.ts';

/** Within the normal range of a half, since a GPU may flush what is smaller to zero. */
const LEAST_TEXEL = 2 ** -14;
const GREATEST_TEXEL = 2 ** 15;

/** Fire in a grid of few voxels is sampled as if it had this many cells along its diagonal. */
const LEAST_CELLS_ACROSS = 8;

/** In cells. */
const ENDLESS = 1e12;

const NO_CELLS: MajorantCells = {
  worldToCell: IDENTITY,
  size: [1, 1, 1],
  box: { min: [0, 0, 0], max: [0, 0, 0] },
  majorants: Float32Array.of(0),
  marks: Uint8Array.of(0),
};

const hasCells = ({ form, fire }: PhysicalMedium) => form === 'grid' || fire !== undefined;

/** As halves, rounded up, with a second channel if there are marks. */
function pack(
  { majorants, marks }: MajorantCells,
  steps: Uint8Array,
  channels: number,
): { texels: Uint16Array; unit: number } {
  let greatest = PRESENT;
  for (let cell = 0; cell < majorants.length; cell++) greatest = Math.max(greatest, majorants[cell]);
  const unit = greatest / GREATEST_TEXEL;
  const texels = new Uint16Array(channels * majorants.length);
  for (let cell = 0; cell < majorants.length; cell++) {
    const majorant = majorants[cell];
    texels[channels * cell] =
      majorant > 0 ? toHalf(Math.max(majorant / unit, LEAST_TEXEL)) + 1 : toHalf(1 - steps[cell]);
    if (marks[cell]) texels[channels * cell + 1] = toHalf(marks[cell]);
  }
  return { texels, unit };
}

const cellSideOf = ({ worldToCell, box }: MajorantCells): number =>
  Math.min(1, (length(boxSize(box)) || 1) / LEAST_CELLS_ACROSS) / Math.cbrt(Math.abs(determinant(worldToCell)));

export interface Majorants {
  /** For wgsl/media/majorant.wgsl and tiling.wgsl, and wgsl/integrators/lanes/ray_bounds.wgsl. */
  readonly inputs: ShaderInputs;
  /** Of the bounded media, or else of the first that repeats. Estimates of the light cover these cells. */
  readonly finest: MajorantCells;
  readonly depthAcross: number;
  readonly cellSide: number;
}

interface LayeredMedium {
  readonly medium: PhysicalMedium;
  readonly layers: readonly Layer[];
}

/** The majorants of the voxel media on the GPU, rebuilt only when what they bound has changed. */
export class MajorantGrid {
  private readonly memo = new Memo<Majorants>();
  private textures: GPUTexture[] = [];
  private liveMajorants?: LiveMajorants;
  private live?: LiveBounds;

  constructor(private readonly gpu: Gpu) {}

  /** `classified` has the bounds of each medium that takes its extinction from a transfer function. */
  async update(
    media: readonly PhysicalMedium[],
    classified: readonly (ClassifiedBounds | undefined)[],
  ): Promise<Majorants | undefined> {
    const gridded = media.filter(hasCells);
    if (gridded.length === 0) return undefined;
    const grids = gridded.flatMap(({ grid, ...channels }) => [grid, ...boundingGridsOf(channels)]);
    const key = JSON.stringify([
      grids.map((grid) => grid.storedToWorld),
      gridded.map(({ form, filling, sigmaT, emission, classifiedDensity, solid, fire, ...rest }) => [
        ...[form, filling, Math.max(...sigmaT), Math.max(...emission) > 0, classifiedDensity],
        ...[solid?.isovalue, fire?.blackbody?.heatMap, rest.interpolation, rest.detail?.displacement, rest.instances],
        ...[rest.periodOf?.(rest.grid), rest.densityRamp, rest.motion?.toWorld, rest.motion?.shutter],
      ]),
    ]);
    const sources = [...grids.map((grid) => grid.ranges), ...classified.map((each) => each?.bounds)];
    if (grids.some(({ live }) => live))
      this.liveMajorants ??= await (await import('./live-majorants.ts')).liveMajorants(this.gpu);
    const majorants = this.memo.get([key, ...sources], () =>
      this.build(
        media.flatMap((medium, i) => (hasCells(medium) ? { medium, layers: layersOf(medium, classified[i]) } : [])),
      ),
    );
    this.refresh();
    return majorants;
  }

  /** After new live values. */
  refresh(): void {
    this.live?.update();
  }

  dispose(): void {
    this.live?.dispose();
    this.live = undefined;
    for (const texture of this.textures.splice(0)) texture.destroy();
  }

  private build(media: readonly LayeredMedium[]): Majorants {
    this.dispose();
    const isLive = media.some(({ layers }) => layers.some(({ grid }) => grid.live));
    const channels = isLive || media.some(({ medium }) => isRefracting(medium) || medium.fire) ? 2 : 1;
    const [bounded, repeating] = [false, true].map((repeats) =>
      media.filter(({ medium }) => Boolean(medium.periodOf) === repeats),
    );
    const parts = [
      ...(bounded.length > 0 ? [this.buildBounded(bounded, channels)] : []),
      ...(repeating.length > 0 ? [this.buildTilings(repeating, channels)] : []),
    ];
    const deepest = Math.max(...parts.map((part) => part.depthAcross));
    return { ...parts[0], depthAcross: deepest, inputs: mergeInputs(...parts.map(({ inputs }) => inputs)) };
  }

  private texture(size: readonly number[], channels: number, texels?: Uint16Array): GPUTexture {
    this.textures.push(this.gpu.texture('majorants', channels > 1 ? 'rg16float' : 'r16float', size, texels));
    return this.textures[this.textures.length - 1];
  }

  private buildBounded(layered: readonly LayeredMedium[], channels: number): Majorants {
    const media = layered.map(({ medium }) => medium);
    const all = layered.flatMap(({ layers }) => layers);
    const finest = finestCells(all) ?? NO_CELLS;
    const isLive = finest !== NO_CELLS && all.some(({ grid }) => grid.live);
    // Emission and isosurfaces are looked for once a cell, and how live values lie is not known here.
    const keepsFine = isLive || media.some((medium) => isRefracting(medium) || emits(medium));
    // Ray bounds take cells one size finer than tracking does, which spares many pixels their paths.
    const [cells, bounding = cells] = keepsFine ? [finest] : cheaperCells(finest);
    const surfaceSteps = media.filter(isRefracting).map(({ grid }) => voxelSize(grid) / 2);
    const upload = (which: MajorantCells) => {
      const { texels, unit } = pack(which, stepsToOccupied(which.majorants, which.size), channels);
      return { unit, texture: this.texture(which.size, channels, texels) };
    };
    const { unit, texture: majorants } = upload(cells);
    if (isLive) this.live = this.liveMajorants?.(all, majorants, unit);
    const boundingTexels = cells === bounding ? majorants : upload(bounding).texture;
    const majorantGrid = {
      worldToCell: toRows(cells.worldToCell),
      low: cells.box.min,
      high: cells.box.max,
      unit,
      texelSize: eachAxis((axis) => 1 / cells.size[axis]),
      surfaceStep: Math.min(1e30, ...surfaceSteps),
    };
    const { axes } = bounding.worldToCell;
    const cellsPerUnit = Math.max(...eachAxis((row) => Math.hypot(axes[0][row], axes[1][row], axes[2][row])));
    const boundingCells = { worldToCell: toRows(bounding.worldToCell), size: bounding.size, cellsPerUnit };
    return {
      ...{ finest, depthAcross: depthAcross(finest), cellSide: cellSideOf(cells) },
      inputs: { conditions: { CELLS: true }, bindings: { majorantGrid, majorants, boundingCells, boundingTexels } },
    };
  }

  private buildTilings(media: readonly LayeredMedium[], channels: number): Majorants {
    const all = media.map(({ medium, layers }) => tilingOf(medium, layers, media.length, !emits(medium)));
    const extent = eachAxis((axis) =>
      all.reduce((sum, { size }) => (axis === 2 ? sum + size[axis] : Math.max(sum, size[axis])), 0),
    );
    const tiledMajorants = this.texture(extent, channels);
    let layers = 0;
    const tilings = all.map((cells) => {
      const { size, box, repeats } = cells;
      const { texels, unit } = pack(cells, periodicSteps(cells), channels);
      const firstLayer = (layers += size[2]) - size[2];
      this.gpu.writeTexture(tiledMajorants, [0, 0, firstLayer], size, texels);
      // Along an axis whose period is one cell, a ray may as well stay in that cell.
      const moves = eachAxis((axis) => Number(!repeats[axis] || size[axis] > 1));
      const held = axisAligned(
        moves,
        eachAxis((axis) => 0.5 * (1 - moves[axis])),
      );
      return {
        ...{ size, unit, firstLayer, reach: reachOf(cells) },
        worldToCell: toRows(compose(held, cells.worldToCell)),
        low: eachAxis((axis) => (repeats[axis] ? -ENDLESS : box.min[axis])),
        high: eachAxis((axis) => (repeats[axis] ? ENDLESS : box.max[axis])),
        inversePeriod: eachAxis((axis) => repeats[axis] / size[axis]),
        texelSize: eachAxis((axis) => 1 / extent[axis]),
      };
    });
    const [finest] = all;
    return {
      ...{ finest, depthAcross: depthThrough(finest), cellSide: cellSideOf(finest) },
      inputs: {
        conditions: { REPEAT: true },
        constants: { TILING_COUNT: all.length },
        bindings: { tilings, tiledMajorants },
      },
    };
  }
}
