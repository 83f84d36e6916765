// The scene's volumes as the path tracers see them.
import { axisAligned, compose, IDENTITY, type Affine } from '../../base/affine.ts';
import { add, boxCentre, boxSize, eachAxis, length, scale, type Vec3 } from '../../base/vector.ts';
import { albedoFor } from '../../optics/apparent-colour.ts';
import { MATERIALS } from '../../optics/materials.ts';
import { isTabulated, meanCosine, partsOf, type PhaseTables } from '../../optics/phase.ts';
import { columnAt } from '../../optics/transfer-function.ts';
import type { Detail } from '../../scene/detail.ts';
import { rgb } from '../../scene/fields.ts';
import type { Boundary, Ramp } from '../../scene/medium.ts';
import type { Phase } from '../../scene/phase.ts';
import { isExactShape, type SceneVolume } from '../../scene/scene.ts';
import { isShape, type ShapeSource } from '../../scene/source.ts';
import { transformToAffine } from '../../scene/transform.ts';
import { overallRange } from '../../volume/cell-ranges.ts';
import type { Grid } from '../../volume/grid.ts';
import { nominalRange, type PlacedGrid } from '../grids/grid-store.ts';
import type { Instance, InstancedVolume } from '../instances.ts';
import type { GpuScene } from '../integrator.ts';
import { vectorOf, type PlacedVector } from '../placed-vector.ts';
import { fireOf, motionOf, tintOf, type LinearMap, type Motion, type PhysicalFire, type Tint } from './channels.ts';
import { periodsOf, type Period } from './period.ts';

/** In the order of the constants in wgsl/media/medium.wgsl. */
export const FORMS = ['grid', 'box', 'sphere'] as const;
export const FILLINGS = ['density-field', 'refracting-solid', 'matched-solid'] as const;

const GLASS_IOR = 1.5;
/** A boundary this close to the air's index bends no light: `isSmooth` of wgsl/surfaces/dielectric.wgsl. */
const MATCHED_IOR = 1.001;
const LARGEST_FLOAT = 3e38;

/** Tracking takes a step for each unit of optical depth, so media are thinned to these, with a notice. */
const MOST_DEPTH_PER_VOXEL = 1e3;
const MOST_DEPTH_OF_SHAPE = 1e6;

export interface Solid {
  readonly ior: number;
  readonly roughness: number;
  readonly isovalue: number;
  readonly sense: 1 | -1;
  readonly subsurface: Boundary['subsurface'];
}

/** One volume as the path tracer sees it. */
export interface PhysicalMedium {
  readonly form: (typeof FORMS)[number];
  readonly filling: (typeof FILLINGS)[number];
  readonly grid: PlacedGrid;
  readonly shapeToWorld: Affine;
  /** At density 1. */
  readonly sigmaT: Vec3;
  readonly sigmaS: Vec3;
  readonly emission: Vec3;
  readonly phase: Phase;
  readonly meanCosine: number;
  readonly interpolation: NonNullable<SceneVolume['interpolation']>;
  readonly detail?: Detail;
  /** Left out if it does not repeat. */
  readonly periodOf?: (grid: PlacedGrid) => Period;
  readonly instances?: readonly Instance[];
  readonly densityMap: LinearMap;
  /** In place of that map. */
  readonly densityRamp?: Ramp;
  /** Denser places count as this. For a transfer function it bounds sigmaT. */
  readonly maxDensity: number;
  /** Scales the transfer function's extinction; undefined if values are densities. */
  readonly classifiedDensity?: number;
  readonly surfaceProbability: number;
  readonly gloss: number;
  readonly fire?: PhysicalFire;
  readonly tint?: Tint;
  /** Multiplies its transfer function's colours. */
  readonly colourGrid?: PlacedVector;
  readonly motion?: Motion;
  readonly solid?: Solid;
  /** Whether some of it is too dense to track. */
  readonly thinned: boolean;
}

export const isRefracting = ({ filling }: PhysicalMedium): boolean => filling === 'refracting-solid';
export const hasOwnEmission = ({ emission }: PhysicalMedium): boolean => Math.max(...emission) > 0;
export const emits = (medium: PhysicalMedium): boolean => medium.fire !== undefined || hasOwnEmission(medium);

/** A surface in a scan has no forward peak to take away, and some scattering must always be left. */
export const similarCosine = ({ meanCosine, surfaceProbability }: PhysicalMedium): number =>
  surfaceProbability > 0 ? 0 : Math.min(Math.max(meanCosine, -0.9), 0.98);

export const voxelSize = ({ storedToWorld }: PlacedGrid): number => Math.min(...storedToWorld.axes.map(length));

function shapeToLocal(shape: ShapeSource): Affine {
  return shape.type === 'box'
    ? axisAligned(scale(boxSize(shape), 0.5), boxCentre(shape))
    : axisAligned([shape.radius, shape.radius, shape.radius], shape.center);
}

/** A level set's narrow band fades from 1 inside to 0 outside. */
function densityMapOf(grid: Grid): LinearMap {
  const band = grid.kind === 'level-set' && grid.layout === 'sparse' ? Math.abs(grid.background) : 0;
  return band > 0 ? [0.5, -0.5 / band] : [0, 1];
}

function solidOf({ boundary, medium }: SceneVolume, grid: Grid, placed: PlacedGrid): Solid | undefined {
  if (!boundary) return undefined;
  const [min, max] = nominalRange(placed);
  const isLevelSet = grid.kind === 'level-set';
  return {
    ior: boundary.ior ?? (medium.material ? MATERIALS[medium.material].ior : GLASS_IOR),
    roughness: boundary.roughness,
    isovalue: boundary.isovalue ?? (isLevelSet ? 0 : min < max ? (min + max) / 2 : max / 2),
    sense: isLevelSet ? -1 : 1,
    subsurface: boundary.subsurface,
  };
}

/** Shadow rays must pass a boundary that bends no light, so such a solid gets none. */
function fillingOf(solid?: Solid): PhysicalMedium['filling'] {
  if (!solid) return 'density-field';
  return solid.ior < MATCHED_IOR && solid.subsurface === 'random-walk' ? 'matched-solid' : 'refracting-solid';
}

function coefficientsOf(
  { medium }: SceneVolume,
  tables?: PhaseTables,
): { sigmaT: Vec3; scattering: Vec3; phase: Phase } {
  const { material, millimetresPerUnit, color, phase } = medium;
  if (material) {
    const [absorption, scattering] = [MATERIALS[material].absorption, MATERIALS[material].scattering].map((each) =>
      scale(each, millimetresPerUnit),
    );
    return { sigmaT: add(absorption, scattering), scattering, phase: { type: 'isotropic' } };
  }
  const sigmaT = add(rgb(medium.absorption), rgb(medium.scattering));
  if (color === undefined) return { sigmaT, scattering: rgb(medium.scattering), phase };
  const g = meanCosine(phase, tables);
  return { sigmaT, scattering: eachAxis((c) => sigmaT[c] * albedoFor(rgb(color)[c], g)), phase };
}

export const greatestOf = ([offset, factor]: LinearMap, min: number, max: number): number =>
  Math.max(0, offset + factor * min, offset + factor * max);

/** The greatest density that a value from `min` to `max` has. */
export function densest(
  { densityMap, densityRamp: ramp }: Pick<PhysicalMedium, 'densityMap' | 'densityRamp'>,
  min: number,
  max: number,
): number {
  if (!ramp) return greatestOf(densityMap, min, max);
  let most = Math.max(columnAt(ramp, 1, min), columnAt(ramp, 1, max));
  for (const [value, density] of ramp) if (value >= min && value <= max) most = Math.max(most, density);
  return most;
}

function physicalMedium(
  gpuScene: GpuScene,
  index: number,
  strongestClassified: (volume: number) => number,
): PhysicalMedium {
  const [entry, placed, asset] = [
    gpuScene.scene.volumes[index],
    gpuScene.volumes[index],
    gpuScene.assets.volumes[index],
  ];
  const [parts, { grid }] = [{ entry, placed, asset }, asset];
  const { source, medium } = entry;
  const solid = solidOf(entry, grid, placed.grid);
  const isClassified = medium.from === 'transfer-function' && !solid;
  const shape = isShape(source) && isExactShape(entry) && !isClassified ? source : undefined;
  const shapeToWorld = shape ? compose(transformToAffine(entry.transform), shapeToLocal(shape)) : IDENTITY;
  const { phaseTables } = gpuScene.assets;
  const { sigmaT, scattering, phase } = coefficientsOf(entry, phaseTables);
  const { interpolation = 'linear', detail, instances }: InstancedVolume = entry;
  // A B-spline would reach across missing voxels, and a solid's surface is always trilinear.
  const isLinear = shape ?? solid ?? (interpolation === 'cubic' && grid.hasMissing);

  const mostSigmaT = shape
    ? MOST_DEPTH_OF_SHAPE / Math.min(...shapeToWorld.axes.map(length))
    : MOST_DEPTH_PER_VOXEL / voxelSize(placed.grid);
  const isUniform = shape !== undefined || solid !== undefined;
  const densities = {
    densityMap: densityMapOf(grid),
    densityRamp: isUniform || isClassified ? undefined : medium.densityRamp,
  };
  const peak = isClassified
    ? strongestClassified(index)
    : Math.max(...sigmaT) * (isUniform ? 1 : densest(densities, ...overallRange(placed.grid.ranges)));
  // Only where it is too dense is a medium thinned, which for a uniform one is everywhere.
  const density = isUniform ? Math.min(medium.density, mostSigmaT / peak) : medium.density;
  return {
    form: shape?.type ?? 'grid',
    filling: fillingOf(solid),
    grid: placed.grid,
    shapeToWorld,
    sigmaT: scale(sigmaT, isClassified ? 0 : density),
    sigmaS: scale(scattering, isClassified ? 0 : density),
    emission: scale(
      rgb(medium.emissionGrid === undefined ? medium.emission : 0),
      isClassified ? Number(density > 0) : density,
    ),
    phase,
    meanCosine: meanCosine(phase, phaseTables),
    interpolation: isLinear ? 'linear' : interpolation,
    detail: isUniform || isClassified ? undefined : detail,
    periodOf: periodsOf(entry, grid),
    instances,
    ...densities,
    maxDensity: isClassified ? mostSigmaT : Math.min(mostSigmaT / (density * Math.max(...sigmaT)), LARGEST_FLOAT),
    classifiedDensity: isClassified ? density : undefined,
    surfaceProbability: isClassified ? medium.surfaceScattering : 0,
    gloss: medium.gloss,
    fire: fireOf(parts),
    tint: tintOf(parts, !shape),
    colourGrid: isClassified ? vectorOf('colour', parts) : undefined,
    motion: motionOf(parts, gpuScene.scene.camera),
    solid,
    thinned: medium.density * peak > mostSigmaT,
  };
}

export function physicalMedia(gpuScene: GpuScene, strongestClassified: (volume: number) => number): PhysicalMedium[] {
  return gpuScene.volumes.map((_, index) => physicalMedium(gpuScene, index, strongestClassified));
}

export interface MainMedium {
  readonly albedo: number;
  readonly meanCosine: number;
  readonly index: number;
  /** Whether its phase function has a forward peak that is far narrower than its mean cosine suggests. */
  readonly isPeaked: boolean;
}

/** The medium that sets the scene's look, for rules that can follow only one. */
export function mainMedium(media: readonly PhysicalMedium[]): MainMedium {
  const medium = media.find(({ form, solid }) => form === 'grid' && !solid);
  if (!medium) return { albedo: 1, meanCosine: 0, index: 0, isPeaked: false };
  const [sigmaS, sigmaT] = [medium.sigmaS, medium.sigmaT].map((channels) => Math.max(...channels));
  const isPeaked = partsOf(medium.phase).some((part) => part.type === 'mie' || isTabulated(part));
  return {
    albedo: sigmaT > 0 ? sigmaS / sigmaT : 1,
    meanCosine: medium.meanCosine,
    index: media.indexOf(medium),
    isPeaked,
  };
}
