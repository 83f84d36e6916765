import { boxSize, dot, product } from '../../base/vector.ts';
import { rgb } from '../../scene/fields.ts';
import { mediumSchema, type Medium } from '../../scene/medium.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import { isShape } from '../../scene/source.ts';
import type { Grid, Volume } from '../../volume/grid.ts';
import { gridStatistics } from '../../volume/statistics.ts';
import { placement, type VolumeAsset } from '../assets.ts';
import { chooseGrid, FLAME_NAME, TEMPERATURE_NAME } from '../choose-grid.ts';
import { COLOUR_GRID_NAMES, componentsNamed } from '../volume-grids.ts';
import { isDistanceField } from './distance-field.ts';
import { chooseFire } from './fire.ts';
import { ambientDensity, boxOf, diagonalOf, fogPointsOf, thicknessOf, type PointCloud } from './point-cloud.ts';
import { roundToDigits } from './voxel-sample.ts';
import { upAxisOf } from './up.ts';

/** `depth` is the optical depth along a typical line through the body. */
const MEDIUM_PRESETS = {
  cloud: { depth: 48, albedo: 0.996, g: 0.55 },
  smoke: { depth: 11, albedo: 0.88, g: 0.3 },
  /** A colour grid takes most of the light, and thick smoke would show little of it. */
  dyed: { depth: 6, albedo: 0.96, g: 0.3 },
  soot: { depth: 1.5, albedo: 0.6, g: 0.2 },
  /** For a grid of flames that stands in for a missing density. */
  flame: { depth: 0.3, albedo: 0.1, g: 0 },
};

/** A solid is marble, of a size that light shines through. */
const SOLID_MILLIMETRES = 15;

export const isCloudLike = ({ absorption, scattering }: Medium): boolean =>
  rgb(absorption)[1] < 0.03 * rgb(scattering)[1];

/** Clouds say so in their name, or are solid bodies that are wider than they are tall. */
function isCloud({ source }: VolumeDraft, asset: VolumeAsset, fog: PointCloud): boolean {
  const name = source.type === 'file' ? source.path.replace(/.*[/\\]/, '') : 'name' in source ? source.name : '';
  if (/smoke|plume|dust|steam|explo/i.test(name) || isShape(source)) return false;
  if (/cloud|cumul/i.test(name)) return true;
  const size = boxSize(boxOf(fog));
  const height = Math.abs(dot(size, upAxisOf({ volumes: [asset] })));
  return Math.max(...size) > 1.25 * height && fog.points.length * fog.volume > 0.15 * product(size);
}

const hasContent = (grid: Grid): boolean => gridStatistics(grid).sum > 0;

/** Blender writes its colour grids empty where all the smoke has one colour. */
const chooseColourGrid = (volume: Volume): string | undefined =>
  COLOUR_GRID_NAMES.find((name) => componentsNamed(volume, name)?.some(hasContent));

export function chooseMedium(entry: VolumeDraft, asset: VolumeAsset): Medium {
  const { volume, grid } = asset;
  if (entry.boundary)
    return mediumSchema.parse({
      material: 'marble',
      millimetresPerUnit: roundToDigits(SOLID_MILLIMETRES / diagonalOf(entry, asset)),
    });
  const albedoGrid = chooseColourGrid(volume);
  const tint = albedoGrid !== undefined && albedoGrid !== entry.colorGrid && { albedoGrid };
  if (grid.kind !== 'fog' || isDistanceField(grid)) return mediumSchema.parse({ from: 'transfer-function', ...tint });

  const isHeat = FLAME_NAME.test(grid.name) || TEMPERATURE_NAME.test(grid.name);
  // Whoever picks some other grid, such as the fuel, wants to see that grid.
  const fire = isHeat || grid === chooseGrid(volume, undefined, '') ? chooseFire(entry, volume) : undefined;
  // As a density, a background above zero would fill the grid's box. The transfer function starts above it.
  if (ambientDensity(grid) > 0 && !(fire && isHeat))
    return mediumSchema.parse({ from: 'transfer-function', surfaceScattering: 0, ...tint, ...(fire && { fire }) });
  const fog = fogPointsOf(grid, placement(entry, grid));
  const { depth, albedo, g } =
    MEDIUM_PRESETS[fire ? (isHeat ? 'flame' : 'soot') : tint ? 'dyed' : isCloud(entry, asset, fog) ? 'cloud' : 'smoke'];
  // An empty first frame still gets a medium that suits densities near 1.
  const thickness = thicknessOf(fog) || diagonalOf(entry, asset) / 4;
  const extinction = Math.min(1e12, depth / thickness);
  return mediumSchema.parse({
    absorption: roundToDigits(extinction * (1 - albedo)),
    scattering: roundToDigits(extinction * albedo),
    phase: { type: 'henyey-greenstein', g },
    ...tint,
    ...(fire && { fire }),
  });
}
