import { add, boxCentre, boxSize, length, type Box, type Vec3 } from '../../base/vector.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import { pack } from '../../gpu/pack.ts';
import type { ShaderInputs, UniformValue } from '../../gpu/shader.ts';
import { worldBounds, type LoadedScene } from '../../load/assets.ts';
import { aliasTable } from '../../optics/alias-table.ts';
import type { FilmLayers } from '../../scene/layers.ts';
import { AXES, EMITTER_KINDS, emittersOf, strengthOf, type Emitter } from './emitters.ts';
import { keyLightsOf } from './key-lights.ts';
import { mapAtlas, skyLayers, TextureCache, type LightTextures } from './light-textures.ts';

/** More than these do not fit in the smallest uniform buffer that a device may have. */
const MOST_UNIFORM_LIGHTS = 128;
/** This fraction of the samples is dealt out evenly, for a weak light may be the only one that reaches some place. */
const UNIFORM_FRACTION = 0.15;

/** A spot that holds this fraction of a map's light counts as a sun. */
const LEAST_HOT_SPOT = 0.2;

const BLACK: Vec3 = [0, 0, 0];
/** Fields that only some kinds of light have. */
const UNUSED = { position: [0, 0, 0], place: 0, pmf: 0, aliasThreshold: 0, aliasIndex: 0 };

/** By kind, and the strongest of each kind first. */
function sortedEmitters({ scene, assets }: LoadedScene, bounds: Box, groups?: readonly number[]) {
  const [centre, radius] = [boxCentre(bounds), length(boxSize(bounds)) / 2];
  const order = ({ kind }: Emitter) => EMITTER_KINDS.indexOf(kind);
  return scene.lights
    .flatMap((light, index) =>
      emittersOf(light, assets.images, scene.atmosphere !== undefined).map((emitter) => ({
        ...emitter,
        strength: strengthOf(emitter, centre, radius),
        group: groups?.[index] ?? 0,
      })),
    )
    .sort((a, b) => order(a) - order(b) || b.strength - a.strength);
}

const integral = (emitters: readonly Emitter[], normal?: Vec3) =>
  emitters.reduce((sum, { integrate }) => add(sum, integrate?.(normal) ?? BLACK), BLACK);

/** The fields of each light with which one of them is picked. */
function choices(strengths: readonly number[]) {
  const total = strengths.reduce((sum, strength) => sum + strength, 0);
  const lit = strengths.filter((strength) => strength > 0).length;
  const pmf = Float64Array.from(strengths, (strength) =>
    strength > 0 ? ((1 - UNIFORM_FRACTION) * strength) / total + UNIFORM_FRACTION / lit : 0,
  );
  const { keep, alias } = aliasTable(pmf);
  return strengths.map((_, i) => ({ pmf: pmf[i], aliasThreshold: keep[i], aliasIndex: alias[i] }));
}

/** The strongest sun, or the sun in a map, with its fraction of all distant light. */
export interface KeySun {
  readonly direction: Vec3;
  readonly fraction: number;
}

function keySunOf(emitters: ReturnType<typeof sortedEmitters>): KeySun | undefined {
  const total = emitters.reduce((sum, { beam, strength }) => sum + (beam ? 0 : strength), 0);
  return emitters
    .flatMap(({ kind, peak, strength }) =>
      peak && (kind === 'sun' || peak.power > LEAST_HOT_SPOT * strength) ? [peak] : [],
    )
    .map(({ direction, power }) => ({ direction, fraction: total > 0 ? power / total : 0 }))
    .sort((a, b) => b.fraction - a.fraction)
    .at(0);
}

const placeIn = <Source>(textures: LightTextures<Source> | undefined, source: Source | undefined) =>
  source && textures?.rows[textures.sources.indexOf(source)];

export interface Lighting extends ShaderInputs {
  readonly keySun?: KeySun;
  /** Roughly, over all directions and channels, where the volumes are. */
  readonly meanRadiance: number;
  readonly hasSunDisc: boolean;
  /** Whether the camera sees more of the distant lights than one colour. */
  readonly backgroundVaries: boolean;
}

/** A scene's lights on the GPU, for wgsl/lights/lights.wgsl. */
export class LightRig {
  private readonly maps;
  private readonly skies;
  private table?: GPUBuffer;

  constructor(private readonly gpu: Gpu) {
    this.maps = new TextureCache(gpu, 'the environment maps', mapAtlas);
    this.skies = new TextureCache(gpu, 'the daylight', skyLayers);
  }

  /** What an earlier call returned is no longer valid. */
  async update(loaded: LoadedScene & { readonly layers?: FilmLayers }): Promise<Lighting> {
    const { scene } = loaded;
    const bounds = worldBounds(scene.volumes, loaded.assets);
    const emitters = sortedEmitters(loaded, bounds, loaded.layers?.groupOf.lights);
    const ofKind = (kind: Emitter['kind']) => emitters.filter((emitter) => emitter.kind === kind);
    const first = (kind: Emitter['kind']) =>
      emitters.filter((emitter) => EMITTER_KINDS.indexOf(emitter.kind) < EMITTER_KINDS.indexOf(kind)).length;
    const candidates = emitters.slice(0, first('daylight'));
    const sampled = candidates.filter(({ sized }) => scene.render.lightSampling || !sized);
    const picks = choices(candidates.map((emitter) => (sampled.includes(emitter) ? emitter.strength : 0)));

    const maps = await this.maps.hold(emitters.map(({ image }) => image));
    const skies = await this.skies.hold(emitters.map(({ daylight }) => daylight));
    const rows = emitters.slice(0, first('sky')).map(({ row, image, daylight, group }, i) => ({
      ...UNUSED,
      ...row,
      group,
      ...picks[i],
      ...placeIn(maps, image),
      ...placeIn(skies, daylight),
    }));
    const onGround = (axis: 'y' | 'z') =>
      scene.surfaces.some((surface) => surface.type === 'ground' && surface.axis === axis)
        ? integral(emitters, AXES[axis])
        : BLACK;
    const sky = ofKind('sky').reduce((sum, { row }) => add(sum, row.colour), BLACK);

    const many = rows.length > MOST_UNIFORM_LIGHTS;
    return {
      keySun: keySunOf(emitters),
      meanRadiance: emitters.reduce((sum, { strength }) => sum + strength, 0) / (12 * Math.PI),
      hasSunDisc: ofKind('sun').some(({ sized }) => sized),
      backgroundVaries: emitters.some(({ kind, sized, beam }) => sized && !beam && kind !== 'sky'),
      conditions: {
        SURROUNDINGS: true,
        SAMPLED_LIGHTS: candidates.length > 0,
        LIGHT_CHOICE: candidates.length > 1,
        MANY_LIGHTS: many,
        SUN_DISCS: ofKind('sun').length > 0,
        MAPS: maps !== undefined,
        DAYLIGHT: skies !== undefined,
        LAMPS: first('daylight') > first('spot'),
        SPOTS: scene.lights.some(({ type }) => type === 'spot'),
        AREA_LIGHTS: ofKind('rectangle').length > 0,
      },
      constants: {
        FIRST_MAP: `${first('map')}u`,
        FIRST_LAMP: `${first('spot')}u`,
        FIRST_RECTANGLE: `${first('rectangle')}u`,
        FIRST_SKY: `${first('daylight')}u`,
        LIGHT_COUNT: Math.max(rows.length, 1),
      },
      bindings: {
        ...maps?.bindings,
        ...skies?.bindings,
        keyLights: keyLightsOf(emitters, first('spot'), boxCentre(bounds)),
        lights: many ? await this.store(rows) : rows,
        surroundings: { sky, irradianceY: onGround('y'), irradianceZ: onGround('z') },
      },
    };
  }

  dispose(): void {
    this.maps.dispose();
    this.skies.dispose();
    this.table?.destroy();
  }

  private async store(rows: readonly UniformValue[]): Promise<GPUBuffer> {
    const { layout } = await this.gpu.link('lights/table', { constants: { LIGHT_COUNT: rows.length } });
    const bytes = pack(layout.uniforms.lights.type, rows, 'lights/table', 'lights');
    this.table?.destroy();
    this.table = this.gpu.storage('lights', bytes.byteLength);
    this.gpu.writeBuffer(this.table, bytes);
    return this.table;
  }
}
