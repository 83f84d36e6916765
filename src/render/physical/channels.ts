// What a volume's further grids do to its medium: they burn, tint it and move it.
import { axisAligned, compose, type Affine } from '../../base/affine.ts';
import { scale, type Vec3 } from '../../base/vector.ts';
import type { VolumeAsset } from '../../load/assets.ts';
import type { Camera } from '../../scene/camera.ts';
import { rgb } from '../../scene/fields.ts';
import type { Ramp } from '../../scene/medium.ts';
import { movesDuring, type SceneVolume } from '../../scene/scene.ts';
import { transformToAffine } from '../../scene/transform.ts';
import { overallRange } from '../../volume/cell-ranges.ts';
import { nominalRange, type PlacedGrid } from '../grids/grid-store.ts';
import type { PlacedVolume } from '../integrator.ts';
import { backgroundOf, vectorOf, type PlacedVector } from '../placed-vector.ts';

/** An offset and a factor. */
export type LinearMap = readonly [number, number];

export interface Blackbody {
  readonly temperature: PlacedGrid;
  readonly flame?: PlacedGrid;
  /** From a temperature value to 0 and 1 at the ends of the fire's range. */
  readonly heatMap: LinearMap;
  readonly kelvin: readonly [number, number];
  readonly intensity: number;
  readonly colorRamp?: Ramp;
  readonly intensityRamp?: Ramp;
}

/** All emission that does not follow the density. */
export interface PhysicalFire {
  readonly blackbody?: Blackbody;
  readonly glow?: { readonly grid: PlacedVector; readonly emission: Vec3 };
  /** Roughly its greatest radiance per world unit. */
  readonly intensity: number;
}

export interface Tint {
  readonly grid: PlacedVector;
  readonly ramp?: Ramp;
}

export interface Motion {
  readonly velocity: PlacedVector;
  /** From the grid's values to world units a second. Its origin means nothing. */
  readonly toWorld: Affine;
  readonly shutter: readonly [number, number];
}

/** One volume of a scene, with its data in memory and on the GPU. */
export interface VolumeParts {
  readonly entry: SceneVolume;
  readonly asset: VolumeAsset;
  readonly placed: PlacedVolume;
}

function blackbodyOf({ entry, placed }: VolumeParts): Blackbody | undefined {
  const [{ fire }, { temperature, flame }] = [entry.medium, placed.channels];
  if (!fire || !temperature) return undefined;
  const { range: [low, high] = [0, nominalRange(temperature)[1]], ...settings } = fire;
  if (high <= low) return undefined;
  return { ...settings, temperature, flame, heatMap: [-low / (high - low), 1 / (high - low)] };
}

export function fireOf(parts: VolumeParts): PhysicalFire | undefined {
  const { emission: unscaled, density } = parts.entry.medium;
  const [blackbody, grid, emission] = [blackbodyOf(parts), vectorOf('emission', parts), scale(rgb(unscaled), density)];
  // Emission without end would be infinite, so a background counts only within the grid's box.
  const glow = grid && { grid: { ...grid, outside: rgb(0) }, emission };
  const brightest = Math.max(0, ...(grid?.components.map(({ ranges }) => overallRange(ranges)[1]) ?? []));
  const intensity = (blackbody?.intensity ?? 0) + brightest * Math.max(...emission);
  return blackbody || glow ? { blackbody, glow, intensity } : undefined;
}

/** A ramp with no albedo grid reads the volume's own, if that has voxels. */
export function tintOf(parts: VolumeParts, hasVoxels: boolean): Tint | undefined {
  const { colorRamp: ramp } = parts.entry.medium;
  const own = hasVoxels
    ? { components: [parts.placed.grid], outside: rgb(backgroundOf(parts.asset.grid)) }
    : { components: [], outside: rgb(1) };
  const grid = vectorOf('albedo', parts) ?? (ramp && own);
  return grid && { grid, ramp };
}

export function motionOf(parts: VolumeParts, camera: Camera): Motion | undefined {
  const [{ motion, transform }, velocity] = [parts.entry, vectorOf('velocity', parts)];
  if (!motion || !velocity || !camera.shutter || !movesDuring(parts.entry, camera)) return undefined;
  const toWorld = compose(transformToAffine(transform), axisAligned(rgb(motion.scale)));
  return { velocity, toWorld, shutter: camera.shutter };
}

/** Those that a medium's majorants depend on, beside its own. */
export function boundingGridsOf({ fire, motion }: { fire?: PhysicalFire; motion?: Motion }): PlacedGrid[] {
  const { temperature, flame } = fire?.blackbody ?? {};
  const vectors = [fire?.glow?.grid, motion?.velocity].flatMap((vector) => vector?.components ?? []);
  return [temperature ?? [], flame ?? [], vectors].flat();
}
