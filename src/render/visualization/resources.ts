import { transformBox } from '../../base/affine.ts';
import { Memo } from '../../base/memo.ts';
import { boxAround, boxCentre, boxSize, eachAxis, length, type Box } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import type { Transfer } from '../../optics/transfer-function.ts';
import type { RenderSettings } from '../../scene/render-settings.ts';
import { isMesh } from '../../scene/surfaces.ts';
import type { Visualization } from '../../scene/visualization.ts';
import type { CellRanges } from '../../volume/cell-ranges.ts';
import { withNeighbours } from '../classification/bounds.ts';
import { channelGroupsOf, groupInputs, membersOf } from '../classification/channel-groups.ts';
import { Classifier } from '../classification/classifier.ts';
import { nominalRange, type PlacedGrid } from '../grids/grid-store.ts';
import type { GpuScene } from '../integrator.ts';
import { SurfaceStore } from '../surfaces.ts';
import { EmptySpaceMap, unionOf, type Occupancy } from './empty-space-map.ts';
import { backgroundOf, lightingInputs } from './lighting.ts';
import type { LiveEmptySpace } from './live-empty-space.ts';
import { isLowInside, modeTransfer } from './mode-transfer.ts';

/** However coarse a grid, a voxel counts as no longer than this fraction of its diagonal. */
const LONGEST_VOXEL = 1 / 64;
/** The sinc's negative lobes carry it at most this fraction of a range beyond each end. */
const SINC_OVERSHOOT = 0.6;

const UNIT_BOX: Box = { min: [0, 0, 0], max: [1, 1, 1] };
/** WGSL has no empty arrays: a scene with no volume has one that holds nothing. */
const NOTHING: Occupancy = { size: [1, 1, 1], bounds: new Float32Array(1) };
const NO_VOLUME = { cells: NOTHING.size, firstCell: 0, cellSide: 1, longestVoxel: 1, faintGradient: 0, outward: 0 };

/** In a grid's indices, the box of its outer voxels' faces. */
export const facesOf = ({ size }: PlacedGrid): Box => ({
  min: [-0.5, -0.5, -0.5],
  max: eachAxis((i) => size[i] - 0.5),
});

const worldBox = (grid: PlacedGrid): Box => transformBox(grid.storedToWorld, facesOf(grid));

/** A set of volumes, as WGSL takes it. */
export const bitsOf = (volumes: readonly number[]): number => volumes.reduce((bits, i) => bits | (1 << i), 0);

export const longestVoxel = (grid: PlacedGrid): number => LONGEST_VOXEL * length(boxSize(worldBox(grid)));

/** The values that a filter can give in each cell. */
function filteredRanges(ranges: CellRanges, filter: Visualization['filter']): CellRanges {
  if (filter === 'nearest' || filter === 'trilinear') return ranges;
  const wide = withNeighbours(ranges);
  if (filter === 'b-spline') return wide;
  const overshoot = (cell: number) => SINC_OVERSHOOT * (wide.max[cell] - wide.min[cell]);
  const [min, max] = [wide.min.map((x, cell) => x - overshoot(cell)), wide.max.map((x, cell) => x + overshoot(cell))];
  return { ...wide, min, max };
}

/** That of a ramp which crosses half the values of interest from one corner of the grid to the other. */
function faintGradient(grid: PlacedGrid, { opacity }: Transfer): number {
  const [min, max] = nominalRange(grid);
  const spans = [max - min, opacity[opacity.length - 1][0] - opacity[0][0]].filter((span) => span > 0);
  return (spans.length > 0 ? Math.min(...spans) : 1) / (2 * length(boxSize(worldBox(grid))));
}

function samplingConditions({ mode, visualization: { filter, classification } }: RenderSettings) {
  // The nearest voxel's value jumps, so there is nothing in between to integrate or to interpolate.
  const blends = mode !== 'mip' && mode !== 'isosurface' && filter !== 'nearest';
  return {
    MAXIMUM: mode === 'mip',
    ISOSURFACE: mode === 'isosurface',
    NEAREST: filter === 'nearest',
    B_SPLINE: filter === 'b-spline',
    SINC: filter === 'sinc',
    PRE_INTEGRATED: blends && classification === 'pre-integrated',
    PRE_INTERPOLATIVE: blends && classification === 'pre-interpolative',
  };
}

/** A group's step is pre-integrated, and its projection keeps the greatest values. */
function marchesGroups({ mode, visualization }: RenderSettings, transfers: readonly Transfer[]): boolean {
  const { filter, classification, blend } = visualization;
  if (filter !== 'trilinear') return false;
  if (mode === 'mip') return blend === 'additive' && transfers.every(({ opacity }) => opacity[0][1] === 0);
  return (mode === 'composite' || mode === 'xray') && classification === 'pre-integrated';
}

export interface VisualizationInputs {
  /** For every module of wgsl/integrators/ray_march, with the scene's own. */
  readonly inputs: Required<ShaderInputs>;
  readonly bounds: Box;
  readonly occupancies: readonly Occupancy[];
}

/** What all visualization integrators need of a scene. */
export class VisualizationResources {
  private readonly classifier: Classifier;
  private readonly emptySpace: EmptySpaceMap;
  private readonly surfaces: SurfaceStore;
  private readonly transfers = new Memo<Transfer[]>();
  private readonly unions = new Memo<Occupancy[]>();
  private readonly ranges = new Memo<CellRanges[]>();

  private liveSpace?: LiveEmptySpace;

  constructor(private readonly gpu: Gpu) {
    this.classifier = new Classifier(gpu);
    this.emptySpace = new EmptySpaceMap(gpu);
    this.surfaces = new SurfaceStore(gpu);
  }

  async update(gpuScene: GpuScene): Promise<VisualizationInputs> {
    const { scene, assets } = gpuScene;
    const { filter, stepLength, jitter, blend } = scene.render.visualization;
    const grids = gpuScene.volumes.map(({ grid }) => grid);
    const cells = grids.map((grid) => grid.ranges);
    const ranges = this.ranges.get([filter, ...cells], () => cells.map((each) => filteredRanges(each, filter)));
    const key = JSON.stringify([scene.volumes, scene.render.mode, scene.render.visualization]);
    const transfers = this.transfers.get([key, ...cells], () =>
      gpuScene.volumes.map(({ grid }, index) => modeTransfer(gpuScene, index, nominalRange(grid))),
    );
    const classified = await this.classifier.update(gpuScene, transfers);
    const occupancies = ranges.map((filtered, i) => ({
      size: filtered.size,
      bounds: this.classifier.maxExtinction(i, filtered),
    }));
    const channelGroups = marchesGroups(scene.render, transfers) ? channelGroupsOf(gpuScene, transfers) : undefined;
    const groups = channelGroups?.map(membersOf) ?? grids.map((_, volume) => [volume]);
    const groupOf = (volume: number) => groups.findIndex((members) => members.includes(volume));
    const byGroup = this.unions.get([JSON.stringify(groups), ...occupancies.map(({ bounds }) => bounds)], () =>
      groups.map((members) => unionOf(members.map((volume) => occupancies[volume]))),
    );
    const isLive = grids.some(({ live }) => live);
    const { emptyDistances, firstCells } = this.emptySpace.update(grids.length > 0 ? byGroup : [NOTHING], isLive);
    if (isLive) this.liveSpace ??= new (await import('./live-empty-space.ts')).LiveEmptySpace(this.gpu);
    await this.liveSpace?.update(grids, { emptyDistances, firstCells }, this.classifier, filter);
    const volumes = grids.map((grid, i) => ({
      cells: grid.ranges.size,
      firstCell: firstCells[groupOf(i)],
      group: groupOf(i),
      cellSide: grid.ranges.side,
      longestVoxel: longestVoxel(grid),
      faintGradient: faintGradient(grid, scene.volumes[i].transferFunction),
      outward: isLowInside(assets.volumes[i].grid, scene.volumes[i].transferFunction) ? 1 : -1,
    }));
    const bounds = grids.length > 0 ? boxAround(grids.flatMap((grid) => Object.values(worldBox(grid)))) : UNIT_BOX;
    const sphere = { centre: boxCentre(bounds), radius: length(boxSize(bounds)) / 2 };
    const meshes = await this.surfaces.update(scene.surfaces.filter(isMesh), assets);
    const isAdditive = scene.render.mode === 'mip' && blend === 'additive' && grids.length > 1;
    const grouped = channelGroups ? groupInputs(channelGroups, gpuScene, transfers) : {};
    const inputs = mergeInputs(gpuScene.inputs, classified, grouped, meshes, lightingInputs(scene, bounds), {
      conditions: {
        ...samplingConditions(scene.render),
        VISUALIZATION: true,
        ADDITIVE: isAdditive,
        ONE_RAY: groups.length <= 1 || isAdditive,
      },
      constants: { GROUP_COUNT: Math.max(1, groups.length) },
      bindings: {
        settings: { ...sphere, background: backgroundOf(scene), stepLength, jitter: Number(jitter) },
        volumes: grids.length > 0 ? volumes : [NO_VOLUME],
        emptyDistances,
      },
    });
    return { inputs, bounds, occupancies };
  }

  /** After new live values. */
  refresh(): void {
    this.liveSpace?.refresh();
  }

  dispose(): void {
    this.classifier.dispose();
    this.emptySpace.dispose();
    this.liveSpace?.dispose();
    this.surfaces.dispose();
  }
}
