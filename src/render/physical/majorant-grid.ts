import { determinant, IDENTITY, toRows } from '../../base/affine.ts';
import { toHalf } from '../../base/half.ts';
import { Memo } from '../../base/memo.ts';
import { boxSize, eachAxis, length } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { clearMissing } from '../../volume/cell-ranges.ts';
import { stepsToOccupied } from '../../volume/empty-space.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import {
  BURNS,
  cheaperCells,
  depthAcross,
  finestCells,
  HAS_SURFACE,
  type Layer,
  type MajorantCells,
} from './majorant-cells.ts';
import { densest, emits, isRefracting, voxelSize, type PhysicalMedium } from './media.ts';

/** Keeps a cell from being skipped, though nothing in it collides. */
const PRESENT = 1e-20;
/** Within the normal range of a half, since a GPU may flush what is smaller to zero. */
const LEAST_TEXEL = 2 ** -14;
const GREATEST_TEXEL = 2 ** 15;

/** Fire in a grid of few voxels is sampled as if it had this many cells along its diagonal. */
const LEAST_CELLS_ACROSS = 8;

const NO_CELLS: MajorantCells = {
  worldToCell: IDENTITY,
  size: [1, 1, 1],
  box: { min: [0, 0, 0], max: [0, 0, 0] },
  majorants: Float32Array.of(0),
  marks: Uint8Array.of(0),
};

const hasCells = ({ form, fire }: PhysicalMedium) => form === 'grid' || fire !== undefined;

function layerOf(grid: PlacedGrid, bound: (min: number, max: number) => number, mark?: number): Layer {
  const { min, max } = grid.ranges;
  const bounds = new Float32Array(max.length);
  for (let cell = 0; cell < bounds.length; cell++) bounds[cell] = bound(min[cell], max[cell]);
  return { grid, mark, bounds: clearMissing(bounds, grid.ranges) };
}

function ownLayers(medium: PhysicalMedium, classified: Float32Array | undefined): Layer[] {
  const { grid, solid, densityMap, maxDensity, classifiedDensity = 0 } = medium;
  if (medium.form !== 'grid') return [];
  const strongest = Math.max(...medium.sigmaT);
  if (solid) {
    const reaches = (value: number) => solid.sense * (value - solid.isovalue) > 0;
    if (!isRefracting(medium))
      return [layerOf(grid, (min, max) => (reaches(min) || reaches(max) ? PRESENT + strongest : 0))];
    // A solid also ends where its voxels do.
    const mayEnd = (low: boolean, high: boolean) => (grid.ranges.missing ? low || high : low !== high);
    return [
      layerOf(grid, (min, max) => (reaches(min) || reaches(max) ? PRESENT : 0)),
      layerOf(grid, (min, max) => Number(mayEnd(reaches(min), reaches(max))), HAS_SURFACE),
    ];
  }
  if (classified) return [{ grid, bounds: classified.map((bound) => Math.min(bound * classifiedDensity, maxDensity)) }];
  const floor = Math.max(...medium.emission) > 0 ? PRESENT : 0;
  return [
    layerOf(grid, (min, max) => {
      const density = Math.min(densest(densityMap, min, max), maxDensity);
      return density > 0 ? floor + strongest * density : 0;
    }),
  ];
}

function fireLayers({ fire }: PhysicalMedium): Layer[] {
  if (!fire) return [];
  // Fire needs both heat and flame, so either grid bounds it, and flames are the smaller.
  const [grid, map] = fire.flame ? [fire.flame, [0, 1] as const] : [fire.temperature, fire.heatMap];
  const present = layerOf(grid, (min, max) => (densest(map, min, max) > 0 ? PRESENT : 0));
  return [present, { ...present, mark: BURNS }];
}

/** As halves, rounded up, with a second channel if there are marks. */
function pack({ majorants, marks, size }: MajorantCells, channels: number): { texels: Uint16Array; unit: number } {
  let greatest = PRESENT;
  for (let cell = 0; cell < majorants.length; cell++) greatest = Math.max(greatest, majorants[cell]);
  const unit = greatest / GREATEST_TEXEL;
  const steps = stepsToOccupied(majorants, size);
  const texels = new Uint16Array(channels * majorants.length);
  for (let cell = 0; cell < majorants.length; cell++) {
    const majorant = majorants[cell];
    texels[channels * cell] =
      majorant > 0 ? toHalf(Math.max(majorant / unit, LEAST_TEXEL)) + 1 : toHalf(1 - steps[cell]);
    if (marks[cell]) texels[channels * cell + 1] = toHalf(marks[cell]);
  }
  return { texels, unit };
}

export interface Majorants {
  /** For wgsl/media/majorant.wgsl, and wgsl/integrators/lanes/ray_bounds.wgsl. */
  readonly inputs: ShaderInputs;
  readonly finest: MajorantCells;
  readonly depthAcross: number;
}

/** The majorants of the voxel media on the GPU, rebuilt only when what they bound has changed. */
export class MajorantGrid {
  private readonly memo = new Memo<Majorants>();
  private textures: GPUTexture[] = [];

  constructor(private readonly gpu: Gpu) {}

  /** `classified` has the bounds of each medium that takes its extinction from a transfer function. */
  update(media: readonly PhysicalMedium[], classified: readonly (Float32Array | undefined)[]): Majorants | undefined {
    const gridded = media.filter(hasCells);
    if (gridded.length === 0) return undefined;
    const grids = gridded.flatMap(({ grid, fire }) => [grid, fire?.temperature, fire?.flame]);
    const key = JSON.stringify([
      grids.map((grid) => grid?.storedToWorld),
      gridded.map(({ form, filling, sigmaT, emission, classifiedDensity, solid, fire }) => [
        ...[form, filling, Math.max(...sigmaT), Math.max(...emission) > 0, classifiedDensity],
        ...[solid?.isovalue, fire?.heatMap],
      ]),
    ]);
    const sources = [...grids.map((grid) => grid?.ranges), ...classified];
    return this.memo.get([key, ...sources], () => this.build(media, classified));
  }

  dispose(): void {
    for (const texture of this.textures) texture.destroy();
  }

  private build(media: readonly PhysicalMedium[], classified: readonly (Float32Array | undefined)[]): Majorants {
    const gridded = media.filter(hasCells);
    const finest =
      finestCells(media.flatMap((medium, i) => [...ownLayers(medium, classified[i]), ...fireLayers(medium)])) ??
      NO_CELLS;
    // Emission and isosurfaces are looked for once a cell.
    const keepsFine = gridded.some((medium) => isRefracting(medium) || emits(medium));
    // Ray bounds take cells one size finer than tracking does, which spares many pixels their paths.
    const [cells, bounding = cells] = keepsFine ? [finest] : cheaperCells(finest);
    const surfaceSteps = gridded.filter(isRefracting).map(({ grid }) => voxelSize(grid) / 2);
    const hasMarks = gridded.some((medium) => isRefracting(medium) || medium.fire);
    const upload = (which: MajorantCells) => {
      const { texels, unit } = pack(which, hasMarks ? 2 : 1);
      const format = hasMarks ? 'rg16float' : 'r16float';
      return { unit, texture: this.gpu.texture('majorants', format, which.size, texels) };
    };
    const { unit, texture: majorants } = upload(cells);
    const boundingTexels = cells === bounding ? majorants : upload(bounding).texture;
    this.dispose();
    this.textures = [majorants, boundingTexels];

    const cellsPerLength = Math.cbrt(Math.abs(determinant(cells.worldToCell)));
    const majorantGrid = {
      worldToCell: toRows(cells.worldToCell),
      low: cells.box.min,
      high: cells.box.max,
      unit,
      cellSide: Math.min(1, (length(boxSize(cells.box)) || 1) / LEAST_CELLS_ACROSS) / cellsPerLength,
      texelSize: eachAxis((axis) => 1 / cells.size[axis]),
      surfaceStep: Math.min(1e30, ...surfaceSteps),
    };
    const { axes } = bounding.worldToCell;
    const cellsPerUnit = Math.max(...eachAxis((row) => Math.hypot(axes[0][row], axes[1][row], axes[2][row])));
    const boundingCells = { worldToCell: toRows(bounding.worldToCell), size: bounding.size, cellsPerUnit };
    return {
      finest,
      depthAcross: depthAcross(finest),
      inputs: { conditions: { CELLS: true }, bindings: { majorantGrid, majorants, boundingCells, boundingTexels } },
    };
  }
}
