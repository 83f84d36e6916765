// One scan over another, as PET on CT: the anatomy turns translucent, and the second scan gets a map that contrasts.
import type { Vec3 } from '../../base/vector.ts';
import { layerColour, recoloured } from '../../optics/layer-transfer.ts';
import { fromHex } from '../../optics/srgb.ts';
import type { ColourRow, Transfer } from '../../optics/transfer-function.ts';
import { isVisible, type Scene, type SceneDraft, type VolumeDraft } from '../../scene/scene.ts';
import type { Source } from '../../scene/source.ts';
import type { LoadedScene, VolumeAsset } from '../assets.ts';
import { areAlike } from './channel-colours.ts';
import { distributionOf } from './distribution.ts';
import { labelValuesOf } from './labels.ts';
import { diagonalOf } from './point-cloud.ts';
import { isHounsfield } from './scans.ts';
import { transferFromStops } from './stops.ts';
import { chooseTransferFunction, opticalDepthOf, roundedTransfer, withOpticalDepth } from './transfer.ts';
import { quantilesOf, roundToDigits, voxelSampleOf } from './voxel-sample.ts';

/** Hot, cold, green and violet, each from dim to bright. The first that no other layer is like is taken. */
const MAPS = [
  ['#b00000', '#ff5a00', '#ffd820'],
  ['#0030d0', '#00a0ff', '#70ffff'],
  ['#007020', '#20d020', '#c0ff60'],
  ['#7000c0', '#e020ff', '#ffa0ff'],
];

/** Optical depths along a typical line: an overlay looks solid, and much of its light gets through the anatomy. */
const [OVERLAY_DEPTH, ANATOMY_DEPTH] = [4, 0.8];

const ANATOMY_GREY: Vec3 = [0.5, 0.55, 0.62];

export const isLabelled = ({ labels }: VolumeDraft, { grid }: VolumeAsset): boolean =>
  labels ? labels.path === undefined : labelValuesOf(grid) !== undefined;

/** Thin enough to see an overlay through. */
function translucent(transfer: Transfer, entry: VolumeDraft, { grid }: VolumeAsset): Transfer {
  const excess = opticalDepthOf(transfer, entry, grid) / ANATOMY_DEPTH;
  return excess > 1.1 ? { ...transfer, unitDistance: roundToDigits(transfer.unitDistance * excess) } : transfer;
}

/** For the scan that others lie over. Flesh would be too like the hot map, and too bright to see it through. */
export function forAnatomy(entry: VolumeDraft, asset: VolumeAsset): Transfer {
  if (isLabelled(entry, asset)) return chooseTransferFunction(entry, asset);
  const own = translucent(chooseTransferFunction(entry, asset), entry, asset);
  const keepsColours = isHounsfield(asset.volume, asset.grid) || distributionOf(asset.grid).signed;
  return keepsColours ? own : recoloured(own, ANATOMY_GREY);
}

/** From a little above what most of the body has, to what its hottest spots have. */
function hotRange({ grid }: VolumeAsset): [low: number, high: number] {
  const { background, extreme } = distributionOf(grid);
  const rises = voxelSampleOf(grid).values.map((value) => (value - background) / (extreme - background));
  const body = quantilesOf(rises.filter((rise) => rise > 0.04));
  const high = Math.max(1, body(0.998));
  const low = Math.min(0.5 * high, Math.max(0.15 * high, 1.5 * body(0.5)));
  return [background + low * (extreme - background), background + high * (extreme - background)];
}

/** For a scan that lies over layers of these colours. A label map stays labels, and a signed map keeps both sides. */
export function forOverlay(entry: VolumeDraft, asset: VolumeAsset, taken: readonly Vec3[]): Transfer {
  const { volume, grid } = asset;
  if (isLabelled(entry, asset) || distributionOf(grid).signed) return chooseTransferFunction(entry, asset);
  const map = MAPS.find(([, middle]) => !taken.some((colour) => areAlike(colour, fromHex(middle))));
  const [dim, middle, bright] = map ?? MAPS[taken.length % MAPS.length];
  if (isHounsfield(volume, grid)) {
    const own = forAnatomy(entry, asset);
    const isDistinct = !taken.some((colour) => areAlike(colour, layerColour(own)));
    return isDistinct ? own : { ...own, color: [[0, ...fromHex(middle)] satisfies ColourRow] };
  }
  const [low, high] = hotRange(asset);
  const stops: [number, string, number][] = [
    [low, dim, 0],
    [low + 0.45 * (high - low), middle, 0.25],
    [high, bright, 0.7],
  ];
  const transfer = transferFromStops(diagonalOf(entry, asset) / 100, ...(low < high ? stops : stops.reverse()));
  return roundedTransfer(withOpticalDepth(transfer, entry, grid, OVERLAY_DEPTH));
}

/**
 * The scene with one more scan, for which loading chooses a contrasting map, or labels. The first visible scan turns
 * translucent, so that it shows through. `scene` is the one that is saved, where that has an animation.
 */
export function overlay(loaded: LoadedScene, source: Source, scene: Scene = loaded.scene): SceneDraft {
  const first = scene.volumes.findIndex(isVisible);
  const volumes = scene.volumes.map((entry, index) => {
    const asset = loaded.assets.volumes[index];
    const { grid, labels } = asset;
    // A channel is translucent already, and in balance with the others.
    if (index !== first || grid.kind !== 'field' || labels === grid || grid.channel) return entry;
    // Colours that the user picked stay.
    const own = entry.transferFunction;
    const isAsChosen = JSON.stringify(own.color) === JSON.stringify(chooseTransferFunction(entry, asset).color);
    const { color } = isAsChosen ? forAnatomy(entry, asset) : own;
    return { ...entry, transferFunction: translucent({ ...own, color }, entry, asset) };
  });
  return { ...scene, volumes: [...volumes, { source }] };
}
