// What a mesh is like at a point of one of its triangles. `weights` are those of the triangle's corners.
import package::core::geometry::{Ray, pointOn, transformRay};
import package::core::math::minOf;
import package::core::scene::scene;
import package::meshes::records::{ALBEDO, EMISSION, TEXTURE, Triangle, materialRecord, meshes, triangleOf};
import package::meshes::records::{vertexColour, vertexNormal, vertexUv};
import package::meshes::texture::sampleTexture;
import package::meshes::triangle::{areaNormal, barycentricWeights, planeDistance, planeError, pointAt, unitAlong};
import package::surfaces::opaque::SurfacePoint;

// `part` is ALBEDO or EMISSION.
fn materialColour(surface: u32, triangle: Triangle, weights: vec3f, part: u32) -> vec3f {
  var colour = bitcast<vec3f>(materialRecord(surface, triangle, part).xyz);
  @if(MESH_TEXTURES) {
    let record = materialRecord(surface, triangle, TEXTURE + part);
    if (record.y != 0u && meshes.list[surface].attributes != 0u) {
      let at = triangle.indices;
      let uvs = mat3x2f(vertexUv(surface, at.x), vertexUv(surface, at.y), vertexUv(surface, at.z));
      colour *= sampleTexture(record, uvs * weights);
    }
  }
  return colour;
}

fn meshAlbedo(surface: u32, triangle: Triangle, weights: vec3f) -> vec3f {
  if (meshes.list[surface].hasSceneAlbedo != 0u) { return scene.surfaces[surface].albedo; }
  var albedo = materialColour(surface, triangle, weights, ALBEDO);
  if (meshes.list[surface].attributes != 0u) {
    let at = triangle.indices;
    albedo *= mat3x3f(vertexColour(surface, at.x), vertexColour(surface, at.y), vertexColour(surface, at.z)) * weights;
  }
  return albedo;
}

fn meshEmission(surface: u32, triangle: Triangle, weights: vec3f) -> vec3f {
  if (meshes.list[surface].hasSceneEmission != 0u) { return scene.surfaces[surface].emission; }
  return materialColour(surface, triangle, weights, EMISSION);
}

// For a ray that hits the triangle.
fn meshEmissionAlong(surface: u32, index: u32, inWorld: Ray) -> vec3f {
  if (meshes.list[surface].emitterCount == 0u) { return vec3f(0.0); }
  let triangle = triangleOf(surface, index);
  let ray = transformRay(inWorld, meshes.list[surface].worldToMesh);
  let near = pointOn(ray, planeDistance(triangle.corners, ray));
  return meshEmission(surface, triangle, barycentricWeights(triangle.corners, near));
}

// A point of a triangle in the world.
struct PlanePoint {
  position: vec3f,
  normal: vec3f,
  // A step along the normal that rounding cannot undo.
  rayOffset: f32,
}

fn planePoint(surface: u32, corners: mat3x3f, weights: vec3f) -> PlanePoint {
  let rows = meshes.list[surface].worldToMesh;
  let position = vec4f(pointAt(corners, weights), 1.0) * meshes.list[surface].meshToWorld;
  let normal = unitAlong(areaNormal(corners));
  let gradient = (rows * normal).xyz;
  let sizes = vec4f(abs(position), 1.0) * mat3x4f(abs(rows[0]), abs(rows[1]), abs(rows[2]));
  let ofTransform = 5e-7 * dot(abs(normal), sizes);
  return PlanePoint(position, normalize(gradient), (planeError(corners) + ofTransform) / length(gradient) + 1e-20);
}

fn unitOrZero(v: vec3f) -> vec3f {
  return v * inverseSqrt(max(dot(v, v), 1e-30));
}

// By how much the point lies under its corners' tangent planes (Hanika 2021). `outward` is the triangle's own normal.
// Normals that lean far from it do not stand for a smooth surface.
fn bulgeOf(corners: mat3x3f, normals: mat3x3f, weights: vec3f, outward: vec3f) -> f32 {
  let point = pointAt(corners, weights);
  let toCorners = corners - mat3x3f(point, point, point);
  let depths = vec3f(dot(toCorners[0], normals[0]), dot(toCorners[1], normals[1]), dot(toCorners[2], normals[2]));
  let cosines = outward * normals;
  return dot(weights, max(sign(cosines) * depths, vec3f(0.0))) * smoothstep(0.7, 0.85, minOf(abs(cosines)));
}

// Its normal is the smooth one. Its position is already clear of the triangle, on the side that the path came from, so
// a ray that this normal sends below the horizon meets the mesh again and does not pass through it.
fn meshPoint(surface: u32, index: u32, near: vec3f, incident: vec3f) -> SurfacePoint {
  let triangle = triangleOf(surface, index);
  let rows = meshes.list[surface].worldToMesh;
  let weights = barycentricWeights(triangle.corners, vec4f(near, 1.0) * rows);
  let point = planePoint(surface, triangle.corners, weights);
  let outward = faceForward(point.normal, incident, point.normal);
  let at = triangle.indices;
  let normals = mat3x3f(
    unitOrZero(vertexNormal(surface, at.x)),
    unitOrZero(vertexNormal(surface, at.y)),
    unitOrZero(vertexNormal(surface, at.z)),
  );
  let blended = unitOrZero((rows * (normals * weights)).xyz);
  let cosine = dot(blended, outward);
  let normal = select(outward, sign(cosine) * blended, abs(cosine) > 0.01);
  let inMesh = unitAlong(areaNormal(triangle.corners)) * sign(dot(outward, point.normal));
  let bulge = bulgeOf(triangle.corners, normals, weights, inMesh) / length((rows * inMesh).xyz);
  let albedo = meshAlbedo(surface, triangle, weights);
  return SurfacePoint(point.position + point.rayOffset * outward, normal, 0.0, albedo, bulge);
}
