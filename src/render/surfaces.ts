import { boxCentre, boxSize, eachAxis, length, scale } from '../base/vector.ts';
import type { Gpu } from '../gpu/gpu.ts';
import { mergeInputs, type ShaderInputs } from '../gpu/shader.ts';
import { emissionOf, type Assets } from '../load/assets.ts';
import { rgb } from '../scene/fields.ts';
import { isMesh, type Surface } from '../scene/surfaces.ts';
import type { MeshStore } from './meshes/mesh-store.ts';

/** As the constants in wgsl/surfaces/opaque.wgsl. */
const FORMS = ['ground', 'sphere', 'box', 'mesh'] as const;
const ROLES = { plain: 0, catchesShadows: 1, holdsOut: 2 };

const NO_SHAPE = { centre: [0, 0, 0], extent: [0, 0, 0], radius: 0 };

function roleOf(surface: Surface): number {
  if (surface.type !== 'ground' && surface.holdout) return ROLES.holdsOut;
  return surface.shadowCatcher ? ROLES.catchesShadows : ROLES.plain;
}

function shapeOf(surface: Surface) {
  if (surface.type === 'mesh') return NO_SHAPE;
  if (surface.type === 'sphere') return { ...NO_SHAPE, centre: surface.center, radius: surface.radius };
  if (surface.type === 'ground') {
    const normal = eachAxis((axis) => Number('xyz'[axis] === surface.axis));
    return { ...NO_SHAPE, centre: scale(normal, surface.height), extent: normal };
  }
  const extent = scale(boxSize(surface), 0.5);
  return { centre: boxCentre(surface), extent, radius: length(extent) };
}

const surfaceUniform = (surface: Surface) => ({
  ...shapeOf(surface),
  form: FORMS.indexOf(surface.type),
  role: roleOf(surface),
  albedo: rgb(surface.albedo ?? 0),
  emission: rgb(surface.type === 'ground' ? 0 : (surface.emission ?? 0)),
});

export interface SurfaceInputs extends Required<ShaderInputs> {
  /** Of the surfaces that emit, and the greatest radiance of any. */
  readonly emitterCount: number;
  readonly greatestEmission: number;
  /** About the most loop iterations that one ray takes to meet them all. */
  readonly loops: number;
}

/** A scene's surfaces on the GPU, for wgsl/surfaces/opaque.wgsl. */
export class SurfaceStore {
  /** Its code is loaded when a scene first has a mesh. */
  private meshes?: MeshStore;

  constructor(private readonly gpu: Gpu) {}

  /** What an earlier call returned is no longer valid. */
  async update(given: readonly Surface[], assets: Assets, samplesEmitters = false): Promise<SurfaceInputs> {
    const emits = (surface: Surface) => emissionOf(surface, assets) > 0;
    const surfaces = given.toSorted((a, b) => Number(emits(b)) - Number(emits(a)));
    const bodies = surfaces.filter(({ type }) => type !== 'ground');
    const hasRole = (among: readonly Surface[], role: number) => among.some((surface) => roleOf(surface) === role);
    const meshes = await this.updateMeshes(surfaces, assets);
    const conditions = {
      SURFACES: surfaces.length > 0,
      BODIES: bodies.length > 0,
      // A slider may light up a sphere or a box at any time.
      EMITTERS: samplesEmitters && bodies.some((body) => !isMesh(body) || emits(body)),
      SHADOW_CATCHER: hasRole(surfaces, ROLES.catchesShadows),
      OBJECT_CATCHERS: hasRole(bodies, ROLES.catchesShadows),
      HOLDOUTS: hasRole(surfaces, ROLES.holdsOut),
    };
    return {
      ...mergeInputs(meshes ?? {}, {
        conditions,
        constants: { SURFACE_COUNT: surfaces.length },
        bindings: { surfaces: surfaces.map(surfaceUniform) },
      }),
      emitterCount: surfaces.filter(emits).length,
      greatestEmission: Math.max(0, ...surfaces.map((surface) => emissionOf(surface, assets))),
      loops: surfaces.length + (meshes?.loops ?? 0),
    };
  }

  dispose(): void {
    this.meshes?.dispose();
  }

  private async updateMeshes(surfaces: readonly Surface[], assets: Assets) {
    if (!surfaces.some(isMesh)) return void this.meshes?.dispose();
    this.meshes ??= new (await import('./meshes/mesh-store.ts')).MeshStore(this.gpu);
    return this.meshes.update(surfaces, assets);
  }
}
