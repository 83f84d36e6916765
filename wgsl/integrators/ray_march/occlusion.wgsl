// SHADOWS and AMBIENT_OCCLUSION. A sample lights just one point of its camera ray, picked by how much of it is seen,
// and sends one ray from there to each light and one to its surroundings. The mean is that of lighting every step.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, directionAround};
import package::core::random::{hash, latticePoint};
import package::core::scene::scene;
import package::integrators::ray_march::march::{MarchState, enterVolumes, groupOf, marchRay};
import package::integrators::ray_march::mesh::{emissionOfHit, isShown, pointOfHit, traceMeshes};
import package::integrators::ray_march::normal::{Normal, normalOnRay};
import package::integrators::ray_march::sample::VolumeSample;
import package::integrators::ray_march::settings::voxelAlong;
import package::integrators::ray_march::shading::{ambientRadiance, cueDepth, directRadiance};
import package::integrators::ray_march::volume_ray::throughVolume;
import package::meshes::hit::MeshHit;

// A sample's rays, in order. The first measures how much of the background is hidden; the second picks the point.
// The first keeps the sample that an opaque pixel would pick. Where that is the right one, the second is not needed.
const OPACITY_RAY = 0u;
const SELECTION_RAY = 1u;
const AMBIENT_RAY = 2u;
const FIRST_SHADOW_RAY = 3u;

// How far a ray starts from its point, in voxels, so that a surface does not shadow itself.
const NORMAL_OFFSET = 1.5;

// In place of a sample's volume.
const ON_MESH = 0xffffffffu;

struct OcclusionState {
  normal: Normal,
  point: VolumeSample,
  rayIndex: u32,
  opacity: f32,
  // Where rays start from a point on a mesh.
  @if(MESHES) origin: vec3f,
}

fn rayOf(occlusion: OcclusionState, primary: Ray, u: vec2f) -> Ray {
  if (occlusion.rayIndex <= SELECTION_RAY) { return primary; }
  let normal = occlusion.normal.direction;
  // Around a confident normal by the cosine; evenly to all sides where there is none.
  var direction = directionAround(normal, mix(2.0 * u.x - 1.0, sqrt(u.x), occlusion.normal.confidence), u.y);
  if (occlusion.rayIndex >= FIRST_SHADOW_RAY) {
    let centre = scene.lighting.lights[occlusion.rayIndex - FIRST_SHADOW_RAY].direction;
    direction = directionAround(centre, mix(scene.lighting.softness, 1.0, u.x), u.y);
  }
  @if(MESHES) if (occlusion.point.volume == ON_MESH) { return Ray(occlusion.origin, direction); }
  let offset = NORMAL_OFFSET * occlusion.normal.confidence * voxelAlong(occlusion.point.volume, normal);
  return Ray(pointOn(primary, occlusion.point.distance) + offset * normal, direction);
}

// What the point reflects of the light that the current ray looks for.
fn unoccludedRadiance(occlusion: OcclusionState, toEye: vec3f) -> vec3f {
  if (occlusion.rayIndex == AMBIENT_RAY) { return ambientRadiance(occlusion.point.colour, occlusion.normal, toEye); }
  return directRadiance(occlusion.rayIndex - FIRST_SHADOW_RAY, occlusion.point.colour, occlusion.normal, toEye);
}

// How far a ray from the point looks.
fn maxDistanceOf(occlusion: OcclusionState, toEye: vec3f) -> f32 {
  var reach = vec2f(0.0);
  @if(AMBIENT_OCCLUSION) { reach.x = scene.lighting.occlusionRadius; }
  @if(SHADOWS) { reach.y = select(0.0, FAR, any(unoccludedRadiance(occlusion, toEye) > vec3f(0.0))); }
  return select(reach.y, reach.x, occlusion.rayIndex == AMBIENT_RAY);
}

// The transmittance at which the point is picked.
fn selectionThreshold(u: f32, opacity: f32) -> f32 {
  return min(1.0 - u * opacity, 0.9999999);
}

// As an opaque sample that ends the camera ray.
fn compositeMesh(march: ptr<function, MarchState>, hit: MeshHit) {
  if ((*march).transmittance > (*march).threshold) {
    (*march).sample = VolumeSample(vec3f(0.0), FAR, hit.t, ON_MESH);
    (*march).aroundSample = vec2f((*march).transmittance, 0.0);
  }
  (*march).transmittance = 0.0;
}

// As `marchRay`, through all of a sample's rays. Once it is true, `march` holds the camera ray's result. `end` is where
// that ray meets a mesh, and `primaryReach` how far it goes.
fn traceOcclusion(
  march: ptr<function, MarchState>,
  occlusion: ptr<function, OcclusionState>,
  primary: Ray,
  end: MeshHit,
  primaryReach: f32,
  minTransmittance: f32,
  stepOffset: f32,
  key: u32,
  sampleIndex: u32,
) -> bool {
  while ((*occlusion).rayIndex < FIRST_SHADOW_RAY + scene.lighting.lightCount) {
    let rayIndex = (*occlusion).rayIndex;
    let u = latticePoint(hash(key + max(rayIndex, SELECTION_RAY)), sampleIndex).xy;
    let ray = rayOf(*occlusion, primary, u);
    let reach = select(maxDistanceOf(*occlusion, -primary.direction), primaryReach, rayIndex <= SELECTION_RAY);
    @if(MESHES) if (rayIndex > SELECTION_RAY && reach > 0.0 && (*march).distance == 0.0) {
      if (traceMeshes(ray, reach).t < reach) { (*march).transmittance = 0.0; }
    }
    let rays = enterVolumes(ray);
    let stop = select(minTransmittance, selectionThreshold(u.x, (*occlusion).opacity), rayIndex == SELECTION_RAY);
    (*march).threshold = select(0.0, selectionThreshold(u.x, 1.0), rayIndex == OPACITY_RAY);
    if (!marchRay(march, rays, reach, stop, stepOffset)) { return false; }
    @if(MESHES) if (rayIndex <= SELECTION_RAY && (*march).transmittance > stop && isShown(end)) {
      compositeMesh(march, end);
    }

    if (rayIndex == OPACITY_RAY) { (*occlusion).opacity = 1.0 - (*march).transmittance; }
    if ((*occlusion).opacity == 0.0) { break; }
    let wanted = selectionThreshold(u.x, (*occlusion).opacity);
    let isKnown = rayIndex == OPACITY_RAY && (*march).aroundSample.x > wanted && (*march).aroundSample.y <= wanted;
    if (rayIndex == SELECTION_RAY || isKnown) {
      (*occlusion).rayIndex = SELECTION_RAY;
      (*occlusion).point = (*march).sample;
      var isOnMesh = false;
      @if(MESHES) if ((*march).sample.volume == ON_MESH) {
        isOnMesh = true;
        let point = pointOfHit(primary, end);
        (*occlusion).point.colour = point.albedo;
        (*occlusion).normal = Normal(point.normal, 1.0);
        (*occlusion).origin = point.position + point.bulge * point.normal;
        (*march).radiance = emissionOfHit(primary, end);
      }
      if (!isOnMesh) {
        let sample = (*march).sample;
        (*occlusion).normal = normalOnRay(throughVolume(rays[groupOf(sample)], sample.volume), sample.distance);
      }
    }
    if (rayIndex > SELECTION_RAY) {
      (*march).radiance += (*march).transmittance * unoccludedRadiance(*occlusion, -primary.direction);
    }
    (*march).transmittance = 1.0;
    (*march).distance = 0.0;
    (*occlusion).rayIndex++;
  }
  (*march).radiance = (*occlusion).opacity * cueDepth((*march).radiance, pointOn(primary, (*occlusion).point.distance));
  (*march).transmittance = 1.0 - (*occlusion).opacity;
  return true;
}
