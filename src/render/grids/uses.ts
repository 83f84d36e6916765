// What a scene does with each of its grids.
import { transformBox, type Affine } from '../../base/affine.ts';
import { add, boxSize, length, scale } from '../../base/vector.ts';
import { placement, type LoadedScene } from '../../load/assets.ts';
import { channelEntries, CHANNELS, type ChannelName, type ValueUse } from '../../load/channels.ts';
import { MATERIALS } from '../../optics/materials.ts';
import {
  colourAt,
  columnAt,
  extinctionOf,
  featuresOf,
  opacityAt,
  type Interval,
  type Transfer,
} from '../../optics/transfer-function.ts';
import { rgb } from '../../scene/fields.ts';
import type { Medium, Ramp } from '../../scene/medium.ts';
import { familyOf } from '../../scene/render-settings.ts';
import { isClassified, isExactShape, movesDuring, type Scene, type SceneVolume } from '../../scene/scene.ts';
import { transformToAffine } from '../../scene/transform.ts';
import { contentBox } from '../../volume/bounds.ts';
import type { Grid } from '../../volume/grid.ts';
import { modeTransfer } from '../visualization/mode-transfer.ts';
import type { Precision, Response } from './precision.ts';

/** One slot of WGSL's `grids`. Any number may share a grid, whose voxels are stored once. */
export interface GridUse {
  readonly grid: Grid;
  /** What the scene adds to the grid's own placement. */
  readonly transform: Affine;
  /** Left out if no voxel is read. */
  readonly precision?: Precision;
  /** Whether it is read for a transfer function. */
  readonly isClassified?: boolean;
}

export interface VolumeGridUse extends GridUse {
  readonly volume: number;
  /** Left out for the volume's own grid. */
  readonly channel?: ChannelName;
}

/** Rises from 0 to 1 and goes on, or steps there if the ends are equal. */
const ramp = (low: number, high: number, value: number): number =>
  low === high ? Number(value >= low) : Math.max(0, (value - low) / (high - low));

function transferResponse(transfer: Transfer, distance: number): Response {
  const features = featuresOf(transfer);
  return (value) => {
    const depth = distance * extinctionOf(opacityAt(transfer, value), transfer.unitDistance);
    return [
      depth,
      ...colourAt(transfer, value).map((part) => part * Math.min(1, depth)),
      ...features.map(({ value: [foot, , , end] }) => Math.min(1, ramp(foot, end, value))),
    ];
  };
}

/** `given` is what the ends depend on, beside the range. */
function rampPrecision(given: unknown, endsFor: (range: Interval) => Readonly<Interval>, isShaded = false): Precision {
  const responseFor = (range: Interval): Response => {
    const [low, high] = endsFor(range);
    return (value) => [ramp(low, high, value)];
  };
  return { type: 'lookup', key: JSON.stringify(given), responseFor, isShaded };
}

const precisionOf = (use: ValueUse, diagonal: number): Precision =>
  use.type === 'factor'
    ? { type: 'factor', gain: use.coefficient * diagonal }
    : rampPrecision(use, ([, max]) => use.range ?? [0, max]);

/** For a volume's own grid, where a ramp gives its density or its colour. `gain` is as a factor's. */
function rampsPrecision([density, colour]: readonly (Ramp | undefined)[], gain: number): Precision {
  const response: Response = (value) => {
    const depth = gain * (density ? columnAt(density, 1, value) : value);
    return [depth, ...(colour ? [1, 2, 3].map((c) => columnAt(colour, c, value) * Math.min(1, depth)) : [])];
  };
  return { type: 'lookup', key: JSON.stringify([density, colour, gain]), responseFor: () => response, isShaded: false };
}

/** A medium's colour is of no use to the visualization modes, nor a velocity while the shutter stays closed. */
function isRead(channel: ChannelName, entry: SceneVolume, scene: Scene): boolean {
  const [{ component, isClassified: goesWithTransfer }, { camera, render }] = [CHANNELS[channel], scene];
  if (goesWithTransfer) return isClassified(scene, entry);
  if (!component) return true;
  return familyOf(render.mode) === 'physical' && (component.of === 'colour' || movesDuring(entry, camera));
}

function greatestCoefficient({ material, millimetresPerUnit, density, ...own }: Medium): number {
  const extinction = material
    ? scale(add(MATERIALS[material].absorption, MATERIALS[material].scattering), millimetresPerUnit)
    : add(rgb(own.absorption), rgb(own.scattering));
  return density * Math.max(...extinction, ...rgb(own.emission));
}

function ownPrecision(loaded: LoadedScene, volume: number, diagonal: number): Precision | undefined {
  const { medium, boundary, transferFunction } = loaded.scene.volumes[volume];
  const { mode, visualization } = loaded.scene.render;
  const { grid } = loaded.assets.volumes[volume];
  // Fogs and level sets are smooth where they are small, so halves give them good gradients.
  const isShaded = grid.kind === 'field';
  const classified = (transferFor: (range: Interval) => Transfer, density: number): Precision => ({
    type: 'lookup',
    key: JSON.stringify([mode, visualization, transferFunction, density * diagonal]),
    responseFor: (range) => transferResponse(transferFor(range), density * diagonal),
    isShaded,
  });
  if (familyOf(mode) === 'visualization') return classified((range) => modeTransfer(loaded, volume, range), 1);
  if (isClassified(loaded.scene, loaded.scene.volumes[volume]))
    return classified(() => transferFunction, medium.density);
  if (isExactShape(loaded.scene.volumes[volume])) return undefined;
  if (boundary)
    return rampPrecision(
      { isovalue: boundary.isovalue },
      ([min, max]) => {
        const isovalue = boundary.isovalue ?? (grid.kind === 'level-set' ? 0 : (min + max) / 2);
        return [isovalue, isovalue];
      },
      isShaded,
    );
  const { densityRamp, colorRamp, albedoGrid } = medium;
  const ramps = [densityRamp, albedoGrid === undefined ? colorRamp : undefined];
  if (ramps.some(Boolean)) return rampsPrecision(ramps, greatestCoefficient(medium) * diagonal);
  if (grid.kind === 'level-set' && grid.layout === 'sparse')
    return rampPrecision('band', () => [Math.abs(grid.background), -Math.abs(grid.background)]);
  return precisionOf({ type: 'factor', coefficient: greatestCoefficient(medium) }, diagonal);
}

/** The volumes' own grids come first, so that each one's slot is its volume's index. */
export function gridUses(loaded: LoadedScene): VolumeGridUse[] {
  const { scene, assets } = loaded;
  const use = (volume: number, grid: Grid, precisionFor: (diagonal: number) => Precision | undefined) => {
    const [entry, box] = [scene.volumes[volume], contentBox(grid)];
    const diagonal = box ? length(boxSize(transformBox(placement(entry, grid), box))) : 0;
    return { grid, volume, transform: transformToAffine(entry.transform), precision: precisionFor(diagonal) };
  };
  return [
    ...assets.volumes.map(({ grid }, volume) => ({
      ...use(volume, grid, (diagonal) => ownPrecision(loaded, volume, diagonal)),
      isClassified: isClassified(scene, scene.volumes[volume]),
    })),
    ...assets.volumes.flatMap(({ channels }, volume) =>
      channelEntries(channels).map(([channel, grid]) => ({
        ...use(volume, grid, (diagonal) =>
          isRead(channel, scene.volumes[volume], scene)
            ? precisionOf(CHANNELS[channel].use(scene.volumes[volume]), diagonal)
            : undefined,
        ),
        channel,
        isClassified: CHANNELS[channel].isClassified,
      })),
    ),
  ];
}
