// Surfaces that emit, as lights. For a sphere or a box, a direction is picked in the cone of the sphere around it.
import package::core::geometry::Ray;
import package::core::math::{FAR, PI, directionAround};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::lights::table::{LightSample, NOT_A_LAMP};
import package::meshes::light::{meshLightPdf, sampleMeshLight};
import package::surfaces::intersect::Hit;
import package::surfaces::opaque::{isMesh, surfaceDistance, surfaceIn, triangleIn};

// 1 − cosine of that cone; 2, all directions, from inside the sphere.
fn emitterVersine(i: u32, position: vec3f) -> f32 {
  let toCentre = scene.surfaces[i].centre - position;
  let sine2 = scene.surfaces[i].radius * scene.surfaces[i].radius / dot(toCentre, toCentre);
  return select(2.0, sine2 / (1.0 + sqrt(max(0.0, 1.0 - sine2))), sine2 < 1.0);
}

// Per steradian, with the choice among emitters.
fn emitterPdf(i: u32, position: vec3f) -> f32 {
  return 1.0 / (2.0 * PI * max(emitterVersine(i, position), 1e-20) * scene.lightChoice.emitterCount);
}

// With which `sampleEmitter` at the ray's origin finds this hit.
fn emitterPdfAt(hit: Hit, ray: Ray) -> f32 {
  let i = surfaceIn(hit);
  @if(MESH_EMITTERS) if (isMesh(i)) { return meshLightPdf(i, triangleIn(hit), ray) / scene.lightChoice.emitterCount; }
  return emitterPdf(i, ray.origin);
}

// u.z picks the emitter.
fn sampleEmitter(position: vec3f, u: vec3f) -> LightSample {
  let i = u32(min(u.z * scene.lightChoice.emitterCount, scene.lightChoice.emitterCount - 1.0));
  @if(MESH_EMITTERS) if (isMesh(i)) { return sampleMeshLight(i, 1.0 / scene.lightChoice.emitterCount, position, u.xy); }
  let toCentre = scene.surfaces[i].centre - position;
  let axis = select(normalize(toCentre), vec3f(0.0, 0.0, 1.0), dot(toCentre, toCentre) < 1e-30);
  let direction = directionAround(axis, 1.0 - u.x * emitterVersine(i, position), u.y);
  let distance = surfaceDistance(i, Ray(position, direction));
  let pdf = emitterPdf(i, position);
  let weight = select(Spectrum(0.0), scene.surfaces[i].emission / pdf, distance < FAR);
  return LightSample(direction, distance, weight, pdf, NOT_A_LAMP);
}
