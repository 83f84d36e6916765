import { invert, toRows } from '../../base/affine.ts';
import { InputError } from '../../base/errors.ts';
import { Memo } from '../../base/memo.ts';
import type { Gpu } from '../../gpu/gpu.ts';
import type { ShaderInputs } from '../../gpu/shader.ts';
import { emissionOf, placedMesh, type Assets } from '../../load/assets.ts';
import { isMesh, type Surface } from '../../scene/surfaces.ts';
import { layOutMeshes, type Concatenation, type EmissionSource, type MeshUse } from './mesh-layout.ts';

/** `ROW_SHIFT` of wgsl/meshes/texture.wgsl. */
const ROW_TEXELS = 2 ** 12;

/** Generous counts of a ray's loop iterations: for each level of a BVH, and for each box that it meets on average. */
const LOOPS = { perLevel: 20, perStep: 6 };

export interface MeshInputs extends ShaderInputs {
  /** For one ray. */
  readonly loops: number;
}

const mebibytes = (bytes: number) => `${Math.ceil(bytes / 2 ** 20)} MiB`;

/** Meshes on the GPU. */
class StoredMeshes {
  readonly bvhNodes: GPUBuffer;
  readonly meshRecords: GPUBuffer;
  readonly meshTexels?: GPUTexture;

  constructor(
    gpu: Gpu,
    readonly layout: ReturnType<typeof layOutMeshes>,
  ) {
    const buffer = (label: string, { size, parts }: Concatenation) => {
      const made = gpu.storage(label, size);
      for (const { offset, bytes } of parts)
        gpu.commands(({ queue }) => queue.writeBuffer(made, offset, bytes as Uint8Array<ArrayBuffer>));
      return made;
    };
    this.bvhNodes = buffer('BVH nodes', layout.nodes);
    this.meshRecords = buffer('mesh records', layout.records);
    const rows = Math.ceil(layout.texels.size / 4 / ROW_TEXELS);
    if (rows === 0) return;
    const texels = layout.texels.joined(4 * ROW_TEXELS * rows);
    this.meshTexels = gpu.texture('mesh textures', 'rgba8unorm-srgb', [ROW_TEXELS, rows], texels);
  }

  dispose(): void {
    for (const resource of [this.bvhNodes, this.meshRecords, this.meshTexels]) resource?.destroy();
  }
}

/** Keeps a scene's meshes on the GPU. Moving or colouring one uploads nothing. */
export class MeshStore {
  private memo = new Memo<Promise<StoredMeshes>>();
  private stored?: StoredMeshes;

  constructor(private readonly gpu: Gpu) {}

  /** `surfaces` are in the order that the shader has them in. What an earlier call returned is no longer valid. */
  async update(surfaces: readonly Surface[], assets: Assets): Promise<MeshInputs> {
    const placed = surfaces.flatMap((surface, index) => {
      if (!isMesh(surface)) return [];
      const source: EmissionSource = surface.emission === undefined ? 'file' : 'scene';
      const emission = emissionOf(surface, assets) > 0 ? source : undefined;
      return { surface, index, emission, ...placedMesh(surface, assets) };
    });
    const { bvhNodes, meshRecords, meshTexels, layout } = await this.hold(placed);
    const rows = placed.map(({ surface, toWorld }, i) => ({
      ...layout.places[i],
      worldToMesh: toRows(invert(toWorld)),
      meshToWorld: toRows(toWorld),
      hasSceneAlbedo: Number(surface.albedo !== undefined),
      hasSceneEmission: Number(surface.emission !== undefined),
    }));
    const meshes = {
      surfaces: placed.reduce((bits, { index }) => bits + 2 ** index, 0),
      list: surfaces.map((_, index) => rows[placed.findIndex((each) => each.index === index)] ?? rows[0]),
    };
    const loops = placed.map(({ mesh: { bvh } }) => LOOPS.perLevel * bvh.depth + LOOPS.perStep * bvh.meanSteps);
    return {
      conditions: {
        MESHES: true,
        MESH_EMITTERS: placed.some(({ emission }) => emission),
        MESH_TEXTURES: meshTexels !== undefined,
      },
      bindings: { meshes, bvhNodes, meshRecords, meshTexels },
      loops: Math.ceil(loops.reduce((sum, count) => sum + count)),
    };
  }

  dispose(): void {
    this.stored?.dispose();
    this.stored = undefined;
    this.memo = new Memo();
  }

  private async hold(uses: readonly MeshUse[]): Promise<StoredMeshes> {
    const dependencies = uses.flatMap(({ mesh, emission }) => [mesh, emission]);
    try {
      return await this.memo.get(dependencies, () => this.gpu.loading(() => this.upload(uses)));
    } catch (fault) {
      this.dispose();
      throw fault;
    }
  }

  private async upload(uses: readonly MeshUse[]): Promise<StoredMeshes> {
    const { gpu } = this;
    const { maxStorageBufferBindingSize, maxBufferSize, maxTextureDimension2D } = gpu.device.limits;
    const layout = layOutMeshes(uses);
    const needs = [
      [
        'triangles',
        Math.max(layout.nodes.size, layout.records.size),
        Math.min(maxStorageBufferBindingSize, maxBufferSize),
      ],
      ['textures', layout.texels.size, 4 * ROW_TEXELS * maxTextureDimension2D],
    ] as const;
    for (const [what, bytes, most] of needs)
      if (bytes > most)
        throw new InputError(
          `the meshes' ${what} take ${mebibytes(bytes)}, and this GPU has room for ${mebibytes(most)}`,
        );
    this.stored?.dispose();
    return (this.stored = await gpu.allocate('the meshes', () => new StoredMeshes(gpu, layout)));
  }
}
