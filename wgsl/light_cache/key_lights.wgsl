// The few strong, small lights whose first scattering the preview marches shadows for. The cache leaves that out.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, minOf};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::light_cache::similarity::{Similarity, similarMediumAt};
import package::lights::lights::sampleLamp;
import package::lights::table::{LightSample, NOT_A_LAMP, versine};
import package::media::air::airTransmittance;
import package::media::majorant::{mediaSpan, shapeSegmentEnd};
import package::media::medium::{OPEN_AIR, finestVoxel};
import package::surfaces::intersect::intersect;

const MOST_KEY_LIGHTS = 3;
const MOST_SHADOW_STEPS = 32;
const SHADOW_STEP_GROWTH = 1.25;
// Beyond this optical depth, not even `diffusedTransmittance` counts.
const DEEP_SHADOW = 12.0;
const DIFFUSED_EXTINCTION = 0.3;

struct KeyLight {
  // Of a sun, or of a map's hot spot: the cone that it fills, and its irradiance.
  direction: vec3f,
  versine: f32,
  irradiance: Spectrum,
  // As in a light sample.
  lamp: i32,
}

struct KeyLights {
  list: array<KeyLight, MOST_KEY_LIGHTS>,
  count: u32,
}

fn sampleKeyLight(i: u32, position: vec3f) -> LightSample {
  let light = scene.keyLights.list[i];
  var sample = LightSample(light.direction, FAR, light.irradiance, 0.0, NOT_A_LAMP);
  @if(LAMPS) if (light.lamp >= 0) { sample = sampleLamp(u32(light.lamp), position, vec2f(0.5)); }
  sample.weight *= airTransmittance(Ray(position, sample.direction), sample.distance);
  return sample;
}

// For light that comes from this lamp, or else from far away in this direction.
fn isKeyLight(lamp: i32, direction: vec3f) -> bool {
  var found = false;
  for (var i = 0u; i < MOST_KEY_LIGHTS; i++) {
    let light = scene.keyLights.list[i];
    let matches = light.lamp == lamp && (lamp >= 0 || versine(direction, light.direction) <= light.versine);
    found = found || (matches && i < scene.keyLights.count);
  }
  return found;
}

// Steps start short, for the nearest matter shapes the light most. `sigmaT` is that at the ray's origin.
fn marchShadow(ray: Ray, limit: f32, sigmaT: f32, similarity: Similarity) -> Spectrum {
  if (intersect(ray, OPEN_AIR).t < limit) { return Spectrum(FAR); }
  let span = mediaSpan(ray, limit, OPEN_AIR);
  let inner = Ray(pointOn(ray, span.x), ray.direction);
  let end = span.y - span.x;
  // From outside, the matter may be anywhere.
  let isOutside = sigmaT <= 0.0;
  var size = clamp(min(0.4 / max(sigmaT, 1e-20), finestVoxel()), 2e-4 * end, end / 8.0);
  if (isOutside) { size = end / f32(MOST_SHADOW_STEPS); }
  var depth = Spectrum(0.0);
  var t = 0.0;
  for (var step = 0; step < MOST_SHADOW_STEPS && t < end; step++) {
    var next = min(t + size, end);
    @if(!GRIDS) { next = end; }
    @if(SHAPES) { next = min(next, shapeSegmentEnd(inner, t)); }
    depth += (next - t) * similarMediumAt(pointOn(inner, 0.5 * (t + next)), similarity).sigmaT;
    t = next;
    size *= select(SHADOW_STEP_GROWTH, 1.0, isOutside);
    if (t >= end || minOf(depth) > DEEP_SHADOW) { break; }
  }
  return depth;
}

// Falls with the depth about as light does that has scattered a few times.
fn diffusedTransmittance(depth: Spectrum) -> f32 {
  return max(exp(-DIFFUSED_EXTINCTION * minOf(depth)) - exp(-DIFFUSED_EXTINCTION * DEEP_SHADOW), 0.0);
}
