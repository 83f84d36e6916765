// Next-event estimation: one light is sampled at each vertex, and a shadow ray then finds how much of it arrives.
// The scene's lights, its emitting surfaces and its fires each get their share of the samples.
import constants::{EMITTER_COUNT, EMITTER_SHARE, GLOW_SHARE, LIGHT_SHARE};
import package::core::clip::clipFace;
import package::core::geometry::Ray;
import package::core::math::{FAR, average};
import package::core::sampler::{draw, draw3, drawBits};
import package::core::scene::scene;
import package::integrators::path::preview::{isPreview, previewSunlight};
import package::integrators::path::state::path;
import package::integrators::path::subsurface::usesDipole;
import package::integrators::path::sunward::{isSunward, shadowChance};
import package::integrators::path::vertex::{IN_MEDIUM, SIMILAR, Vertex, evaluateVertex, originToward, solidToward};
import package::integrators::path::waypoint::waypointPdf;
import package::lights::fire::{glowShareOfRay, sampleGlow};
import package::lights::lights::{misWeight, sampleLight};
import package::lights::table::LightSample;
import package::media::medium::glowAt;
import package::surfaces::opaque::{emitterPdf, sampleEmitterDirection, surfaceDistance};
import package::surfaces::solids::OPEN_AIR;
import package::tracking::flight::flight;

// None is needed if its light is all zero.
struct ShadowRay {
  ray: Ray,
  length: f32,
  solid: i32,
  light: vec3f,
}

// In a light sample's `lamp`.
const A_FIRE = -2;

fn sampleEmitter(position: vec3f, u: vec3f) -> LightSample {
  let i = min(u32(u.z * f32(EMITTER_COUNT)), u32(EMITTER_COUNT - 1));
  var light: LightSample;
  light.direction = sampleEmitterDirection(i, position, u.xy);
  light.distance = surfaceDistance(i, Ray(position, light.direction));
  light.pdf = EMITTER_SHARE * emitterPdf(i, position);
  light.weight = select(vec3f(0.0), scene.surfaces[i].emission / light.pdf, light.distance < FAR);
  light.lamp = -1;
  return light;
}

fn sampleFire(position: vec3f, u: vec3f) -> LightSample {
  let point = sampleGlow(drawBits(), vec4f(u, draw()));
  var light: LightSample;
  light.distance = max(distance(point.xyz, position), 1e-12);
  light.direction = (point.xyz - position) / light.distance;
  light.weight = glowAt(point.xyz) / (GLOW_SHARE * point.w * light.distance * light.distance);
  light.weight = select(vec3f(0.0), light.weight, clipFace(point.xyz).depth > 0.0);
  light.lamp = A_FIRE;
  return light;
}

fn sampleAnyLight(position: vec3f) -> LightSample {
  let u = draw3();
  let choice = draw();
  @if(EMITTERS) if (choice < EMITTER_SHARE) { return sampleEmitter(position, u); }
  @if(SAMPLED_GLOW) if (choice >= 1.0 - GLOW_SHARE) { return sampleFire(position, u); }
  @if(SAMPLED_LIGHTS) {
    var light = sampleLight(position, u);
    light.weight /= LIGHT_SHARE;
    light.pdf *= LIGHT_SHARE;
    return light;
  }
  @else { return LightSample(); }
}

fn shadowRayTo(light: LightSample, vertex: Vertex, throughput: vec3f) -> ShadowRay {
  let value = evaluateVertex(vertex, light.direction);
  var shadow = ShadowRay(
    Ray(originToward(vertex, light.direction), light.direction),
    // Stops short of the light itself.
    0.9999 * light.distance - vertex.clearance,
    solidToward(vertex, light.direction),
    throughput * value.rgb * light.weight,
  );
  @if(SIZED_LIGHTS || EMITTERS) { shadow.light *= misWeight(light.pdf, value.w); }
  @if(SAMPLED_GLOW) if (light.lamp == A_FIRE) { shadow.light *= 1.0 - glowShareOfRay(value.w, light.distance); }
  // From inside a solid, the way to anything distant leads through its boundary.
  @if(SOLIDS) if (shadow.solid != OPEN_AIR && (light.distance >= FAR || usesDipole(shadow.solid))) {
    return ShadowRay();
  }
  return shadow;
}

// Roulette for shadow rays to the sun: from deep in a cloud, nearly all of them would find nothing.
fn spareSunRay(light: LightSample, vertex: Vertex, unshadowed: vec3f, sunDepth: f32, sunniness: f32) -> vec3f {
  let worth = average(unshadowed) / max(average(light.weight), 1e-30);
  var chance = shadowChance(sunniness, worth, path.turns);
  if (isPreview() && (vertex.kind == IN_MEDIUM || vertex.kind == SIMILAR)) {
    path.radiance += path.throughput * light.weight * previewSunlight(sunDepth, dot(vertex.travel, light.direction));
    chance = f32(vertex.kind == IN_MEDIUM);
  }
  return select(vec3f(0.0), unshadowed / chance, draw() < chance);
}

fn lightVertex(vertex: Vertex, sunDepth: f32, sunniness: f32) -> ShadowRay {
  let light = sampleAnyLight(originToward(vertex, vertex.normal));
  var shadow = shadowRayTo(light, vertex, path.throughput);
  @if(LAMPS) if (flight.lost > 0.0 && path.turns == 0u && light.lamp >= 0 && light.pdf == 0.0) {
    let rival = waypointPdf(u32(light.lamp), vertex.travel, vertex.position);
    let own = flight.collision.extinction;
    if (path.waypointSpan.x < path.waypointSpan.y) { shadow.light *= own / (own + rival); }
  }
  @if(SUN_MAP) if (light.distance >= FAR && isSunward(light.direction)) {
    shadow.light = spareSunRay(light, vertex, shadow.light, sunDepth, sunniness);
  }
  return shadow;
}
