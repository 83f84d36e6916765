// The scene's media as the uniforms of wgsl/media/medium.wgsl and wgsl/surfaces/solids.wgsl.
import { invert, toRows, transformBox } from '../../base/affine.ts';
import { boxSize, eachAxis, length } from '../../base/vector.ts';
import { mergeInputs, type ShaderInputs } from '../../gpu/shader.ts';
import { INTERPOLATIONS } from '../../scene/scene.ts';
import { nominalRange } from '../grids/grid-store.ts';
import { channelInputs, RampTable } from './channel-inputs.ts';
import { boundingGridsOf } from './channels.ts';
import { FILLINGS, FORMS, isRefracting, similarCosine, voxelSize, type PhysicalMedium } from './media.ts';

/** In the order of the constants in WGSL. */
const SUBSURFACES = ['random-walk', 'diffused-walk', 'dipole'] as const;

/** A change of this fraction of a scan's range over one voxel is fully a surface. */
const SURFACE_CONTRAST = 0.03;

function mediumUniform(medium: PhysicalMedium, ramps: RampTable) {
  const { grid, sigmaT, sigmaS, emission, densityMap, maxDensity, surfaceProbability, gloss } = medium;
  const [min, max] = surfaceProbability > 0 ? nominalRange(grid) : [0, 0];
  return {
    ...{ sigmaT, sigmaS, emission, densityMap, maxDensity, surfaceProbability, gloss },
    form: FORMS.indexOf(medium.form),
    filling: FILLINGS.indexOf(medium.filling),
    worldToShape: toRows(invert(medium.shapeToWorld)),
    densityRamp: ramps.add(medium.densityRamp),
    classifiedDensity: medium.classifiedDensity ?? 0,
    voxelSize: voxelSize(grid),
    similarCosine: similarCosine(medium),
    surfaceGradient: Math.max((SURFACE_CONTRAST * (max - min)) / voxelSize(grid), 1e-20),
  };
}

function boundaryUniform({ solid, form, grid, shapeToWorld, meanCosine }: PhysicalMedium) {
  const box =
    form === 'grid'
      ? transformBox(grid.storedToWorld, { min: [0, 0, 0], max: grid.size })
      : transformBox(shapeToWorld, { min: [-1, -1, -1], max: [1, 1, 1] });
  const rounding = 1e-6 * Math.max(...box.min.map(Math.abs), ...box.max.map(Math.abs));
  return {
    ...(solid ?? { ior: 1, roughness: 0, isovalue: 0, sense: 1 }),
    subsurface: solid ? SUBSURFACES.indexOf(solid.subsurface) : 0,
    rayOffset: rounding + (form === 'grid' ? 0.02 * voxelSize(grid) : 1e-5 * Math.min(...boxSize(box))),
    meanCosine,
    diameter: length(boxSize(box)),
  };
}

/** By the slots of the grids. One that no medium reads has the first medium's. */
function latticesOf(media: readonly PhysicalMedium[]) {
  const used = media.flatMap(({ grid: own, tint, colourGrid, interpolation, periodOf, ...channels }) =>
    [own, ...boundingGridsOf(channels), ...(tint?.grid.components ?? []), ...(colourGrid?.components ?? [])].map(
      (grid) => {
        const { first, length: period } = periodOf?.(grid) ?? { first: [0, 0, 0], length: [0, 0, 0] };
        return {
          ...{ slot: grid.slot, first, period, interpolation: INTERPOLATIONS.indexOf(interpolation) },
          inversePeriod: eachAxis((axis) => period[axis] && 1 / period[axis]),
          indexToWorld: toRows(grid.storedToWorld),
        };
      },
    ),
  );
  const count = Math.max(0, ...used.map(({ slot }) => slot + 1));
  return Array.from({ length: count }, (_, i) => used.find(({ slot }) => slot === i) ?? used[0]);
}

export function mediaInputs(media: readonly PhysicalMedium[]): ShaderInputs {
  const any = (test: (medium: PhysicalMedium) => unknown) => media.some(test);
  const ramps = new RampTable();
  const parts = mergeInputs(channelInputs(media, ramps), {
    conditions: {
      MEDIA: true,
      EMISSION: true,
      SEVERAL_MEDIA: media.length > 1,
      OVERLAP: media.length > 1 || any(({ fire, instances, motion }) => fire ?? instances ?? motion),
      NEAREST_VOXELS: any(({ interpolation }) => interpolation === 'nearest'),
      CUBIC_VOXELS: any(({ interpolation }) => interpolation === 'cubic'),
      GRIDS: any((medium) => medium.form === 'grid' && !isRefracting(medium)),
      DENSITIES: any(
        ({ form, solid, classifiedDensity }) => form === 'grid' && !solid && classifiedDensity === undefined,
      ),
      CLASSIFIED: any(({ classifiedDensity }) => classifiedDensity !== undefined),
      SHAPES: any((medium) => medium.form !== 'grid' && !isRefracting(medium)),
      DENSITY_RAMPS: any(({ densityRamp }) => densityRamp),
      SOLIDS: any(isRefracting),
      ISOSURFACES: any((medium) => medium.form === 'grid' && isRefracting(medium)),
      MATCHED_SOLIDS: any(({ filling }) => filling === 'matched-solid'),
      MATCHED_ISOSURFACES: any(({ form, filling }) => form === 'grid' && filling === 'matched-solid'),
      DIPOLE: any(({ solid }) => solid?.subsurface === 'dipole'),
      DIFFUSE_EXITS: any(({ solid }) => solid && solid.subsurface !== 'random-walk'),
    },
    constants: { MEDIUM_COUNT: Math.max(1, media.length) },
    bindings: {
      media: media.map((medium) => mediumUniform(medium, ramps)),
      lattices: latticesOf(media),
      boundaries: media.map(boundaryUniform),
    },
  });
  return mergeInputs(parts, ramps.inputs);
}
