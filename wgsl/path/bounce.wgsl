// The life of a path between its flights: it starts, it lands, it takes off again, and it yields a sample.
import package::camera::cameraRay;
import package::geometry::{Ray, pointOn};
import package::lights::{LAMP_COUNT, misWeight, sampleLamp};
import package::lights::table::LightSample;
import package::math::{FAR, average, luminance, maxOf};
import package::path::arrival::{arrive, mediumVertex};
import package::path::direct::{ShadowRay, sampleAnyLight};
import package::path::obstacles::{Obstacle, WAYPOINT, firstObstacle};
import package::path::state::{Path, path, settings};
import package::path::subsurface::usesDipole;
import package::path::vertex::{BOUNDARY, GLOSSY, NOWHERE, Vertex, evaluateVertex, goesThrough, originToward, sampleVertex};
import package::path::waypoint::{sampleWaypoint, waypointPdf};
import package::random::{hash, latticePoint, startRandom};
import package::solids::{OPEN_AIR, boundaries, solidAt};
import package::stream::{draw, draw2, drawBits, stream};
import package::tracking::{ARRIVED, COLLIDED, coefficientsAt, flight, flightSpan, startFlight};

// Paths whose throughput falls below this play roulette.
const ROULETTE_BELOW = 0.5;
// Where nothing absorbs, a walk has no expected end. Beyond this, half of all paths end at each doubling of length.
const LONG_WALK = 32768u;

fn startPath(pixel: vec2u, key: u32, sampleIndex: u32) {
  path = Path();
  path.key = key;
  path.sampleIndex = sampleIndex;
  stream = startRandom(key, sampleIndex);
  let u = latticePoint(key, sampleIndex);
  var lens = vec2f(0.0);
  @if(DEPTH_OF_FIELD) { lens = latticePoint(~key, sampleIndex).xy; }
  path.ray = cameraRay(vec2f(pixel) + u.zw, lens);
  path.flightLuck = u.xy;
  path.throughput = vec3f(1.0);
  path.alpha = 1.0;
  path.solid = OPEN_AIR;
  @if(SOLIDS) { path.solid = solidAt(path.ray.origin); }
  @if(LAMPS) { path.eye = path.ray.origin; }
}

fn hasEnded() -> bool {
  return maxOf(path.throughput) <= 0.0;
}

// Premultiplied colour and alpha.
fn sampleValue() -> vec4f {
  @if(SHADOW_CATCHER) if (path.foreground.w != 0.0) { return vec4f(path.foreground.rgb, 1.0 - luminance(path.radiance)); }
  return vec4f(path.radiance, path.alpha);
}

fn solidToward(vertex: Vertex, direction: vec3f) -> i32 {
  @if(SOLIDS) if (goesThrough(vertex, direction)) { return select(OPEN_AIR, i32(vertex.medium), path.solid == OPEN_AIR); }
  return path.solid;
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
  @if(SIZED_LIGHTS || EMITTERS) if (light.pdf > 0.0) { shadow.light *= misWeight(light.pdf, value.w); }
  // From inside a solid, the way to anything distant leads through its boundary.
  @if(SOLIDS) if (shadow.solid != OPEN_AIR && (light.distance >= FAR || usesDipole(shadow.solid))) { return ShadowRay(); }
  return shadow;
}

fn lightVertex(vertex: Vertex) -> ShadowRay {
  let light = sampleAnyLight(originToward(vertex, vertex.normal));
  var shadow = shadowRayTo(light, vertex, path.throughput);
  @if(LAMPS) if (flight.state == COLLIDED && path.turns == 0u && light.lamp >= 0 && light.pdf == 0.0) {
    let rival = waypointPdf(u32(light.lamp), vertex.travel, vertex.position);
    if (path.waypointSpan.x < path.waypointSpan.y) { shadow.light *= flight.extinction / (flight.extinction + rival); }
  }
  return shadow;
}

// Gathers one lamp's light, and sends the camera ray on unchanged.
fn passWaypoint(lamp: u32) -> ShadowRay {
  let position = pointOn(path.ray, path.obstacle.distance);
  path.ray.origin = position;
  path.flightLuck = draw2();
  let here = coefficientsAt(position, path.solid, drawBits());
  let vertex = mediumVertex(position, here.medium, here.albedo);
  let light = sampleLamp(lamp, originToward(vertex, vertex.normal), vec2f(0.5));
  // A lamp with an area has no peak to find.
  if (light.pdf > 0.0) { return ShadowRay(); }
  let density = average(here.extinction) + waypointPdf(lamp, vertex.travel, position);
  let scattering = here.scattering / select(vec3f(1.0), here.albedo, vertex.kind == GLOSSY);
  return shadowRayTo(light, vertex, path.throughput * scattering * f32(LAMP_COUNT) / density);
}

fn playRoulette() {
  var survival = min(1.0, maxOf(path.throughput) / ROULETTE_BELOW);
  if (path.turns >= LONG_WALK && (path.turns & (path.turns - 1u)) == 0u) { survival *= 0.5; }
  path.throughput = select(vec3f(0.0), path.throughput / survival, draw() < survival);
}

fn turn(vertex: Vertex) {
  path.turns++;
  path.bounces += u32(vertex.kind != BOUNDARY);
  let u = latticePoint(path.key + path.turns * 0x9e3779b9u, path.sampleIndex);
  let scattered = sampleVertex(vertex, vec3f(u.xy, draw()));
  path.ray = Ray(originToward(vertex, scattered.direction), scattered.direction);
  path.flightLuck = u.zw;
  path.throughput *= scattered.weight;
  path.pdf = scattered.pdf;
  path.solid = solidToward(vertex, scattered.direction);
  playRoulette();
}

// Deals with the end of a flight, and returns the shadow ray that is to fly next, if any.
fn land() -> ShadowRay {
  if (path.inShadow != 0u) {
    path.radiance += select(vec3f(0.0), flight.weight, flight.state == ARRIVED);
    return ShadowRay();
  }
  path.throughput = flight.weight;
  @if(LAMPS) if (flight.state == ARRIVED && path.obstacle.kind == WAYPOINT) { return passWaypoint(path.obstacle.index); }
  let vertex = arrive();
  if (vertex.kind == NOWHERE || (vertex.kind != BOUNDARY && path.bounces >= settings.maxBounces)) {
    path.throughput = vec3f(0.0);
    return ShadowRay();
  }
  var shadow: ShadowRay;
  @if(SAMPLED_LIGHTS || EMITTERS) { shadow = lightVertex(vertex); }
  turn(vertex);
  return shadow;
}

fn placeWaypoint() {
  if (path.solid != OPEN_AIR || settings.maxBounces == 0u) { return; }
  path.waypointSpan = flightSpan(path.ray, path.obstacle.distance, OPEN_AIR);
  if (path.waypointSpan.x >= path.waypointSpan.y) { return; }
  let u = latticePoint(hash(path.key), path.sampleIndex);
  let lamp = min(u32(u.y * f32(LAMP_COUNT)), u32(LAMP_COUNT - 1));
  path.obstacle = Obstacle(sampleWaypoint(lamp, path.ray.direction, u.x), WAYPOINT, lamp);
}

// The shadow ray flies first if there is one, else the path itself. `isNew` is for a path that has just started.
fn takeOff(shadow: ShadowRay, isNew: bool) {
  let inShadow = maxOf(shadow.light) > 0.0;
  path.inShadow = u32(inShadow);
  var way = ShadowRay(path.ray, FAR, path.solid, path.throughput);
  var luck = path.flightLuck;
  if (inShadow) {
    way = shadow;
    luck = draw2();
  }
  path.obstacle = firstObstacle(way.ray, way.solid);
  @if(LAMPS) if (isNew) { placeWaypoint(); }
  // A flight that may not scatter again is only after a transmittance, as a shadow ray is.
  let level = select(1.0, settings.shadowLevel, inShadow || path.bounces >= settings.maxBounces);
  let limit = min(way.length, path.obstacle.distance);
  startFlight(way.ray, limit, way.solid, way.light, level, luck, !inShadow);
  @if(SURFACES || SOLIDS || AREA_LIGHTS) {
    if ((inShadow && limit < way.length) || usesDipole(way.solid)) { flight.state = COLLIDED; }
  }
}
