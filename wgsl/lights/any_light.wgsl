// Everything that gives light: the table of lights, emitting surfaces and fires. Each of the three kinds that a scene
// has is sampled equally often. The light that a sample finds and the light that a ray finds are weighted against each
// other by multiple importance sampling (Veach and Guibas 1995).
import package::core::geometry::Ray;
import package::core::math::FAR;
import package::core::sampler::{get1D, get3D, getBits};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::film::layers::ALL_GROUPS;
import package::lights::emitter::{emitterPdfAt, sampleEmitter};
import package::lights::fire::{fireMisWeight, sampleFire};
import package::lights::groups::lightGroups;
import package::lights::lights::{escapedRadiance, escapedRadianceOf, hitAreaLights, misWeight, pickLight, sampleLight};
import package::lights::table::{A_FIRE, LightSample, lights};
import package::surfaces::interaction::{Interaction, spawnRay};
import package::surfaces::intersect::{AREA_LIGHT, Hit, NOTHING};
import package::surfaces::object_catcher::lengthToCatcher;
import package::surfaces::opaque::{emissionAt, isOpaque};

struct LightChoice {
  // Of each kind that is there.
  pmf: f32,
  emitterPmf: f32,
  // Emitters come first among the surfaces. This is at least 1.
  emitterCount: f32,
}

fn kindPmf() -> f32 {
  @if(EMITTERS || SAMPLED_FIRE) { return scene.lightChoice.pmf; }
  @else { return 1.0; }
}

fn sampleOneKind(position: vec3f, u: vec3f, choice: f32) -> LightSample {
  @if(EMITTERS) if (choice < scene.lightChoice.emitterPmf) { return sampleEmitter(position, u); }
  @if(SAMPLED_FIRE) if (choice >= 1.0 - kindPmf()) { return sampleFire(position, getBits(), vec4f(u, get1D())); }
  return sampleLight(position, u);
}

// Of the light that `sampleOneKind` picks.
fn groupOfChoice(u: vec3f, choice: f32) -> u32 {
  @if(LIGHT_GROUPS && EMITTERS) if (choice < scene.lightChoice.emitterPmf) { return lightGroups.ofSurfaces; }
  @if(LIGHT_GROUPS && SAMPLED_FIRE) if (choice >= 1.0 - kindPmf()) { return lightGroups.ofVolumes; }
  @if(LIGHT_GROUPS && SAMPLED_LIGHTS) { return lights[pickLight(u.z)].group; }
  @else { return ALL_GROUPS; }
}

struct GroupedSample {
  light: LightSample,
  group: u32,
}

fn sampleLightAndGroup(position: vec3f) -> GroupedSample {
  let u = get3D();
  let choice = get1D();
  var light = sampleOneKind(position, u, choice);
  light.weight /= kindPmf();
  light.pdf *= kindPmf();
  return GroupedSample(light, groupOfChoice(u, choice));
}

fn sampleAnyLight(position: vec3f) -> LightSample {
  return sampleLightAndGroup(position).light;
}

// For a light sample, beside the pdf with which scattering picks its direction.
fn lightMisWeight(light: LightSample, scatterPdf: f32) -> f32 {
  @if(SAMPLED_FIRE) if (light.lamp == A_FIRE) { return 1.0 - fireMisWeight(scatterPdf, light.distance); }
  return misWeight(light.pdf, scatterPdf);
}

// What a scattered ray finds at its end, weighted. `scatterPdf` is 0 where no light was sampled.
fn radianceAtHit(ray: Ray, hit: Hit, scatterPdf: f32) -> Spectrum {
  @if(BODIES || MESH_EMITTERS) if (isOpaque(hit)) {
    var lightPdf = 0.0;
    @if(EMITTERS) { lightPdf = scene.lightChoice.emitterPmf * emitterPdfAt(hit, ray); }
    return emissionAt(hit, ray) * misWeight(scatterPdf, lightPdf);
  }
  @if(AREA_LIGHTS) if (hit.kind == AREA_LIGHT) {
    let found = hitAreaLights(ray);
    return found.radiance * misWeight(scatterPdf, kindPmf() * found.pdf);
  }
  return select(Spectrum(0.0), escapedRadiance(ray.direction, scatterPdf / kindPmf()), hit.kind == NOTHING);
}

// Of that light. A ray that has hit nothing finds that of all groups, each as much as `escapedGroupRadiance`.
fn groupAtHit(ray: Ray, hit: Hit) -> u32 {
  @if(LIGHT_GROUPS) if (isOpaque(hit)) { return lightGroups.ofSurfaces; }
  @if(LIGHT_GROUPS && AREA_LIGHTS) if (hit.kind == AREA_LIGHT) { return lights[hitAreaLights(ray).index].group; }
  return ALL_GROUPS;
}

fn escapedGroupRadiance(group: u32, direction: vec3f, scatterPdf: f32) -> Spectrum {
  return escapedRadianceOf(group, direction, scatterPdf / kindPmf());
}

// Toward a light with hard shadows, a grazing ray starts from the smooth surface that a mesh stands for. Its facets
// would otherwise shadow each other along the terminator.
fn spawnShadowRay(at: Interaction, light: LightSample) -> Ray {
  var ray = spawnRay(at, light.direction);
  @if(MESHES) if (light.distance >= FAR || (light.lamp >= 0 && light.pdf == 0.0)) {
    ray.origin += (1.0 - smoothstep(0.3, 0.6, dot(light.direction, at.normal))) * at.bulge * at.normal;
  }
  return ray;
}

// A shadow ray stops short of the light itself.
fn shadowLength(light: LightSample, at: Interaction) -> f32 {
  let toLight = 0.9999 * light.distance - at.rayOffset;
  @if(OBJECT_CATCHERS) if (at.catchesShadows) {
    return min(toLight, lengthToCatcher(light, spawnShadowRay(at, light)));
  }
  return toLight;
}
