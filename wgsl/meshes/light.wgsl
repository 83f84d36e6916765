// A mesh that emits, as a light. A triangle is picked by its power, and then a point evenly within it.
import package::core::geometry::{Ray, transformRay};
import package::core::math::FAR;
import package::core::sampler::{get1D, getBits};
import package::lights::table::{LightSample, NOT_A_LAMP};
import package::meshes::records::{EMISSION, Triangle, materialRecord, meshRecords, meshes, triangleOf};
import package::meshes::shading::{meshEmission, planePoint};
import package::meshes::triangle::{areaNormal, planeDistance, unitAlong};

fn emitterWeight(surface: u32, triangle: Triangle) -> f32 {
  let ofMaterial = bitcast<f32>(materialRecord(surface, triangle, EMISSION).w);
  return select(ofMaterial, 1.0, meshes.list[surface].hasSceneEmission != 0u);
}

// Per steradian, of a point of the triangle that lies at this distance in this direction.
fn trianglePdf(surface: u32, triangle: Triangle, direction: vec3f, distance: f32) -> f32 {
  let rows = meshes.list[surface].worldToMesh;
  let climb = dot(vec4f(direction, 0.0) * rows, unitAlong(areaNormal(triangle.corners)));
  // The area in the world that faces the ray, for each unit of area in the mesh's own space.
  let facing = abs(climb / determinant(mat3x3f(rows[0].xyz, rows[1].xyz, rows[2].xyz)));
  let perArea = emitterWeight(surface, triangle) / meshes.list[surface].emitterSum;
  return min(perArea * distance * distance / max(facing, 1e-30), 1e30);
}

// With which `sampleMeshLight` at the ray's origin gives its direction, if the ray hits this triangle.
fn meshLightPdf(surface: u32, index: u32, ray: Ray) -> f32 {
  if (meshes.list[surface].emitterCount == 0u) { return 0.0; }
  let triangle = triangleOf(surface, index);
  let distance = planeDistance(triangle.corners, transformRay(ray, meshes.list[surface].worldToMesh));
  return trianglePdf(surface, triangle, ray.direction, distance);
}

// `pmf` is that of the choice of this mesh.
fn sampleMeshLight(surface: u32, pmf: f32, position: vec3f, u: vec2f) -> LightSample {
  // A slot of the alias table holds the probability of its first triangle, and then its two triangles.
  let slot = meshRecords[meshes.list[surface].emitters + getBits() % meshes.list[surface].emitterCount];
  let triangle = triangleOf(surface, select(slot.z, slot.y, get1D() < bitcast<f32>(slot.x)));
  let weights = vec3f(1.0 - sqrt(u.x), sqrt(u.x) * vec2f(1.0 - u.y, u.y));
  let point = planePoint(surface, triangle.corners, weights);
  let distance = max(length(point.position - position), 1e-15);
  let direction = (point.position - position) / distance;
  let pdf = pmf * trianglePdf(surface, triangle, direction, distance);
  // The shadow ray must not find the light itself, even at a grazing angle.
  let clear = distance - point.rayOffset / max(abs(dot(direction, point.normal)), 1e-12);
  if (!(clear > 0.0 && pdf > 0.0)) { return LightSample(point.normal, FAR, vec3f(0.0), 0.0, NOT_A_LAMP); }
  return LightSample(direction, clear, meshEmission(surface, triangle, weights) / pdf, pdf, NOT_A_LAMP);
}
