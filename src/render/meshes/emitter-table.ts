// The table by which wgsl/meshes/light.wgsl picks a triangle.
import { areaOf, positionsOf, RECORD_WORDS, type Mesh } from '../../mesh/mesh.ts';
import { aliasTable } from '../../optics/alias-table.ts';

export interface EmitterTable {
  readonly records: Uint32Array;
  /** Of the triangles' areas times their weights. */
  readonly sum: number;
}

/** For each material, from 0 to 1. */
export function emitterWeights(mesh: Mesh): number[] {
  const greatest = mesh.greatestEmission || 1;
  return mesh.materials.map(({ emission }) => Math.max(...emission) / greatest);
}

/** By the file's emission, or else as if all triangles were equally bright. */
export function emitterTable(mesh: Mesh, isEven: boolean): EmitterTable {
  const { triangles } = mesh;
  const [positions, weights] = [positionsOf(mesh.vertices), emitterWeights(mesh)];
  const weightOf = (triangle: number) => (isEven ? 1 : weights[triangles[RECORD_WORDS * triangle + 3]]);
  const all = new Uint32Array(triangles.length / RECORD_WORDS).map((_, triangle) => triangle);
  const emitters = all.filter((triangle) => weightOf(triangle) > 0);
  const powers = Float64Array.from(
    emitters,
    (each) => weightOf(each) * areaOf(positions, triangles, RECORD_WORDS * each),
  );
  const { keep, alias } = aliasTable(powers);
  const records = new Uint32Array(RECORD_WORDS * emitters.length);
  const floats = positionsOf(records);
  emitters.forEach((triangle, slot) => {
    floats[RECORD_WORDS * slot] = keep[slot];
    records[RECORD_WORDS * slot + 1] = triangle;
    records[RECORD_WORDS * slot + 2] = emitters[alias[slot]];
  });
  return { records, sum: powers.reduce((sum, power) => sum + power, 0) };
}
