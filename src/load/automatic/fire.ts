import { compose, invert, transformPoint } from '../../base/affine.ts';
import { Memo, memoised } from '../../base/memo.ts';
import type { Fire } from '../../scene/medium.ts';
import type { VolumeDraft } from '../../scene/scene.ts';
import type { Grid, Volume } from '../../volume/grid.ts';
import { voxelReader } from '../../volume/voxels.ts';
import { placement } from '../assets.ts';
import { chooseGrid, FLAME_NAME, SOLVER_GRID, TEMPERATURE_NAME } from '../choose-grid.ts';
import { pointCloudOf, thicknessOf, typicalDensity, type PointCloud } from './point-cloud.ts';
import { quantilesOf, voxelSampleOf, roundToDigits } from './voxel-sample.ts';

const KELVIN: Fire['kelvin'] = [1100, 2100];
/** The luminance along a typical line through the flames. */
const LUMINANCE = 1.3;
/** Planck's second constant over the wavelength at which the eye sees most of a flame's light. */
const WIEN_KELVIN = 24000;

const latestEmission = memoised<Volume, Memo<PointCloud>>(() => new Memo());

/** Roughly where the fire shines and how strongly, at intensity 1. */
export const emissionPointsOf = (entry: VolumeDraft, volume: Volume, fire: Fire): PointCloud =>
  latestEmission(volume).get(
    [JSON.stringify([entry.transform, fire.temperatureGrid, fire.flameGrid, fire.range, fire.kelvin])],
    () => findEmission(entry, volume, fire),
  );

function findEmission(entry: VolumeDraft, volume: Volume, fire: Fire): PointCloud {
  const temperature = chooseGrid(volume, fire.temperatureGrid, 'the volume');
  const flame = fire.flameGrid === undefined ? undefined : chooseGrid(volume, fire.flameGrid, 'the volume');
  const [low, high] = fire.range ?? [0, quantilesOf(voxelSampleOf(temperature).values)(1)];
  const [cool, hot] = fire.kelvin;
  const luminance = (value: number) => {
    const fraction = Math.min(1, (value - low) / (high - low));
    const relative = fraction > 0 ? Math.exp(WIEN_KELVIN * (1 / hot - 1 / (cool + fraction * (hot - cool)))) : 0;
    return relative > 1e-3 ? relative : 0;
  };
  if (!flame) return pointCloudOf(temperature, placement(entry, temperature), luminance);
  const [read, toTemperature] = [
    voxelReader(temperature),
    compose(invert(temperature.indexToWorld), flame.indexToWorld),
  ];
  return pointCloudOf(flame, placement(entry, flame), (value, index) => {
    if (value <= 0) return 0;
    const [x, y, z] = transformPoint(toTemperature, index);
    return value * luminance(read(Math.round(x), Math.round(y), Math.round(z)));
  });
}

/** From the temperature of the surrounding air to that of all but the hottest specks. */
export const temperatureRange = memoised((grid: Grid): [number, number] | undefined => {
  const { values } = voxelSampleOf(grid);
  const ambient = Math.max(0, grid.layout === 'sparse' ? grid.background || 0 : quantilesOf(values)(0.02));
  const warm = quantilesOf(values.filter((value) => value > ambient));
  const [low, high] = [roundToDigits(ambient), roundToDigits(warm(0.995))];
  return high > low ? [low, high] : undefined;
});

/** Draper's point, in kelvin: nothing cooler glows. */
const DRAPER_POINT = 798;

/** Solvers' own units start at 0 and stay small. Any other range is in degrees, and with no flame must be hot to burn. */
function isHotEnough(range: [number, number] | undefined, flame: Grid | undefined): boolean {
  if (!range) return false;
  const [ambient, hottest] = range;
  return flame !== undefined || hottest >= DRAPER_POINT || (ambient < 5 && hottest < 100);
}

export function fireGridsOf({ grids }: Volume): { flame?: Grid; heat?: Grid } {
  const named = (pattern: RegExp) =>
    grids.find(({ name, kind }) => kind !== 'level-set' && pattern.test(name) && !SOLVER_GRID.test(name));
  return { flame: named(FLAME_NAME), heat: named(/temp/i) ?? named(TEMPERATURE_NAME) };
}

/** Black-body emission for a volume that has a temperature or flames, if anything in it burns. */
export function chooseFire(entry: VolumeDraft, volume: Volume): Fire | undefined {
  const { flame, heat } = fireGridsOf(volume);
  // Smoke solvers write an empty flame grid beside the warmth that makes the smoke rise.
  if (flame && typicalDensity(flame) === 0) return undefined;
  const temperature = heat && isHotEnough(temperatureRange(heat), flame) ? heat : flame;
  const range = temperature && temperatureRange(temperature);
  if (!range) return undefined;
  const fire: Fire = {
    temperatureGrid: temperature.name,
    ...(flame && flame !== temperature && { flameGrid: flame.name }),
    range,
    kelvin: KELVIN,
    intensity: 1,
  };
  const thickness = thicknessOf(emissionPointsOf(entry, volume, fire));
  return thickness > 0 ? { ...fire, intensity: roundToDigits(Math.min(1e12, LUMINANCE / thickness)) } : undefined;
}
