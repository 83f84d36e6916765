// Rough lighting by marching. It need not be right, only vary from pixel to pixel as the true light does.
import constants::{FIRST_LAMP, FIRST_MAP, FIRST_SKY};
import package::geometry::{Ray, pointOn};
import package::glossy::evaluateGlossy;
import package::lights::sampleLightAt;
import package::lights::table::lights;
import package::math::{FAR, PI, average};
import package::medium::mediumAt;
import package::path::obstacles::firstObstacle;
import package::solids::{OPEN_AIR, isosurfaceBefore};
import package::tracking::flightSpan;

@if(GRIDS || SEVERAL_MEDIA) const SHADOW_STEPS = 10;
@if(!GRIDS && !SEVERAL_MEDIA) const SHADOW_STEPS = 1;
const LONG_SHADOW_STEPS = 32;
const OPAQUE_DEPTH = 1e3;
// Lights that are picked more seldom than this are left out.
const LEAST_CHANCE = 0.15;

// Differs from pixel to pixel, or a wide sun would cast several hard shadows instead of a soft one.
var<private> sunDither: vec2f;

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

// Direct and diffused light from the strongest lights. `normal` is as long as the place is like a surface.
fn lightAt(view: Ray, normal: vec3f, gloss: f32, u: vec3f, isWithin: bool) -> vec2f {
  let position = view.origin;
  var light = vec2f(0.0);
  @if(SAMPLED_LIGHTS) for (var i = 0u; i < FIRST_SKY; i++) {
    if (lights[i].chance < LEAST_CHANCE) { continue; }
    var sample = sampleLightAt(i, position, select(u.xy, fract(u.xy + sunDither), i < FIRST_MAP));
    @if(MAPS) if (i >= FIRST_MAP && i < FIRST_LAMP) {
      sample.direction = normalize(lights[i].position + 1e-20);
      sample.weight = vec3f(length(lights[i].position));
    }
    let depth = opticalDepth(Ray(position, sample.direction), sample.distance, u.z, isWithin);
    let cosine = dot(normal, sample.direction);
    var facing = vec2f(1.0 - length(normal) + max(cosine, 0.0), 1.0 + 0.5 * cosine);
    @if(CLASSIFIED) {
      let coated = evaluateGlossy(view.direction, sample.direction, normalize(normal + 1e-9), vec3f(0.7), gloss);
      facing.x = mix(0.25, coated.r * PI / 0.7, length(normal));
    }
    light += average(sample.weight) * facing * vec2f(exp(-depth), 1.0 / (1.0 + 0.15 * depth));
  }
  return light;
}

fn opennessAt(position: vec3f, toward: vec3f, jitter: f32) -> f32 {
  return 1.0 / (1.0 + 0.5 * opticalDepth(Ray(position, toward), FAR, jitter, true));
}
