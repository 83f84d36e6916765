// Lights at a place: points, spots and rectangles. A point is a spot whose cone is everything.
import package::core::geometry::Ray;
import package::core::math::FAR;
import package::core::spectrum::Spectrum;
import package::lights::table::{Light, LightSample, NOT_A_LAMP, versine};

// Keeps a point that falls on a lamp finite.
const LEAST_DISTANCE_SQUARED = 1e-20;

fn sampleSpot(spot: Light, position: vec3f) -> LightSample {
  let toLight = spot.position - position;
  let reciprocal = inverseSqrt(max(dot(toLight, toLight), LEAST_DISTANCE_SQUARED));
  let direction = toLight * reciprocal;
  var falloff = reciprocal * reciprocal;
  @if(SPOTS) {
    let inside = saturate((spot.size.x - versine(-direction, spot.direction)) * spot.size.y);
    falloff *= inside * inside * (3.0 - 2.0 * inside);
  }
  return LightSample(direction, 1.0 / reciprocal, spot.colour * falloff, 0.0, NOT_A_LAMP);
}

fn rectanglePdf(rectangle: Light, direction: vec3f, distance: f32) -> f32 {
  let facing = -dot(direction, rectangle.direction);
  let spread = (distance / rectangle.size.x) * (distance / rectangle.size.y);
  return select(0.0, clamp(spread / facing, 1e-20, 1e30), facing > 0.0);
}

fn rectanglePoint(rectangle: Light, u: vec2f) -> vec3f {
  let offset = (u - 0.5) * rectangle.size;
  return rectangle.position + offset.x * rectangle.right + offset.y * rectangle.up;
}

fn sampleRectangle(rectangle: Light, position: vec3f, u: vec2f) -> LightSample {
  let toLight = rectanglePoint(rectangle, u) - position;
  let distance = sqrt(max(dot(toLight, toLight), LEAST_DISTANCE_SQUARED));
  let direction = toLight / distance;
  let pdf = rectanglePdf(rectangle, direction, distance);
  let weight = select(vec3f(0.0), rectangle.colour / pdf, pdf > 0.0);
  return LightSample(direction, 0.9998 * distance, weight, pdf, NOT_A_LAMP);
}

// From either side; FAR if the ray misses.
fn rectangleDistance(rectangle: Light, ray: Ray) -> f32 {
  let axes = mat3x3f(rectangle.right, rectangle.up, rectangle.direction);
  let origin = (ray.origin - rectangle.position) * axes;
  let direction = ray.direction * axes;
  if (origin.z * direction.z >= 0.0) { return FAR; }
  let distance = -origin.z / direction.z;
  return select(FAR, distance, all(abs(origin.xy + distance * direction.xy) <= 0.5 * rectangle.size));
}

// One edge's term in Lambert's formula for the irradiance from a polygon.
fn edgeIrradiance(a: vec3f, b: vec3f, normal: vec3f) -> f32 {
  let perpendicular = cross(a, b - a);
  let sine = length(perpendicular);
  return select(0.0, 0.5 * atan2(sine, dot(a, b)) * dot(perpendicular, normal) / sine, sine > 0.0);
}

fn rectangleIrradiance(rectangle: Light, position: vec3f, normal: vec3f) -> Spectrum {
  if (dot(position - rectangle.position, rectangle.direction) <= 0.0) { return vec3f(0.0); }
  var sum = 0.0;
  // Where the outline sinks below the horizon, and where it rises again.
  var sinks = vec3f(0.0);
  var rises = vec3f(0.0);
  var corner = vec2f(0.0);
  for (var edge = 0; edge < 4; edge++) {
    var a = rectanglePoint(rectangle, corner) - position;
    corner = vec2f(1.0 - corner.y, corner.x);
    var b = rectanglePoint(rectangle, corner) - position;
    let heights = vec2f(dot(a, normal), dot(b, normal));
    if (all(heights <= vec2f(0.0))) { continue; }
    if (heights.x <= 0.0) {
      rises = mix(a, b, heights.x / (heights.x - heights.y));
      a = rises;
    } else if (heights.y <= 0.0) {
      sinks = mix(a, b, heights.x / (heights.x - heights.y));
      b = sinks;
    }
    sum += edgeIrradiance(a, b, normal);
  }
  return rectangle.colour * abs(sum + edgeIrradiance(sinks, rises, normal));
}
