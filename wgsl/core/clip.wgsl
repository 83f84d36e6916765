import package::core::geometry::{Face, Ray, UNCHANGED, boxFace, boxSpan, nearerFace, overlap};
import package::core::math::FAR;
import package::core::scene::scene;

struct Clip {
  low: vec3f,
  high: vec3f,
  // Points for which dot(plane, vec4f(point, 1)) is positive are removed.
  plane: vec4f,
}

// The part of a ray on which volumes are kept.
@if(CLIP)
fn clipSpan(ray: Ray) -> vec2f {
  let height = dot(scene.clip.plane, vec4f(ray.origin, 1.0));
  let climb = dot(scene.clip.plane.xyz, ray.direction);
  let crossing = -height / select(climb, 1e-20, abs(climb) < 1e-20);
  let below = select(vec2f(-FAR, crossing), vec2f(crossing, FAR), climb <= -1e-20);
  return overlap(boxSpan(ray, scene.clip.low, scene.clip.high), below);
}

@if(!CLIP)
fn clipSpan(ray: Ray) -> vec2f {
  return vec2f(-FAR, FAR);
}

@if(CLIP)
fn clipFace(world: vec3f) -> Face {
  let plane = Face(-dot(scene.clip.plane, vec4f(world, 1.0)), scene.clip.plane.xyz);
  return nearerFace(boxFace(world, scene.clip.low, scene.clip.high, UNCHANGED), plane);
}

@if(!CLIP)
fn clipFace(world: vec3f) -> Face {
  return Face(FAR, vec3f(0.0, 1.0, 0.0));
}
