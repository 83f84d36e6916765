// Rough lighting by marching. It need not be right, only vary from pixel to pixel as the true light does.
import constants::{FIRST_LAMP, FIRST_MAP, FIRST_SKY};
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, PI, average, directionAround, maxOf, minOf};
import package::core::scene::scene;
import package::film::guide::brightnessOf;
import package::integrators::path::obstacles::firstObstacle;
import package::lights::lights::sampleLightAt;
import package::lights::table::lights;
import package::media::grid::{toIndex, worldGradient};
import package::media::medium::mediumAt;
import package::surfaces::glossy::{coatAmount, evaluateGlossy, throughCoat};
import package::surfaces::solids::{OPEN_AIR, isosurfaceBefore};
import package::tracking::weighted::flightSpan;

@if(CLASSIFIED) const SHADOW_STEPS = 16;
@if(!CLASSIFIED && (GRIDS || SEVERAL_MEDIA)) const SHADOW_STEPS = 10;
@if(!GRIDS && !SEVERAL_MEDIA) const SHADOW_STEPS = 1;
const LONG_SHADOW_STEPS = 32;
const OPAQUE_DEPTH = 1e3;
// Lights that are picked more seldom than this are left out.
const LEAST_CHANCE = 0.15;

struct Spot {
  position: vec3f,
  travel: vec3f,
  // As long as the place is like a surface.
  normal: vec3f,
  gloss: f32,
}

struct Lighting {
  direct: f32,
  diffused: f32,
  // The part of `direct` that is not the first light's, and may have another colour.
  ofOthers: f32,
  // The share of the light that a scan's white base reflects, and that its coat does.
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
fn opticalDepth(ray: Ray, limit: f32, jitter: f32, isWithin: bool) -> f32 {
  if (firstObstacle(ray, OPEN_AIR).distance < limit) { return OPAQUE_DEPTH; }
  let span = flightSpan(ray, limit, OPEN_AIR);
  if (span.x >= span.y) { return 0.0; }
  let steps = select(LONG_SHADOW_STEPS, SHADOW_STEPS, isWithin);
  var depth = 0.0;
  for (var step = 0; step < steps; step++) {
    var shares = (f32(step) + vec3f(0.0, jitter, 1.0)) / f32(steps);
    if (isWithin) { shares *= shares * (0.25 + 0.75 * shares); }
    let point = pointOn(ray, mix(span.x, span.y, shares.y));
    @if(ISOSURFACES) if (isosurfaceBefore(point, OPEN_AIR) != OPEN_AIR) { return OPAQUE_DEPTH; }
    depth += average(mediumAt(point, 0u).extinction) * (shares.z - shares.x);
  }
  return depth * (span.y - span.x);
}

// From the strongest lights.
fn lightAt(spot: Spot, u: vec3f, isWithin: bool) -> Lighting {
  var lighting: Lighting;
  @if(SAMPLED_LIGHTS) for (var i = 0u; i < FIRST_SKY; i++) {
    if (lights[i].chance < LEAST_CHANCE) { continue; }
    var sample = sampleLightAt(i, spot.position, u.xy);
    @if(MAPS) if (i >= FIRST_MAP && i < FIRST_LAMP) {
      sample.direction = normalize(lights[i].position + 1e-20);
      sample.weight = vec3f(length(lights[i].position));
    }
    let depth = opticalDepth(Ray(spot.position, sample.direction), sample.distance, u.z, isWithin);
    let cosine = dot(spot.normal, sample.direction);
    let direct = average(sample.weight) * (1.0 - length(spot.normal) + max(cosine, 0.0)) * exp(-depth);
    lighting.direct += direct;
    lighting.diffused += average(sample.weight) * (1.0 + 0.5 * cosine) / (1.0 + 0.15 * depth);
    if (i > 0u) { lighting.ofOthers += direct; }
    @if(CLASSIFIED) if (average(sample.weight) > 0.0) {
      // Red has a white base, and green none.
      let normal = normalize(spot.normal + 1e-9);
      let both = evaluateGlossy(spot.travel, sample.direction, normal, vec3f(1.0, 0.0, 0.0), spot.gloss);
      let layers = mix(vec2f(0.25, 0.0), PI * vec2f(both.r - both.g, both.g), length(spot.normal));
      lighting.layers += lights[i].chance * exp(-depth) * layers;
    }
  }
  return lighting;
}

fn depthOutward(position: vec3f, toward: vec3f, jitter: f32) -> f32 {
  return opticalDepth(Ray(position, normalize(toward + 1e-9)), FAR, jitter, true);
}

fn upAndOut(ray: Ray) -> vec3f {
  return 0.6 * scene.camera.up - 0.3 * ray.direction;
}

@if(!CLASSIFIED)
fn shadeMedium(ray: Ray, distance: f32, u: vec3f) -> Shade {
  let position = pointOn(ray, distance);
  let light = lightAt(Spot(position, ray.direction, vec3f(0.0), 0.0), u, true);
  let openness = 1.0 / (1.0 + 0.5 * depthOutward(position, upAndOut(ray), u.z));
  let volume = vec3f(light.direct - light.ofOthers, light.diffused, openness);
  return Shade(vec3f(1.0), 1.0, 0.0, volume, vec4f(0.0, 0.0, 0.0, light.ofOthers));
}

@if(CLASSIFIED)
fn shadeMedium(ray: Ray, distance: f32, u: vec3f) -> Shade {
  let inside = pointOn(ray, distance);
  let here = mediumAt(inside, 0x80000000u);
  let i = here.medium;
  var gradient = vec3f(0.0);
  if (scene.media[i].surfaceChance > 0.0) { gradient = worldGradient(i, toIndex(i, inside)); }
  let steepness = max(length(gradient), 1e-20);
  let likeness = scene.media[i].surfaceChance * smoothstep(0.0, scene.media[i].surfaceGradient, steepness);
  let normal = faceForward(gradient, ray.direction, gradient) * (likeness / steepness);
  let spot = Spot(inside + scene.media[i].voxelSize * normal, ray.direction, normal, scene.media[i].gloss);
  let light = lightAt(spot, u, true);

  // A surface is lit from all over its hemisphere.
  let scattered = normal + 0.9 * directionAround(scene.camera.forward, 2.0 * u.x - 1.0, u.y);
  let openness = 1.0 / (1.0 + 2.0 * depthOutward(spot.position, mix(upAndOut(ray), scattered, likeness), u.z));
  let facing = -dot(normal, ray.direction);
  let toBase = throughCoat(saturate(facing), likeness * coatAmount(spot.gloss));
  let ambient = openness * vec2f(toBase, 1.0 - toBase);
  // A scan's tint is a rough picture of it, in which highlights and grazing light are white: direct, sky, bounced.
  let layers = 1.8 * light.layers + 0.35 * ambient + vec2f(0.2, 0.0);
  let brightness = brightnessOf(here.albedo, 1.0);
  let saturation = maxOf(here.albedo) - minOf(here.albedo);
  let volume = vec3f(ambient.y / brightness, 1.0, ambient.x);
  let rest = vec4f(saturation / brightness, dot(normal, scene.camera.right), facing, light.diffused);
  return Shade(here.albedo, layers.x, layers.y, volume, rest);
}
