import { determinant } from '../../base/affine.ts';
import { colourMapRows, labelColour } from '../../optics/colour-maps.ts';
import { fromHex } from '../../optics/srgb.ts';
import {
  extinctionOf,
  opacityAt,
  remapTransfer,
  type ColourRow,
  type OpacityRow,
  type Transfer,
} from '../../optics/transfer-function.ts';
import { presetTransfer } from '../../optics/transfer-presets.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid, Volume } from '../../volume/grid.ts';
import { placement, type VolumeAsset } from '../assets.ts';
import { diagonalOf, fogOf, matterOf, thicknessOf, typicalDensity } from './matter.ts';
import { slabNormal } from './slab.ts';
import { spreadOf, type Spread } from './spread.ts';
import { surveyOf, tidy } from './survey.ts';

/** The optical depth that a typical line through the data should have. */
const LEAST_DEPTH = 3;
const MOST_LABELS = 24;

/** Rows of value, sRGB colour, alpha. */
function painted(unitDistance: number, ...rows: [number, string, number][]): Transfer {
  const color = rows.map(([value, hex]): ColourRow => [value, ...fromHex(hex)]);
  return { color, opacity: rows.map(([value, , alpha]) => [value, alpha]), unitDistance };
}

const shareBetween = (grid: Grid, low: number, high: number): number => {
  const { values } = surveyOf(grid);
  return values.reduce((count, value) => count + Number(value >= low && value < high), 0) / values.length;
};

/** Most formats do not name their modality, but air at −1000 beside water at 0 gives a CT scan away. */
export function isHounsfield({ modality }: Volume, grid: Grid): boolean {
  const [air, tissue] = [shareBetween(grid, -1100, -850), shareBetween(grid, -200, 3100)];
  if (modality) return modality === 'CT' && tissue > 0 && shareBetween(grid, -Infinity, -20) > 0.01;
  return (
    air > 0.05 &&
    air > 1.5 * shareBetween(grid, -700, -450) &&
    tissue > 0.02 &&
    shareBetween(grid, 4000, Infinity) < 0.005
  );
}

function forCt(grid: Grid, millimetre: number): Transfer {
  if (slabNormal(grid))
    return painted(
      millimetre / 4,
      [-500, '#303030', 0],
      [-300, '#303030', 0.9],
      [-20, '#505050', 0.9],
      [90, '#c0c0c0', 0.9],
      [600, '#ffffff', 0.9],
    );
  const hasBone = shareBetween(grid, 250, Infinity) > 0.02 * shareBetween(grid, -200, Infinity);
  return presetTransfer(hasBone ? 'ct-bone' : 'ct-soft-tissue', [0, 1], millimetre);
}

/** A body that stands out from its background: solid from the threshold on, and paler where it is denser. */
const forScan = ({ threshold: t }: Spread, unit: number): Transfer =>
  painted(
    unit,
    [0.7 * t, '#9a5a44', 0],
    [1.1 * t, '#d39c80', 0.35],
    [0.4 + 0.6 * t, '#eed2b8', 0.7],
    [1.1 + t / 2, '#fffaf0', 0.9],
  );

/** A few slices have no shape to show, so their faces show the values, as on a light box. */
const forSlices = (unit: number): Transfer =>
  painted(unit / 8, [0.02, '#202020', 0], [0.06, '#282828', 0.9], [0.4, '#909090', 0.9], [1, '#ffffff', 0.9]);

/** Values that fade into their background: a faint outer glow around ever more solid cores. */
const forField = (unitDistance: number): Transfer => ({
  color: colourMapRows('viridis', [-0.3, 1]),
  opacity: [
    [0.06, 0],
    [0.25, 0.03],
    [0.55, 0.15],
    [1, 0.7],
  ],
  unitDistance,
});

const forSigned = (unitDistance: number): Transfer => ({
  color: colourMapRows('cool-warm', [-1, 1]),
  opacity: [
    [-1, 0.7],
    [-0.6, 0.2],
    [-0.3, 0],
    [0.3, 0],
    [0.6, 0.2],
    [1, 0.7],
  ],
  unitDistance,
});

function forData(entry: VolumeDraft, { volume, grid }: VolumeAsset, unit: number): Transfer {
  const spread = spreadOf(grid);
  const { background, extreme, signed, separation } = spread;
  const isScan = volume.anatomical || volume.modality !== undefined;
  let shape = signed ? forSigned(unit) : isScan || separation > 0.8 ? forScan(spread, unit / 2) : forField(unit);
  if (isScan && !signed && slabNormal(grid)) shape = forSlices(unit);
  const transfer = remapTransfer(shape, [0, 1], [background, extreme]);
  if (extreme < background) for (const rows of [transfer.color, transfer.opacity]) rows.reverse();

  // Thin structures, such as wires and vessels, need more opacity to be seen at all.
  const extinction = (value: number) => extinctionOf(opacityAt(transfer, value), transfer.unitDistance);
  const depth = thicknessOf(matterOf(grid, placement(entry, grid), extinction));
  return { ...transfer, unitDistance: transfer.unitDistance * Math.max(0.1, Math.min(1, depth / LEAST_DEPTH)) };
}

/** A segmentation holds a few small whole numbers, which all matter alike. */
function forLabels(grid: Grid, unitDistance: number): Transfer | undefined {
  const { values } = surveyOf(grid);
  if (!values.every((value) => Number.isInteger(value) && value >= 0 && value <= 255)) return undefined;
  const [background, ...labels] = [...new Set(values)].sort((a, b) => a - b);
  if (background !== 0 || labels.length < 2 || labels.length > MOST_LABELS) return undefined;
  const color = labels.map((label, i): ColourRow => [label, ...labelColour(i + 1)]);
  return {
    color,
    opacity: [
      [0.4 * labels[0], 0],
      [0.9 * labels[0], 0.4],
    ],
    unitDistance,
  };
}

function forFog(entry: VolumeDraft, grid: Grid, diagonal: number): Transfer {
  const level = typicalDensity(grid) || 1;
  const across = thicknessOf(fogOf(grid, placement(entry, grid))) / level || diagonal;
  return painted(
    across / 12,
    [0.02 * level, '#6f8fc0', 0],
    [0.5 * level, '#c9d6ea', 0.35],
    [1.5 * level, '#ffffff', 0.75],
  );
}

/** Rounds values to a ten-thousandth of their span, and into what a scene may hold. */
function tidied({ color, opacity, unitDistance }: Transfer): Transfer {
  const span = opacity[opacity.length - 1][0] - opacity[0][0];
  const decimals = Math.min(100, Math.max(0, 3 - Math.floor(Math.log10(span))));
  const round = (value: number) => Math.max(-1e15, Math.min(1e15, Number(value.toFixed(decimals)))) + 0;
  return {
    color: color.map(([value, ...rgb]): ColourRow => [round(value), ...rgb]),
    opacity: opacity.map(([value, alpha]): OpacityRow => [round(value), alpha]),
    unitDistance: tidy(unitDistance),
  };
}

export function chooseTransferFunction(entry: VolumeDraft, asset: VolumeAsset): Transfer {
  const { volume, grid } = asset;
  const diagonal = diagonalOf(entry, asset);
  if (grid.kind === 'fog') return tidied(forFog(entry, grid, diagonal));
  if (grid.kind === 'level-set') {
    // Distances are in the file's own units, before the scene scales it.
    const [step, voxel] = [grid.indexToWorld, placement(entry, grid)].map((map) =>
      Math.cbrt(Math.abs(determinant(map))),
    );
    return tidied(painted(voxel / 4, [-step / 4, '#d8c3a5', 0.95], [step / 4, '#d8c3a5', 0]));
  }
  // A head is about 400 mm across its box, whatever units its file has.
  if (isHounsfield(volume, grid)) return tidied(forCt(grid, diagonal > 100 && diagonal < 2500 ? 1 : diagonal / 400));
  return tidied(forLabels(grid, diagonal / 100) ?? forData(entry, asset, diagonal / 100));
}
