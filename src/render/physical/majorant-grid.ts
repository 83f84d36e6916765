import { IDENTITY, toRows } from '../../base/affine.ts';
import { eachAxis } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { stepsToOccupied } from '../../volume/empty-space.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import { majorantCells, type Layer, type MajorantCells } from './majorant-cells.ts';
import { densest, voxelSize, type PhysicalMedium } from './media.ts';

const HOLDS_ISOSURFACE = 255;
/** Keeps a cell from being skipped, though nothing in it collides. */
const PRESENT = 1e-30;
/** Room for the GPU's own rounding. */
const MARGIN = 1 + 2 ** -12;

const NO_CELLS: MajorantCells = {
  worldToCell: IDENTITY,
  size: [1, 1, 1],
  box: { min: [0, 0, 0], max: [0, 0, 0] },
  majorants: Float32Array.of(0),
  surfaces: Float32Array.of(0),
};

function layerOf(grid: PlacedGrid, bound: (min: number, max: number) => number, isSurface = false): Layer {
  const { min, max } = grid.ranges;
  return { grid, isSurface, bounds: max.map((high, cell) => bound(min[cell], high)) };
}

function ownLayers(medium: PhysicalMedium, classified: Float32Array | undefined): Layer[] {
  const { grid, solid, densityMap, classifiedDensity = 0 } = medium;
  if (medium.form !== 'grid') return [];
  if (solid) {
    const reaches = (value: number) => solid.sense * (value - solid.isovalue) > 0;
    return [
      layerOf(grid, (min, max) => (reaches(min) || reaches(max) ? PRESENT : 0)),
      layerOf(grid, (min, max) => Number(reaches(min) !== reaches(max)), true),
    ];
  }
  if (classified) return [{ grid, bounds: classified.map((bound) => bound * classifiedDensity) }];
  const strongest = Math.max(...medium.extinction);
  const floor = Math.max(...medium.emission) > 0 ? PRESENT : 0;
  return [
    layerOf(grid, (min, max) =>
      densest(densityMap, min, max) > 0 ? floor + strongest * densest(densityMap, min, max) : 0,
    ),
  ];
}

function glowLayers({ glow }: PhysicalMedium): Layer[] {
  if (!glow) return [];
  // Fire needs both heat and flame, so either grid bounds it, and flames are the smaller.
  const [grid, map] = glow.flame ? [glow.flame, [0, 1] as const] : [glow.temperature, glow.heatMap];
  return [layerOf(grid, (min, max) => (densest(map, min, max) > 0 ? PRESENT : 0))];
}

function pack({ majorants, surfaces, size }: MajorantCells): Uint32Array {
  const steps = stepsToOccupied(majorants, size);
  const bits = new Uint32Array(majorants.map((majorant) => majorant * MARGIN).buffer);
  return bits.map(
    (value, cell) => ((value + 255) & ~255) | (surfaces[cell] ? HOLDS_ISOSURFACE : Math.max(0, steps[cell] - 1)),
  );
}

/** The texture of wgsl/majorant.wgsl, rebuilt only when what it bounds has changed. */
export class MajorantGrid {
  private built?: { key: string; sources: unknown[]; inputs: ShaderInputs; texture: GPUTexture };

  constructor(private readonly gpu: Gpu) {}

  /** `classified` has the bounds of each medium that takes its extinction from a transfer function. */
  update(media: readonly PhysicalMedium[], classified: readonly (Float32Array | undefined)[]): ShaderInputs {
    const gridded = media.filter(({ form, glow }) => form === 'grid' || glow);
    if (gridded.length === 0) return {};
    const grids = media.flatMap(({ grid, glow }) => [grid, glow?.temperature, glow?.flame]);
    const sources = [...grids.map((grid) => grid?.ranges), ...classified];
    const key = JSON.stringify([
      grids.map((grid) => grid?.storedToWorld),
      media.map(({ form, extinction, emission, classifiedDensity, solid, glow }) => [
        ...[form, Math.max(...extinction), Math.max(...emission) > 0, classifiedDensity],
        ...[solid?.isovalue, glow?.heatMap],
      ]),
    ]);
    if (this.built?.key === key && this.built.sources.every((source, i) => source === sources[i]))
      return this.built.inputs;

    const layers = media.flatMap((medium, i) => [...ownLayers(medium, classified[i]), ...glowLayers(medium)]);
    const keepFine = gridded.some(({ solid, glow, emission }) => solid ?? glow ?? Math.max(...emission) > 0);
    const cells = majorantCells(layers, keepFine) ?? NO_CELLS;
    this.dispose();
    const texture = this.gpu.texture('majorants', 'r32uint', cells.size, pack(cells));
    const majorantGrid = {
      worldToCell: toRows(cells.worldToCell),
      low: cells.box.min,
      high: cells.box.max,
      lastCell: eachAxis((axis) => cells.size[axis] - 1),
      surfaceStep: Math.min(1e30, ...gridded.flatMap(({ solid, grid }) => (solid ? [voxelSize(grid) / 2] : []))),
    };
    const inputs = { conditions: { CELLS: true }, bindings: { majorantGrid, majorants: texture } };
    this.built = { key, sources, inputs, texture };
    return inputs;
  }

  dispose(): void {
    this.built?.texture.destroy();
    this.built = undefined;
  }
}
