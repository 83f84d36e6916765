import package::geometry::{Ray, boxSpan, overlap};
import package::math::FAR;

struct Clip {
  low: vec3f,
  high: vec3f,
  // Points for which dot(plane, vec4f(point, 1)) is positive are removed.
  plane: vec4f,
}

@group(0) @binding(11) var<uniform> clip: Clip;

// The part of a ray on which volumes are kept.
@if(CLIP)
fn clipSpan(ray: Ray) -> vec2f {
  let height = dot(clip.plane, vec4f(ray.origin, 1.0));
  let climb = dot(clip.plane.xyz, ray.direction);
  let crossing = -height / select(climb, 1e-20, abs(climb) < 1e-20);
  let below = select(vec2f(-FAR, crossing), vec2f(crossing, FAR), climb <= -1e-20);
  return overlap(boxSpan(ray, clip.low, clip.high), below);
}

@if(!CLIP)
fn clipSpan(ray: Ray) -> vec2f {
  return vec2f(-FAR, FAR);
}
