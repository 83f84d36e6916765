// Copies of one grid, each with its own place and density. src/render/physical/instance-bins.ts lays the texture out.
import package::core::scene::scene;

// A coarse grid along the world's axes, around all of one medium's instances.
struct InstanceBins {
  scale: vec3f,
  // The texel of its first bin; −1 if the medium has no instances.
  first: i32,
  offset: vec3f,
  size: vec3f,
}

struct InstancePoint {
  index: vec3f,
  density: f32,
}

var instanceTexels: texture_2d<f32>;

fn instanceTexel(place: i32) -> vec4f {
  return textureLoad(instanceTexels, vec2i(place & 2047, place >> 11u), 0);
}

// The first entry for the instances that may cover a point, and the one after the last.
fn instanceEntries(i: u32, world: vec3f) -> vec2i {
  let bins = scene.instanceBins[i];
  let bin = floor(clamp(world * bins.scale + bins.offset, vec3f(0.0), bins.size - 1.0));
  return vec2i(instanceTexel(bins.first + i32(bin.x + bins.size.x * (bin.y + bins.size.y * bin.z))).xy);
}

fn toInstance(entry: i32, world: vec3f) -> InstancePoint {
  let held = instanceTexel(entry);
  let first = i32(held.x);
  let worldToIndex = mat3x4f(instanceTexel(first), instanceTexel(first + 1), instanceTexel(first + 2));
  return InstancePoint(vec4f(world, 1.0) * worldToIndex, held.y);
}
