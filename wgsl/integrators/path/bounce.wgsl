// The life of a path between its flights: it starts, it lands, it takes off again, and it yields a sample.
import package::core::camera::cameraRay;
import package::core::geometry::{overlap, pointOn};
import package::core::math::{FAR, average, luminance, maxOf};
import package::core::random::{hash, latticePoint};
import package::core::sampler::{FLIGHT_BLOCK, SHADOW_BLOCK, draw, draw2, drawBits, skipToNext, skipToNextVertex};
import package::core::sampler::startStream;
import package::core::scene::scene;
import package::integrators::path::arrival::{arrive, mediumVertex};
import package::integrators::path::direct::{ShadowRay, lightVertex, shadowRayTo};
import package::integrators::path::effort::setEffort;
import package::integrators::path::obstacles::{Obstacle, WAYPOINT, firstObstacle};
import package::integrators::path::preview::isPreview;
import package::integrators::path::state::{Path, path};
import package::integrators::path::subsurface::usesDipole;
import package::integrators::path::sun_map::depthToSun;
import package::integrators::path::turn::turn;
import package::integrators::path::vertex::{BOUNDARY, GLOSSY, NOWHERE, originToward};
import package::integrators::path::waypoint::{sampleWaypoint, waypointPdf};
import package::lights::lights::{LAMP_COUNT, sampleLamp};
import package::surfaces::solids::{OPEN_AIR, solidAt};
import package::tracking::flight::{ARRIVED, STOPPED, carriedWeight, flight};
import package::tracking::weighted::{coefficientsAt, flightSpan, startFlight};

fn startPath(pixel: vec2u, key: u32, sampleIndex: u32) {
  path = Path();
  path.key = key;
  path.sampleIndex = sampleIndex;
  startStream(hash(~key), sampleIndex);
  let u = latticePoint(key, sampleIndex);
  var lens = vec2f(0.0);
  @if(DEPTH_OF_FIELD) { lens = latticePoint(~key, sampleIndex).xy; }
  path.ray = cameraRay(vec2f(pixel) + u.zw, lens);
  path.flightLuck = u.x;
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
  @if(SHADOW_CATCHER) if (path.foreground.w != 0.0) {
    return vec4f(path.foreground.rgb, 1.0 - luminance(path.radiance));
  }
  return vec4f(path.radiance, path.alpha);
}

fn placeWaypoint() {
  if (path.solid != OPEN_AIR || scene.settings.maxBounces == 0u) { return; }
  path.waypointSpan = flightSpan(path.ray, path.obstacle.distance, OPEN_AIR);
  if (path.waypointSpan.x >= path.waypointSpan.y) { return; }
  let u = latticePoint(hash(path.key), path.sampleIndex);
  let lamp = min(u32(u.y * f32(LAMP_COUNT)), u32(LAMP_COUNT - 1));
  path.obstacle = Obstacle(sampleWaypoint(lamp, path.ray.direction, u.x), WAYPOINT, lamp);
}

// Gathers one lamp's light, and sends the camera ray on unchanged.
fn passWaypoint(lamp: u32) -> ShadowRay {
  let position = pointOn(path.ray, path.obstacle.distance);
  path.ray.origin = position;
  path.flightLuck = draw();
  let here = coefficientsAt(position, path.solid, drawBits());
  let vertex = mediumVertex(position, here.medium, here.albedo);
  let light = sampleLamp(lamp, originToward(vertex, vertex.normal), vec2f(0.5));
  // A lamp with an area has no peak to find.
  if (light.pdf > 0.0) { return ShadowRay(); }
  let density = average(here.extinction) + waypointPdf(lamp, vertex.travel, position);
  let scattering = here.scattering / select(vec3f(1.0), here.albedo, vertex.kind == GLOSSY);
  return shadowRayTo(light, vertex, path.throughput * scattering * f32(LAMP_COUNT) / density);
}

// Deals with the end of a flight, and returns the shadow ray that is to fly next, if any.
fn land() -> ShadowRay {
  let carried = carriedWeight();
  if (path.inShadow != 0u) {
    path.radiance += select(vec3f(0.0), carried, flight.state == ARRIVED);
    return ShadowRay();
  }
  path.throughput = carried;
  skipToNextVertex();
  @if(LAMPS) if (flight.state == ARRIVED && path.obstacle.kind == WAYPOINT) {
    return passWaypoint(path.obstacle.index);
  }
  let vertex = arrive();
  if (vertex.kind == NOWHERE || (vertex.kind != BOUNDARY && path.bounces >= scene.settings.maxBounces)) {
    path.throughput = vec3f(0.0);
    return ShadowRay();
  }
  var sunDepth = 0.0;
  // The map's depths are those of its texels' sunward faces; the preview wants them where they are.
  @if(SUN_MAP) { sunDepth = depthToSun(vertex.position, f32(isPreview()) * vec3f(draw2() - 0.5, 0.5)); }
  let sunniness = exp(-0.5 * sunDepth);
  var shadow: ShadowRay;
  @if(SAMPLED_LIGHTS || EMITTERS || SAMPLED_GLOW) { shadow = lightVertex(vertex, sunDepth, sunniness); }
  turn(vertex, sunniness);
  return shadow;
}

// The shadow ray flies first if there is one, else the path itself. `isNew` is for a path that has just started,
// whose ray meets no media outside `cameraSpan`.
fn takeOff(shadow: ShadowRay, isNew: bool, cameraSpan: vec2f) {
  let inShadow = maxOf(shadow.light) > 0.0;
  path.inShadow = u32(inShadow);
  var way = ShadowRay(path.ray, FAR, path.solid, path.throughput);
  var luck = path.flightLuck;
  skipToNext(select(FLIGHT_BLOCK, SHADOW_BLOCK, inShadow));
  if (inShadow) {
    way = shadow;
    luck = draw();
  }
  path.obstacle = firstObstacle(way.ray, way.solid);
  @if(LAMPS) if (isNew) { placeWaypoint(); }
  let limit = min(way.length, path.obstacle.distance);
  let limits = select(vec2f(0.0, limit), overlap(vec2f(0.0, limit), cameraSpan), isNew);
  startFlight(way.ray, limits, way.solid, way.light, select(path.pdf, -1.0, inShadow));
  setEffort(inShadow, luck);
  @if(SURFACES || SOLIDS || AREA_LIGHTS) {
    if ((inShadow && limit < way.length) || usesDipole(way.solid)) { flight.state = STOPPED; }
  }
}
