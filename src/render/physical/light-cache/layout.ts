// The box that the light cache covers, and how it is cut into cells: wgsl/light_cache/cells.wgsl.
import { axisAligned, compose, IDENTITY, invert, toRows, transformBox, type Affine } from '../../../base/affine.ts';
import { boxAround, boxSize, eachAxis, length, product, type Vec3 } from '../../../base/vector.ts';
import type { ShaderInputs } from '../../../gpu/shader.ts';
import type { Lighting } from '../../optics/lights.ts';
import type { Majorants } from '../majorant-grid.ts';
import { similarCosine, type PhysicalMedium } from '../media.ts';

const UNIT_SHAPE = { min: [-1, -1, -1], max: [1, 1, 1] } as const;
const SCATTERINGS_IN_SCAN = 5;
/** Of the light's mean radiance into a cloud. Iterations that start from this need few steps to mend it. */
const TYPICAL_TRANSMITTANCE = 0.7;
const UNIT_CUBE = { min: [0, 0, 0], max: [1, 1, 1] } as const;

export interface CacheLayout {
  /** Of the box, in world units. */
  readonly extent: Vec3;
  /** Roughly how many a path has in the isotropic similar medium. */
  readonly scatterings: number;
  readonly inputs: ShaderInputs;
}

/** `Cells` in WGSL. */
export type Cells = { readonly size: Vec3; readonly first: number };

/** That of the majorant grid, unless there are shapes beside a bounded one. */
function boxOf(media: readonly PhysicalMedium[], majorants?: Majorants): Affine {
  const { box, worldToCell } = majorants?.finest ?? {};
  const hasCells = box && worldToCell && product(boxSize(box)) > 0;
  const ofCells = hasCells ? compose(invert(worldToCell), axisAligned(boxSize(box), box.min)) : undefined;
  const shapes = media.filter(({ form }) => form !== 'grid').map((one) => transformBox(one.shapeToWorld, UNIT_SHAPE));
  if (shapes.length === 0 || majorants?.finest.repeats) return ofCells ?? IDENTITY;
  const all = [...shapes, ...(ofCells ? [transformBox(ofCells, UNIT_CUBE)] : [])];
  const around = boxAround(all.flatMap(({ min, max }) => [min, max]));
  return axisAligned(boxSize(around), around.min);
}

/** The greatest factor by which taking this fraction of sigmaS away changes sigmaT. */
function majorantScale({ sigmaS, sigmaT, classifiedDensity, tint }: PhysicalMedium, fraction: number): number {
  if (classifiedDensity !== undefined || tint) return Math.max(1, 1 - fraction);
  return Math.max(...eachAxis((i) => sigmaT[i] - fraction * sigmaS[i])) / (Math.max(...sigmaT) || 1);
}

function scatteringsUntilAbsorbed(medium: PhysicalMedium): number {
  if (medium.classifiedDensity !== undefined) return SCATTERINGS_IN_SCAN;
  const { sigmaS, sigmaT } = medium;
  const reduced = eachAxis((i) => (1 - similarCosine(medium)) * sigmaS[i]);
  return 1 + Math.max(...eachAxis((i) => reduced[i] / Math.max(sigmaT[i] - sigmaS[i], 1e-30)));
}

/** It need only be right within a factor of a thousand. */
function typicalRadiance(media: readonly PhysicalMedium[], lighting: Lighting, side: number, glow: number): number {
  const emitted = media.map(({ emission, fire, sigmaT }) => {
    const reach = Math.min(side / 10, 1 / Math.max(...sigmaT));
    return (Math.max(...emission) + (fire?.intensity ?? 0) / 30) * reach;
  });
  return Math.max(lighting.meanRadiance, glow / 30, ...emitted) || 1;
}

/** `glow` is the greatest radiance that a surface emits. */
export function layOutCache(
  media: readonly PhysicalMedium[],
  majorants: Majorants | undefined,
  lighting: Lighting,
  glow: number,
): CacheLayout {
  const unitToWorld = boxOf(media, majorants);
  const extent = eachAxis((axis) => length(unitToWorld.axes[axis]));
  const majorantScales = [(g: number) => g * Math.max(g, 0), (g: number) => g].map((fractionFor) =>
    Math.max(...media.map((medium) => majorantScale(medium, fractionFor(similarCosine(medium))))),
  );
  const ofShapes = media
    .filter(({ form }) => form !== 'grid')
    .map(({ sigmaT, shapeToWorld }) => 2 * Math.max(...sigmaT) * Math.min(...shapeToWorld.axes.map(length)));
  const lightCache = {
    worldToUnit: toRows(invert(unitToWorld)),
    unitToWorld: toRows(unitToWorld),
    radianceUnit: typicalRadiance(media, lighting, Math.cbrt(product(extent)), glow),
    firstGuess: TYPICAL_TRANSMITTANCE * lighting.meanRadiance,
    majorantScales,
    repeats: majorants?.finest.repeats ?? [0, 0, 0],
  };
  const depthAcross = majorantScales[1] * Math.max(majorants?.depthAcross ?? 0, ...ofShapes);
  return {
    extent,
    scatterings: Math.min(depthAcross / 2, Math.max(...media.map(scatteringsUntilAbsorbed))),
    inputs: { conditions: { LIGHT_CACHE: true }, bindings: { lightCache } },
  };
}

/** At most `across`³ cells, nearly cubes. A thin layer gets flat ones, since its light changes most from top to bottom. */
export function cellsAcross({ extent }: CacheLayout, across: number): Vec3 {
  const least = Math.ceil(across / 2);
  for (let side = Math.cbrt(product(extent)) / across; ; side *= 1.02) {
    const size = eachAxis((axis) => Math.max(least, Math.round(extent[axis] / side)));
    if (product(size) <= across ** 3) return size;
  }
}
