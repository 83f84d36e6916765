// One step of a plume: the density is carried by a rising, swirling flow, fades, and is fed at the bottom.

struct Step {
  time: f32,
  seconds: f32,
}

@group(0) @binding(0) var<uniform> step: Step;
@group(0) @binding(1) var before: texture_3d<f32>;
@group(0) @binding(2) var trilinear: sampler;
@group(0) @binding(3) var after: texture_storage_3d<rgba16float, write>;

// Arnold, Beltrami and Childress's flow, which has no divergence and mixes well.
fn swirl(p: vec3f) -> vec3f {
  return sin(p.zxy) + cos(p.yzx);
}

// The grid reaches from −1 to 1 across, and from 0 to 3 upward.
fn velocityAt(p: vec3f) -> vec3f {
  let carried = p - vec3f(0.0, 0.55 * step.time, 0.0);
  let eddies = 0.12 * swirl(3.1 * carried) + 0.2 * swirl(7.3 * carried.yzx + 1.0).zxy + 0.12 * swirl(15.0 * carried);
  return vec3f(0.0, 0.7, 0.0) + smoothstep(0.2, 1.3, p.y) * eddies;
}

@compute @workgroup_size(4, 4, 4)
fn advect(@builtin(global_invocation_id) voxel: vec3u) {
  const EXTENT = vec3f(2.0, 3.0, 2.0);
  let place = (vec3f(voxel) + 0.5) / vec3f(textureDimensions(after));
  let p = EXTENT * place - vec3f(1.0, 0.0, 1.0);
  let midway = p - 0.5 * step.seconds * velocityAt(p);
  var density = textureSampleLevel(before, trilinear, place - step.seconds * velocityAt(midway) / EXTENT, 0.0).x;
  let nearWall = smoothstep(0.25, 0.5, max(max(abs(place.x - 0.5), abs(place.z - 0.5)), place.y - 0.5));
  density = max(density * exp(-step.seconds * (0.1 + 16.0 * nearWall * nearWall)) - 0.02 * step.seconds, 0.0);
  let source = 1.0 - smoothstep(0.14, 0.22, distance(p, vec3f(0.0, 0.22, 0.0)));
  textureStore(after, voxel, vec4f(max(density, source)));
}
