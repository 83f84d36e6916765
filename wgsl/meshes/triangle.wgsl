import package::core::geometry::Ray;
import package::core::math::{FAR, maxOf};

// Twice as long as the triangle's area.
fn areaNormal(corners: mat3x3f) -> vec3f {
  return cross(corners[1] - corners[0], corners[2] - corners[0]);
}

// As `normalize`, for a vector whose square would overflow or vanish.
fn unitAlong(v: vec3f) -> vec3f {
  return normalize(v / maxOf(abs(v)));
}

// In a plane across the ray, which passes through its origin: the point's moment about the ray, without the component
// that lies most along it.
fn acrossRay(point: vec3f, ray: Ray) -> vec2f {
  let moment = cross(point - ray.origin, ray.direction);
  let size = abs(ray.direction);
  return select(moment.xz, moment.yy, vec2(size.x > max(size.y, size.z), size.z >= max(size.x, size.y)));
}

// FAR if the ray lies along the plane.
fn planeDistance(corners: mat3x3f, ray: Ray) -> f32 {
  let normal = areaNormal(corners);
  let climb = dot(ray.direction, normal);
  return select(dot(corners[0] - ray.origin, normal) / climb, FAR, climb == 0.0);
}

// FAR if the ray misses. The test is made in the plane across the ray (Woop et al. 2013), where two triangles with a
// common edge compute the same two products for it, so no ray passes between them. The products are compared and not
// subtracted, since a fused multiply-add would round only one of them.
fn triangleDistance(corners: mat3x3f, ray: Ray) -> f32 {
  let a = acrossRay(corners[0], ray);
  let b = acrossRay(corners[1], ray);
  let c = acrossRay(corners[2], ray);
  let left = vec3f(a.x, b.x, c.x) * vec3f(b.y, c.y, a.y);
  let right = vec3f(a.y, b.y, c.y) * vec3f(b.x, c.x, a.x);
  let distance = planeDistance(corners, ray);
  return select(FAR, distance, (all(left >= right) || all(left <= right)) && distance > 0.0);
}

// Of the corners, for a point near the triangle. They keep it clear of the edges, and so of a wall that stands on one.
fn barycentricWeights(corners: mat3x3f, near: vec3f) -> vec3f {
  let normal = areaNormal(corners);
  let scale = 1.0 / maxOf(abs(normal));
  let dual = scale * normal / dot(scale * normal, scale * normal);
  let second = scale * dot(cross(near - corners[0], corners[2] - corners[0]), dual);
  let third = scale * dot(cross(corners[1] - corners[0], near - corners[0]), dual);
  let weights = clamp(vec3f(1.0 - second - third, second, third), vec3f(2e-6), vec3f(1.0));
  return weights / (weights.x + weights.y + weights.z);
}

fn pointAt(corners: mat3x3f, weights: vec3f) -> vec3f {
  return corners[0] + weights.y * (corners[1] - corners[0]) + weights.z * (corners[2] - corners[0]);
}

// How far rounding may put `pointAt` from where `planeDistance` finds the plane. A sliver's normal is the larger part.
fn planeError(corners: mat3x3f) -> f32 {
  let u = abs(corners[1] - corners[0]);
  let v = abs(corners[2] - corners[0]);
  let normal = areaNormal(corners);
  let scale = 1.0 / maxOf(abs(normal));
  let ofNormal = dot(max(u, v), scale * (u.yzx * v.zxy + u.zxy * v.yzx));
  return 1e-6 * dot(abs(corners[0]) + u + v, scale * abs(normal)) + 2e-7 * ofNormal;
}
