// Turns the scene's volumes into the numbers of wgsl/media/medium.wgsl and wgsl/surfaces/solids.wgsl.
import { axisAligned, compose, IDENTITY, invert, toRows, transformBox, type Affine } from '../../base/affine.ts';
import { add, boxCentre, boxSize, length, scale, type Vec3 } from '../../base/vector.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { MATERIALS } from '../../optics/materials.ts';
import { meanCosine } from '../../optics/phase.ts';
import { rgb } from '../../scene/fields.ts';
import type { Boundary } from '../../scene/medium.ts';
import type { Phase } from '../../scene/phase.ts';
import type { SceneVolume } from '../../scene/scene.ts';
import { isShape, type ShapeSource } from '../../scene/source.ts';
import { transformToAffine } from '../../scene/transform.ts';
import { overallRange } from '../../volume/cell-ranges.ts';
import type { Grid } from '../../volume/grid.ts';
import type { PlacedGrid } from '../grids/grid-store.ts';
import type { PlacedVolume, Stage } from '../integrator.ts';

/** In the order of the constants in WGSL. */
const FORMS = ['grid', 'box', 'sphere'] as const;
const SUBSURFACES = ['random-walk', 'diffused-walk', 'dipole'] as const;
const GLASS_IOR = 1.5;

/** Tracking takes a step for each unit of optical depth, so media are thinned to these, with a notice. */
const MOST_DEPTH_PER_VOXEL = 1e3;
const MOST_DEPTH_OF_SHAPE = 1e6;

/** A change of this share of a scan's range over one voxel is fully a surface. */
const SURFACE_CONTRAST = 0.03;

/** An offset and a factor. */
export type LinearMap = readonly [number, number];

export interface Glow {
  readonly temperature: PlacedGrid;
  readonly flame?: PlacedGrid;
  /** From a temperature value to 0 and 1 at the ends of the fire's range. */
  readonly heatMap: LinearMap;
  readonly kelvin: readonly [number, number];
  readonly strength: number;
}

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
  readonly grid: PlacedGrid;
  readonly shapeToWorld: Affine;
  /** At density 1. */
  readonly extinction: Vec3;
  readonly scattering: Vec3;
  readonly emission: Vec3;
  readonly phase: Phase;
  readonly densityMap: LinearMap;
  /** Scales the transfer function's extinction; undefined if values are densities. */
  readonly classifiedDensity?: number;
  readonly surfaceChance: number;
  readonly gloss: number;
  readonly glow?: Glow;
  readonly solid?: Solid;
  /** Whether it was too dense to track. */
  readonly thinned: boolean;
}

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

function glowOf(
  { medium: { fire } }: SceneVolume,
  { channels: { temperature, flame } }: PlacedVolume,
): Glow | undefined {
  if (!fire || !temperature) return undefined;
  const [low, high] = fire.range ?? [0, overallRange(temperature.ranges)[1]];

  if (high <= low) return undefined;
  const heatMap = [-low / (high - low), 1 / (high - low)] as const;
  return { temperature, flame, heatMap, kelvin: fire.kelvin, strength: fire.intensity };
}

function solidOf({ boundary, medium }: SceneVolume, grid: Grid, placed: PlacedGrid): Solid | undefined {
  if (!boundary) return undefined;
  const [min, max] = overallRange(placed.ranges);
  const isLevelSet = grid.kind === 'level-set';
  return {
    ior: boundary.ior ?? (medium.material ? MATERIALS[medium.material].ior : GLASS_IOR),
    roughness: boundary.roughness,
    isovalue: boundary.isovalue ?? (isLevelSet ? 0 : min < max ? (min + max) / 2 : max / 2),
    sense: isLevelSet ? -1 : 1,
    subsurface: boundary.subsurface,
  };
}

function coefficientsOf({ medium }: SceneVolume): { absorption: Vec3; scattering: Vec3; phase: Phase } {
  if (!medium.material)
    return { absorption: rgb(medium.absorption), scattering: rgb(medium.scattering), phase: medium.phase };
  const { absorption, scattering } = MATERIALS[medium.material];
  const perUnit = medium.millimetresPerUnit;
  return {
    absorption: scale(absorption, perUnit),
    scattering: scale(scattering, perUnit),
    phase: { type: 'isotropic' },
  };
}

export const densest = ([offset, factor]: LinearMap, min: number, max: number): number =>
  Math.max(0, offset + factor * min, offset + factor * max);

function physicalMedium(stage: Stage, index: number, strongestClassified: (volume: number) => number): PhysicalMedium {
  const [entry, placed, { grid }] = [stage.scene.volumes[index], stage.volumes[index], stage.assets.volumes[index]];
  const { source, medium } = entry;
  const solid = solidOf(entry, grid, placed.grid);
  const isClassified = medium.from === 'transfer-function' && !solid;
  const shape = isShape(source) && !isClassified ? source : undefined;
  const shapeToWorld = shape ? compose(transformToAffine(entry.transform), shapeToLocal(shape)) : IDENTITY;
  const densityMap = densityMapOf(grid);
  const { absorption, scattering, phase } = coefficientsOf(entry);
  const extinction = add(absorption, scattering);

  const peak = isClassified
    ? strongestClassified(index)
    : Math.max(...extinction) * (shape || solid ? 1 : densest(densityMap, ...overallRange(placed.grid.ranges)));
  const allowed = shape
    ? MOST_DEPTH_OF_SHAPE / Math.min(...shapeToWorld.axes.map(length))
    : MOST_DEPTH_PER_VOXEL / voxelSize(placed.grid);
  const density = Math.min(medium.density, allowed / peak);
  return {
    form: shape?.type ?? 'grid',
    grid: placed.grid,
    shapeToWorld,
    extinction: scale(extinction, isClassified ? 0 : density),
    scattering: scale(scattering, isClassified ? 0 : density),
    emission: scale(rgb(medium.emission), isClassified ? Number(density > 0) : density),
    phase,
    densityMap,
    classifiedDensity: isClassified ? density : undefined,
    surfaceChance: isClassified ? medium.surfaceScattering : 0,
    gloss: medium.gloss,
    glow: glowOf(entry, placed),
    solid,
    thinned: density < medium.density,
  };
}

export function physicalMedia(stage: Stage, strongestClassified: (volume: number) => number): PhysicalMedium[] {
  return stage.volumes.map((_, index) => physicalMedium(stage, index, strongestClassified));
}

function mediumUniform(medium: PhysicalMedium) {
  const { grid, glow, solid, extinction, scattering, emission, densityMap, surfaceChance, gloss } = medium;
  const [min, max] = medium.surfaceChance > 0 ? overallRange(grid.ranges) : [0, 0];
  return {
    ...{ extinction, scattering, emission, densityMap, surfaceChance, gloss },
    form: FORMS.indexOf(medium.form),
    worldToShape: toRows(invert(medium.shapeToWorld)),
    isSolid: Number(solid !== undefined),
    classifiedDensity: medium.classifiedDensity ?? 0,
    voxelSize: voxelSize(grid),
    surfaceGradient: Math.max((SURFACE_CONTRAST * (max - min)) / voxelSize(grid), 1e-20),
    temperatureSlot: glow?.temperature.slot ?? -1,
    flameSlot: glow?.flame?.slot ?? -1,
    heatMap: glow?.heatMap ?? [0, 1],
    kelvin: glow?.kelvin ?? [0, 0],
    glow: glow?.strength ?? 0,
  };
}

function boundaryUniform({ solid, form, grid, shapeToWorld, phase }: PhysicalMedium) {
  const box =
    form === 'grid'
      ? transformBox(grid.storedToWorld, { min: [0, 0, 0], max: grid.size })
      : transformBox(shapeToWorld, { min: [-1, -1, -1], max: [1, 1, 1] });
  const rounding = 1e-6 * Math.max(...box.min.map(Math.abs), ...box.max.map(Math.abs));
  return {
    ...(solid ?? { ior: 1, roughness: 0, isovalue: 0, sense: 1 }),
    subsurface: solid ? SUBSURFACES.indexOf(solid.subsurface) : 0,
    clearance: rounding + (form === 'grid' ? 0.02 * voxelSize(grid) : 1e-5 * Math.min(...boxSize(box))),
    meanCosine: meanCosine(phase),
    diameter: length(boxSize(box)),
  };
}

export function mediaInputs(media: readonly PhysicalMedium[]): ShaderInputs {
  const any = (test: (medium: PhysicalMedium) => unknown) => media.some(test);
  const isVoxels = ({ form, solid }: PhysicalMedium) => form === 'grid' && !solid;
  return {
    conditions: {
      MEDIA: true,
      SEVERAL_MEDIA: media.length > 1,
      OVERLAP: media.length > 1 || any(({ glow }) => glow),
      GRIDS: any(isVoxels),
      DENSITIES: any((medium) => isVoxels(medium) && medium.classifiedDensity === undefined),
      CLASSIFIED: any(({ classifiedDensity }) => classifiedDensity !== undefined),
      SHAPES: any(({ form, solid }) => form !== 'grid' && !solid),
      EMISSION: any(({ emission, glow }) => glow ?? Math.max(...emission) > 0),
      FIRE: any(({ glow }) => glow),
      FLAMES: any(({ glow }) => glow?.flame),
      SOLIDS: any(({ solid }) => solid),
      ISOSURFACES: any(({ form, solid }) => solid && form === 'grid'),
      DIPOLE: any(({ solid }) => solid?.subsurface === 'dipole'),
      DIFFUSE_EXITS: any(({ solid }) => solid && solid.subsurface !== 'random-walk'),
    },
    constants: { MEDIUM_COUNT: Math.max(1, media.length) },
    bindings: {
      media: media.map(mediumUniform),
      boundaries: media.map(boundaryUniform),
    },
  };
}
