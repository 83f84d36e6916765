// Rough lighting by marching. It need not be right, only vary from pixel to pixel as the true light does.
import constants::{FIRST_LAMP, FIRST_MAP, FIRST_SKY};
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, PI, average, directionAround, maxOf, minOf};
import package::core::scene::scene;
import package::film::guide::brightnessOf;
import package::film::shadow_catcher::isShadowCatcher;
import package::lights::lights::sampleLightAt;
import package::lights::table::lights;
import package::media::air::airTransmittance;
import package::media::grid::{toIndex, worldGradient};
import package::media::majorant::mediaSpan;
import package::media::medium::{OPEN_AIR, smoothMediumAt};
import package::phase::phase::evaluatePhase;
import package::surfaces::find_interaction::surfaceProbability;
import package::surfaces::glossy::{coatAmount, evaluateGlossy, throughCoat};
import package::surfaces::intersect::intersect;
import package::surfaces::solids::isosurfaceBefore;

@if(CLASSIFIED) const SHADOW_STEPS = 16;
@if(!CLASSIFIED && (GRIDS || SEVERAL_MEDIA)) const SHADOW_STEPS = 10;
@if(!GRIDS && !SEVERAL_MEDIA) const SHADOW_STEPS = 1;
const LONG_SHADOW_STEPS = 32;
const OPAQUE_DEPTH = 1e3;
// Lights that are picked more seldom than this are left out.
const LEAST_PMF = 0.15;
// Light that has also been diffracted adds to the rings.
const RING_GAIN = 1.5;

// Where a point is.
const IN_MEDIUM = 0u;
const ON_SURFACE = 1u;
const ON_CATCHER = 2u;

struct ShadingPoint {
  position: vec3f,
  incident: vec3f,
  // As long as the place is like a surface.
  normal: vec3f,
  gloss: f32,
}

struct RoughLighting {
  direct: f32,
  diffused: f32,
  // The part of `direct` that is not the first light's, and may have another colour.
  ofOthers: f32,
  // The fraction of the light that a scan's white base reflects, and that its coat does.
  @if(CLASSIFIED) layers: vec2f,
}

// A point of a medium.
struct Shade {
  albedo: vec3f,
  // What the albedo is scaled by, and the white that is added to it, for the pixel's tint.
  onBase: f32,
  onCoat: f32,
  // As in a guide, but per unit of the albedo's brightness.
  volume: vec3f,
  rest: vec4f,
}

// From within a medium, steps start short, for the nearest matter shapes the light most.
fn opticalDepth(ray: Ray, toLight: f32, jitter: f32, place: u32) -> f32 {
  let hit = intersect(ray, OPEN_AIR);
  var limit = toLight;
  @if(OBJECT_CATCHERS) if (place == ON_CATCHER && isShadowCatcher(hit)) { limit = min(limit, hit.t); }
  if (hit.t < limit) { return OPAQUE_DEPTH; }
  let isWithin = place == IN_MEDIUM;
  let span = mediaSpan(ray, limit, OPEN_AIR);
  if (span.x >= span.y) { return 0.0; }
  let steps = select(LONG_SHADOW_STEPS, SHADOW_STEPS, isWithin);
  var depth = 0.0;
  for (var step = 0; step < steps; step++) {
    var fractions = (f32(step) + vec3f(0.0, jitter, 1.0)) / f32(steps);
    if (isWithin) { fractions *= fractions * (0.25 + 0.75 * fractions); }
    let point = pointOn(ray, mix(span.x, span.y, fractions.y));
    @if(ISOSURFACES) if (isosurfaceBefore(point, OPEN_AIR) != OPEN_AIR) { return OPAQUE_DEPTH; }
    depth += average(smoothMediumAt(point).sigmaT) * (fractions.z - fractions.x);
  }
  return depth * (span.y - span.x);
}

// From the strongest lights.
fn lightAt(shaded: ShadingPoint, u: vec3f, place: u32) -> RoughLighting {
  var lighting: RoughLighting;
  @if(SAMPLED_LIGHTS) for (var i = 0u; i < FIRST_SKY; i++) {
    if (lights[i].pmf < LEAST_PMF) { continue; }
    var sample = sampleLightAt(i, shaded.position, u.xy);
    @if(MAPS) if (i >= FIRST_MAP && i < FIRST_LAMP) {
      sample.direction = normalize(lights[i].position + 1e-20);
      sample.weight = vec3f(length(lights[i].position));
    }
    let depth = opticalDepth(Ray(shaded.position, sample.direction), sample.distance, u.z, place);
    let cosine = dot(shaded.normal, sample.direction);
    let direct = average(sample.weight) * (1.0 - length(shaded.normal) + max(cosine, 0.0)) * exp(-depth);
    lighting.direct += direct;
    lighting.diffused += average(sample.weight) * (1.0 + 0.5 * cosine) / (1.0 + 0.15 * depth);
    if (i > 0u) { lighting.ofOthers += direct; }
    @if(CLASSIFIED) if (average(sample.weight) > 0.0) {
      // Red has a white base, and green none.
      let normal = normalize(shaded.normal + 1e-9);
      let both = evaluateGlossy(shaded.incident, sample.direction, normal, vec3f(1.0, 0.0, 0.0), shaded.gloss);
      let layers = mix(vec2f(0.25, 0.0), PI * vec2f(both.r - both.g, both.g), length(shaded.normal));
      lighting.layers += lights[i].pmf * exp(-depth) * layers;
    }
  }
  return lighting;
}

// The glory and the fogbow, per unit of the direct light that `lightAt` finds from the first light. They are too narrow
// and too coloured for a fit to find, so they count as known.
fn backscatteredRings(position: vec3f, incident: vec3f) -> vec3f {
  @if(TABLE_LOBES && SAMPLED_LIGHTS) if (FIRST_MAP > 0u) {
    let sun = lights[0];
    let cosine = dot(incident, sun.direction);
    let colour = sun.colour / max(average(sun.colour), 1e-30) * airTransmittance(Ray(position, sun.direction), FAR);
    return RING_GAIN * saturate(-4.0 * cosine - 1.0) * colour * evaluatePhase(smoothMediumAt(position).medium, cosine);
  }
  return vec3f(0.0);
}

fn depthOutward(position: vec3f, toward: vec3f, jitter: f32) -> f32 {
  return opticalDepth(Ray(position, normalize(toward + 1e-9)), FAR, jitter, IN_MEDIUM);
}

fn upAndOut(ray: Ray) -> vec3f {
  return 0.6 * scene.camera.up - 0.3 * ray.direction;
}

@if(!CLASSIFIED)
fn shadeMedium(ray: Ray, distance: f32, u: vec3f) -> Shade {
  let position = pointOn(ray, distance);
  let light = lightAt(ShadingPoint(position, ray.direction, vec3f(0.0), 0.0), u, IN_MEDIUM);
  let skyVisibility = 1.0 / (1.0 + 0.5 * depthOutward(position, upAndOut(ray), u.z));
  let volume = vec3f(light.direct - light.ofOthers, light.diffused, skyVisibility);
  return Shade(vec3f(1.0), 1.0, 0.0, volume, vec4f(0.0, 0.0, 0.0, light.ofOthers));
}

@if(CLASSIFIED)
fn shadeMedium(ray: Ray, distance: f32, u: vec3f) -> Shade {
  let inside = pointOn(ray, distance);
  let point = smoothMediumAt(inside);
  let i = point.medium;
  var gradient = vec3f(0.0);
  if (scene.media[i].surfaceProbability > 0.0) { gradient = worldGradient(i, toIndex(i, inside)); }
  let steepness = max(length(gradient), 1e-20);
  let pSurface = surfaceProbability(i, steepness);
  let normal = faceForward(gradient, ray.direction, gradient) * (pSurface / steepness);
  let shaded = ShadingPoint(inside + scene.media[i].voxelSize * normal, ray.direction, normal, scene.media[i].gloss);
  let light = lightAt(shaded, u, IN_MEDIUM);

  // A surface is lit from all over its hemisphere.
  let scattered = normal + 0.9 * directionAround(scene.camera.forward, 2.0 * u.x - 1.0, u.y);
  let skyVisibility = 1.0 / (1.0 + 2.0 * depthOutward(shaded.position, mix(upAndOut(ray), scattered, pSurface), u.z));
  let facing = -dot(normal, ray.direction);
  let toBase = throughCoat(saturate(facing), pSurface * coatAmount(shaded.gloss));
  let ambient = skyVisibility * vec2f(toBase, 1.0 - toBase);
  // A scan's tint is a rough picture of it, in which highlights and grazing light are white: direct, sky, bounced.
  let layers = 1.8 * light.layers + 0.35 * ambient + vec2f(0.2, 0.0);
  let brightness = brightnessOf(point.albedo, 1.0);
  let saturation = maxOf(point.albedo) - minOf(point.albedo);
  let volume = vec3f(ambient.y / brightness, 1.0, ambient.x);
  let rest = vec4f(saturation / brightness, dot(normal, scene.camera.right), facing, light.diffused);
  return Shade(point.albedo, layers.x, layers.y, volume, rest);
}
