// Meshes in the visualization modes. They are opaque, and lit as the volumes are.
import package::core::geometry::{Ray, pointOn};
import package::core::math::FAR;
import package::core::scene::scene;
import package::integrators::ray_march::normal::Normal;
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::shading::{cueDepth, shade};
import package::meshes::bvh::intersectMeshes;
import package::meshes::hit::MeshHit;
import package::meshes::shading::{meshEmissionAlong, meshPoint};
import package::surfaces::opaque::SurfacePoint;

// About the turns of loops that a ray takes through the meshes.
const MESH_WORK = 150;
// Where nothing is lit, a mesh is darker toward its outline, down to this. It would have no shape otherwise.
const UNLIT_EDGE = 0.3;

fn traceMeshes(ray: Ray, tMax: f32) -> MeshHit {
  work += MESH_WORK;
  return intersectMeshes(ray, tMax);
}

// A holdout or a shadow catcher only hides what lies behind it.
fn isShown(hit: MeshHit) -> bool {
  return hit.t < FAR && scene.surfaces[hit.surface].role == 0u;
}

fn pointOfHit(ray: Ray, hit: MeshHit) -> SurfacePoint {
  return meshPoint(hit.surface, hit.triangle, pointOn(ray, hit.t), ray.direction);
}

fn emissionOfHit(ray: Ray, hit: MeshHit) -> vec3f {
  @if(MESH_EMITTERS) { return meshEmissionAlong(hit.surface, hit.triangle, ray); }
  @else { return vec3f(0.0); }
}

// Premultiplied, and with no shadows.
fn meshColour(ray: Ray, hit: MeshHit) -> vec4f {
  if (!isShown(hit)) { return vec4f(0.0); }
  let point = pointOfHit(ray, hit);
  @if(SHADED) let reflected = shade(point.albedo, Normal(point.normal, 1.0), -ray.direction);
  @if(!SHADED) let reflected = point.albedo * mix(UNLIT_EDGE, 1.0, saturate(-dot(point.normal, ray.direction)));
  return vec4f(cueDepth(reflected + emissionOfHit(ray, hit), point.position), 1.0);
}
