// Each kind of light as rows of the table in wgsl/lights/table.wgsl.
import type { LinearImage } from '../../base/image.ts';
import { radians } from '../../base/numbers.ts';
import { add, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../base/vector.ts';
import { bakeDaylight, integrateSky, type Daylight } from '../../optics/daylight.ts';
import { hotSpot, integrateMap } from '../../optics/environment.ts';
import { irradianceAbove } from '../../optics/flat-air.ts';
import { luminance } from '../../optics/spectrum.ts';
import { rgb } from '../../scene/fields.ts';
import type { Light, LightOf } from '../../scene/lights.ts';

/** In the order of the table. */
export const EMITTER_KINDS = ['sun', 'map', 'spot', 'rectangle', 'daylight', 'sky'] as const;

export interface Emitter {
  readonly kind: (typeof EMITTER_KINDS)[number];
  readonly row: { colour: Vec3; position?: Vec3; direction: Vec3; right: Vec3; up: Vec3; size: readonly number[] };
  /** Whether a ray can hit it. */
  readonly sized: boolean;
  /** Of a lamp: the solid angle over which it would spread its greatest intensity, and that intensity. */
  readonly beam?: { solidAngle: number; intensity: Vec3 };
  /** Of a distant light: its irradiance on a plane; with no normal, its radiance integrated over the sphere. */
  readonly integrate?: (normal?: Vec3) => Vec3;
  /** Of a sun or a map: the cone in which its light is concentrated, that light, and the sum of its channels. */
  readonly peak?: { direction: Vec3; versine: number; irradiance: Vec3; power: number };
  readonly image?: LinearImage;
  readonly daylight?: Daylight;
}

export const AXES = { y: [0, 1, 0], z: [0, 0, 1] } as const;

/** In degrees. A smaller disc than this is lost in the rounding of a direction. */
const LEAST_DISC = 0.01;

const sum = ([r, g, b]: Vec3) => r + g + b;
/** 1 − cos of half this angle. */
const coneVersine = (degrees: number) => 2 * Math.sin(radians(degrees) / 4) ** 2;

function axesAround(toward: Vec3, upward: Vec3 = AXES.y) {
  const direction = normalize(toward);
  const sides = [normalize(upward), AXES.z, AXES.y].map((candidate) => cross(candidate, direction));
  const right = normalize(sides.find((side) => length(side) > 1e-6) ?? sides[0]);
  return { direction, right, up: cross(direction, right) };
}

/** The mean of the positive part of the cosine to a normal, over a cone whose axis has the cosine `height`. */
function meanCosineOverCone(height: number, versine: number): number {
  const rings = 256;
  let total = 0;
  for (let ring = 0; ring < rings; ring++) {
    const cosine = 1 - (versine * (ring + 0.5)) / rings;
    const [middle, swing] = [height * cosine, Math.sqrt(Math.max((1 - height ** 2) * (1 - cosine ** 2), 0))];
    const lit = swing > Math.abs(middle) ? Math.acos(-middle / swing) : Math.PI * Number(middle > 0);
    total += (middle * lit + swing * Math.sin(lit)) / Math.PI;
  }
  return total / rings;
}

function sun(toward: Vec3, irradiance: Vec3, angularSize = 0): Emitter {
  const versine = angularSize >= LEAST_DISC ? coneVersine(angularSize) : 0;
  const axes = axesAround(toward);
  const size = [versine, versine > 0 ? 1 / (Math.PI * versine * (2 - versine)) : 0];
  const integrate = (normal?: Vec3) =>
    scale(irradiance, (normal ? meanCosineOverCone(dot(normal, axes.direction), versine) : 1) / (1 - versine / 2));
  // A little wider, for rounding.
  const peak = { ...axes, versine: 1.01 * versine + 1e-9, irradiance: integrate(), power: sum(integrate()) };
  return { kind: 'sun', row: { colour: irradiance, ...axes, size }, sized: versine > 0, integrate, peak };
}

/** Keeps the few newest values, so that a slider which does not change one does not make it again. */
function recall<T>(cache: Map<string, T>, key: readonly number[], make: () => T): T {
  const text = key.map((part) => Math.round(1e9 * part)).join();
  const value = cache.get(text) ?? make();
  cache.delete(text);
  cache.set(text, value);
  if (cache.size > 16) cache.delete([...cache.keys()][0]);
  return value;
}

const mapSurveys = new WeakMap<LinearImage, { integrals: Map<string, Vec3>; spot: ReturnType<typeof hotSpot> }>();

function environment(light: LightOf<'environment'>, image: LinearImage): Emitter {
  const [up, turn] = [AXES[light.up], radians(light.rotation)];
  const right = add([Math.cos(turn), 0, 0], scale(cross(up, [1, 0, 0]), Math.sin(turn)));
  const direction = cross(right, up);
  const { integrals, spot } = mapSurveys.get(image) ?? { integrals: new Map<string, Vec3>(), spot: hotSpot(image) };
  mapSurveys.set(image, { integrals, spot });
  const integrate = (normal?: Vec3) => {
    const local: Vec3 | undefined = normal && [dot(normal, right), dot(normal, up), dot(normal, direction)];
    const integral = recall(integrals, local ?? [], () => integrateMap(image, local));
    return scale(integral, light.intensity);
  };
  const flow = (axis: Vec3) => scale(axis, luminance(subtract(integrate(axis), integrate(scale(axis, -1)))));
  const position = [right, up, direction].map(flow).reduce(add);
  const row = { colour: rgb(light.intensity), position, direction, right, up, size: [image.width, image.height] };
  const peak = {
    direction: [right, up, direction].map((axis, i) => scale(axis, spot.direction[i])).reduce(add),
    versine: spot.versine,
    irradiance: scale(spot.irradiance, light.intensity),
    power: sum(spot.irradiance) * light.intensity,
  };
  return { kind: 'map', row, sized: true, integrate, peak, image };
}

const bakedSkies = new Map<string, Daylight>();

/** In an atmosphere it is only a sun, since the air then makes the sky. */
function daylight(light: LightOf<'daylight'>, hasAir: boolean): Emitter[] {
  const { direction: toSun, up: axis, turbidity, intensity, angularSize } = light;
  const up = AXES[axis];
  const height = dot(normalize(toSun), up);
  const baked = recall(bakedSkies, [height, turbidity], () => bakeDaylight(height, turbidity));
  if (hasAir)
    return [sun(toSun, scale(irradianceAbove(baked.sunIrradiance, height, turbidity), intensity), angularSize)];
  const { up: direction, right } = axesAround(up, toSun);
  const integrate = (normal?: Vec3) => {
    const local: Vec3 | undefined = normal && [dot(normal, direction), dot(normal, right), dot(normal, up)];
    const integral = integrateSky(baked.sky, (toSky) => (local ? Math.max(dot(local, toSky), 0) : 1));
    return scale(integral, intensity);
  };
  const row = { colour: rgb(intensity), direction, right, up, size: [0, 0] };
  return [
    sun(toSun, scale(baked.sunIrradiance, intensity), angularSize),
    { kind: 'daylight', row, sized: true, integrate, daylight: baked },
  ];
}

function sky(colour: Vec3): Emitter {
  const integrate = (normal?: Vec3) => scale(colour, normal ? Math.PI : 4 * Math.PI);
  return { kind: 'sky', row: { colour, ...axesAround(AXES.z), size: [0, 0] }, sized: true, integrate };
}

function spot(light: LightOf<'point' | 'spot'>): Emitter {
  // No direction has a versine above 2, so a cone of 3 that fades over 1 is full everywhere.
  const [outer, inner] =
    light.type === 'spot' ? [light.angle, light.angle * (1 - light.softness)].map(coneVersine) : [3, 2];
  const [colour, axes] = [rgb(light.intensity), axesAround(light.type === 'spot' ? light.direction : AXES.z)];
  return {
    kind: 'spot',
    row: { colour, position: light.position, ...axes, size: [outer, 1 / Math.max(outer - inner, 1e-15)] },
    sized: false,
    beam: { solidAngle: Math.PI * Math.min(outer + inner, 4), intensity: colour },
  };
}

function rectangle({ position, direction, up, size, radiance }: LightOf<'rectangle'>): Emitter {
  return {
    kind: 'rectangle',
    row: { colour: rgb(radiance), position, ...axesAround(direction, up), size },
    sized: true,
    beam: { solidAngle: Math.PI, intensity: scale(rgb(radiance), size[0] * size[1]) },
  };
}

export function emittersOf(light: Light, images: ReadonlyMap<string, LinearImage>, hasAir: boolean): Emitter[] {
  switch (light.type) {
    case 'sun':
      return [sun(light.direction, rgb(light.irradiance), light.angularSize)];
    case 'sky':
      return [sky(rgb(light.radiance))];
    case 'environment': {
      const image = images.get(light.path);
      if (!image) throw new Error(`the map ${light.path} was not loaded`);
      return [environment(light, image)];
    }
    case 'daylight':
      return daylight(light, hasAir);
    case 'point':
    case 'spot':
      return [spot(light)];
    case 'rectangle':
      return [rectangle(light)];
  }
}

/** About how much light reaches a ball around the scene, per unit of its cross-section. */
export function strengthOf({ row, beam, integrate }: Emitter, centre: Vec3, radius: number): number {
  if (!beam) return integrate ? sum(integrate()) : 0;
  const sine2 = (radius / length(subtract(row.position ?? centre, centre))) ** 2;
  const ball = sine2 < 1 ? (2 * Math.PI * sine2) / (1 + Math.sqrt(1 - sine2)) : 4 * Math.PI;
  return (sum(beam.intensity) * Math.min(beam.solidAngle, ball)) / (Math.PI * radius * radius);
}
