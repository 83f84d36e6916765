// The scene's meshes. All of them share one list of records, laid out by src/render/meshes/.
struct Mesh {
  worldToMesh: mat3x4f,
  meshToWorld: mat3x4f,
  // Where its parts start: the first among the BVH's nodes, and the others among the records.
  nodes: u32,
  triangles: u32,
  vertices: u32,
  // 0 if it has none.
  attributes: u32,
  materials: u32,
  // The alias table that picks a triangle as a light. It is empty if the mesh does not emit.
  emitters: u32,
  emitterCount: u32,
  // Over its triangles, the sum of the area times the material's `emitterWeight`.
  emitterSum: f32,
  // Not 0 where the scene's colour takes the place of the file's.
  hasSceneAlbedo: u32,
  hasSceneEmission: u32,
}

const MOST_SURFACES = 32;

struct Meshes {
  // A bit for each of the scene's surfaces that is a mesh.
  surfaces: u32,
  // By the surface's index.
  list: array<Mesh, MOST_SURFACES>,
}

var<uniform> meshes: Meshes;
var<storage, read> meshRecords: array<vec4u>;

// A material is four records: its albedo, its emission, and then a texture for each.
const ALBEDO = 0u;
const EMISSION = 1u;
const TEXTURE = 2u;

struct Triangle {
  // Those of the vertices, and then that of the material.
  indices: vec4u,
  corners: mat3x3f,
}

fn triangleAt(triangles: u32, vertices: u32, index: u32) -> Triangle {
  let indices = meshRecords[triangles + index];
  let a = bitcast<vec3f>(meshRecords[vertices + indices.x].xyz);
  let b = bitcast<vec3f>(meshRecords[vertices + indices.y].xyz);
  let c = bitcast<vec3f>(meshRecords[vertices + indices.z].xyz);
  return Triangle(indices, mat3x3f(a, b, c));
}

fn triangleOf(surface: u32, index: u32) -> Triangle {
  return triangleAt(meshes.list[surface].triangles, meshes.list[surface].vertices, index);
}

fn materialRecord(surface: u32, triangle: Triangle, part: u32) -> vec4u {
  return meshRecords[meshes.list[surface].materials + 4u * triangle.indices.w + part];
}

// Of no particular length, and zero if the file gives none.
fn vertexNormal(surface: u32, vertex: u32) -> vec3f {
  let bits = meshRecords[meshes.list[surface].vertices + vertex].w;
  return vec3f(bitcast<vec3i>(vec3u(bits) << vec3u(22u, 12u, 2u)) >> vec3u(22u));
}

fn vertexUv(surface: u32, vertex: u32) -> vec2f {
  return bitcast<vec2f>(meshRecords[meshes.list[surface].attributes + vertex].xy);
}

fn vertexColour(surface: u32, vertex: u32) -> vec3f {
  let record = meshRecords[meshes.list[surface].attributes + vertex];
  return vec3f(unpack2x16unorm(record.z), unpack2x16unorm(record.w).x);
}
