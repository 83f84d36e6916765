import package::core::math::{FAR, maxOf, minOf};

struct Ray {
  origin: vec3f,
  direction: vec3f,
}

// A span of distances along a ray is a vec2f, and empty unless x < y.
const NO_SPAN = vec2f(FAR, -FAR);

fn pointOn(ray: Ray, distance: f32) -> vec3f {
  return ray.origin + distance * ray.direction;
}

// Distances along the result are those along `ray`, so its direction is not a unit vector.
fn transformRay(ray: Ray, rows: mat3x4f) -> Ray {
  return Ray(vec4f(ray.origin, 1.0) * rows, vec4f(ray.direction, 0.0) * rows);
}

fn overlap(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(max(a.x, b.x), min(a.y, b.y));
}

// 1 / direction, finite along the axes that the ray does not move on.
fn reciprocal(direction: vec3f) -> vec3f {
  return 1.0 / select(direction, vec3f(1e-24), abs(direction) < vec3f(1e-24));
}

// The span may start behind the origin.
fn boxSpan(ray: Ray, low: vec3f, high: vec3f) -> vec2f {
  let inverse = reciprocal(ray.direction);
  let a = (low - ray.origin) * inverse;
  let b = (high - ray.origin) * inverse;
  return vec2f(maxOf(min(a, b)), minOf(max(a, b)));
}

fn sphereSpan(ray: Ray, centre: vec3f, radius: f32) -> vec2f {
  let toCentre = centre - ray.origin;
  let speed2 = dot(ray.direction, ray.direction);
  let middle = dot(toCentre, ray.direction) / speed2;
  // Going by the closest point keeps its precision far from a small sphere, which the discriminant does not.
  let miss = toCentre - middle * ray.direction;
  let half2 = (radius * radius - dot(miss, miss)) / speed2;
  return select(NO_SPAN, middle + sqrt(max(half2, 0.0)) * vec2f(-1.0, 1.0), half2 > 0.0);
}

// The closest part of a surface: how far inside it a point is, and the unit normal that points out.
struct Face {
  depth: f32,
  normal: vec3f,
}

fn nearerFace(a: Face, b: Face) -> Face {
  if (a.depth <= b.depth) { return a; }
  return b;
}

const UNCHANGED = mat3x4f(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0);

// In world space, for a point and a box in the space that `rows` maps the world to.
fn boxFace(point: vec3f, low: vec3f, high: vec3f, rows: mat3x4f) -> Face {
  let perWorldUnit = vec3f(length(rows[0].xyz), length(rows[1].xyz), length(rows[2].xyz));
  let depths = min(point - low, high - point) / perWorldUnit;
  let depth = minOf(depths);
  let outward = select(vec3f(-1.0), vec3f(1.0), high - point < point - low) / perWorldUnit;
  return Face(depth, normalize((rows * select(vec3f(0.0), outward, depths == vec3f(depth))).xyz));
}
