// What each medium adds to the majorants, cell by cell of its own grids.
import { compose } from '../../base/affine.ts';
import { clearMissing, type CellRanges } from '../../volume/cell-ranges.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import type { LinearMap } from './channels.ts';
import { BURNS, HAS_SURFACE, PRESENT, type ClassifiedBounds, type Layer } from './majorant-layer.ts';
import { swept } from './majorant-motion.ts';
import { densest, greatestOf, isRefracting, type PhysicalMedium } from './media.ts';

function layerOf(grid: PlacedGrid, bound: (min: number, max: number) => number, mark?: number): Layer {
  const boundsOver = (ranges: CellRanges) => {
    const { min, max } = ranges;
    const bounds = new Float32Array(max.length);
    for (let cell = 0; cell < bounds.length; cell++) bounds[cell] = bound(min[cell], max[cell]);
    return clearMissing(bounds, ranges);
  };
  return { grid, mark, boundsOver, bounds: boundsOver(grid.ranges) };
}

function ownLayers(medium: PhysicalMedium, classified?: ClassifiedBounds): Layer[] {
  const { grid, solid, maxDensity, classifiedDensity = 0 } = medium;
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
  if (classified) {
    const { bounds, boundsOver } = classified;
    const scaled = (own: Float32Array) => own.map((bound) => Math.min(bound * classifiedDensity, maxDensity));
    return [{ grid, bounds: scaled(bounds), boundsOver: boundsOver && ((ranges) => scaled(boundsOver(ranges))) }];
  }
  const floor = Math.max(...medium.emission) > 0 ? PRESENT : 0;
  return [
    layerOf(grid, (min, max) => {
      const density = Math.min(densest(medium, min, max), maxDensity);
      return density > 0 ? floor + strongest * density : 0;
    }),
  ];
}

function fireLayers({ fire }: PhysicalMedium): Layer[] {
  const wherePositive = (grid: PlacedGrid, map: LinearMap = [0, 1]) =>
    layerOf(grid, (min, max) => (greatestOf(map, min, max) > 0 ? PRESENT : 0));
  const { blackbody, glow } = fire ?? {};
  const layers = glow?.grid.components.map((grid) => wherePositive(grid)) ?? [];
  // Fire needs both heat and flame, so either grid bounds it, and flames are the smaller.
  if (blackbody?.flame) layers.push(wherePositive(blackbody.flame));
  else if (blackbody) layers.push(wherePositive(blackbody.temperature, blackbody.heatMap));
  return layers;
}

/** `classified` has the bounds of a medium that takes its extinction from a transfer function. */
export function layersOf(medium: PhysicalMedium, classified?: ClassifiedBounds): Layer[] {
  const margin = (medium.interpolation === 'cubic' ? 1 : 0) + (medium.detail?.displacement ?? 0);
  const widened = (layer: Layer) => swept({ ...layer, margin }, medium);
  const fires = fireLayers(medium).map(widened);
  const layers = [
    ...ownLayers(medium, classified).map(widened),
    ...fires,
    ...fires.map((fire) => ({ ...fire, mark: BURNS })),
  ];
  return (
    medium.instances?.flatMap(({ placement, density }) =>
      layers.map(({ grid, ...layer }) => ({
        ...layer,
        grid: { ...grid, storedToWorld: compose(placement, grid.storedToWorld) },
        factor: density,
      })),
    ) ?? layers
  );
}
