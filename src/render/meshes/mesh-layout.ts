// Lays meshes end to end in the lists of wgsl/meshes/records.wgsl, bvh.wgsl and texture.wgsl.
import { memoised } from '../../base/memo.ts';
import { NODE_WORDS, positionsOf, RECORD_WORDS, WRAPS, type Mesh, type TextureUse } from '../../mesh/mesh.ts';
import { emitterTable, emitterWeights, type EmitterTable } from './emitter-table.ts';

/** Arrays that are to follow each other. */
export class Concatenation {
  readonly parts: { readonly offset: number; readonly bytes: Uint8Array }[] = [];
  size = 0;

  constructor(private readonly itemBytes: number) {}

  /** Returns the index of its first item. */
  add({ buffer, byteOffset, byteLength }: ArrayBufferView): number {
    const offset = this.size;
    this.parts.push({ offset, bytes: new Uint8Array(buffer, byteOffset, byteLength) });
    this.size += byteLength;
    return offset / this.itemBytes;
  }

  joined(size = this.size): Uint8Array {
    const all = new Uint8Array(size);
    for (const { offset, bytes } of this.parts) all.set(bytes, offset);
    return all;
  }
}

/** Whose emission a surface has, if any. */
export type EmissionSource = 'file' | 'scene' | undefined;

export interface MeshUse {
  readonly mesh: Mesh;
  readonly emission: EmissionSource;
}

const NO_EMITTERS = { emitters: 0, emitterCount: 0, emitterSum: 1 };

function materialRecords(mesh: Mesh, firstTexels: readonly number[]): Uint32Array {
  const textureRecord = (use?: TextureUse) => {
    if (!use) return [0, 0, 0, 0];
    const { width, height } = mesh.textures[use.texture];
    const [u, v] = use.wrap.map((wrap) => WRAPS.indexOf(wrap));
    return [firstTexels[use.texture], width, height, u | (v << 8) | (Number(use.isNearest) << 16)];
  };
  const records = new Uint32Array(4 * RECORD_WORDS * mesh.materials.length);
  const weights = emitterWeights(mesh);
  mesh.materials.forEach(({ albedo, emission, albedoTexture, emissionTexture }, index) => {
    const at = 4 * RECORD_WORDS * index;
    positionsOf(records).set([...albedo, 0, ...emission, weights[index]], at);
    records.set([albedoTexture, emissionTexture].flatMap(textureRecord), at + 2 * RECORD_WORDS);
  });
  return records;
}

/** `places` has, for each use, the fields of `Mesh` in WGSL that lead to its parts. A mesh is stored once. */
export function layOutMeshes(uses: readonly MeshUse[]) {
  const [nodes, records, texels] = [4 * NODE_WORDS, 4 * RECORD_WORDS, 4].map((bytes) => new Concatenation(bytes));
  const geometryOf = memoised((mesh: Mesh) => ({
    nodes: nodes.add(mesh.bvh.nodes),
    triangles: records.add(mesh.triangles),
    vertices: records.add(mesh.vertices),
    attributes: mesh.attributes ? records.add(mesh.attributes) : 0,
    materials: records.add(
      materialRecords(
        mesh,
        mesh.textures.map((texture) => texels.add(texture.texels)),
      ),
    ),
  }));
  const stored = (table: EmitterTable) => ({
    emitters: records.add(table.records),
    emitterCount: table.records.length / RECORD_WORDS,
    emitterSum: table.sum || 1,
  });
  const emittersOf = {
    file: memoised((mesh: Mesh) => stored(emitterTable(mesh, false))),
    scene: memoised((mesh: Mesh) => stored(emitterTable(mesh, true))),
  };
  const places = uses.map(({ mesh, emission }) => ({
    ...geometryOf(mesh),
    ...(emission ? emittersOf[emission](mesh) : NO_EMITTERS),
  }));
  return { nodes, records, texels, places };
}
