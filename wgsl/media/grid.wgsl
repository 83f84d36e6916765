// Voxel look-ups. A `slot` picks a grid; an `index` is a position at which voxel centres are whole numbers.
// MISSING: some grid has missing voxels. Each is an empty cube, and has no weight in its neighbours' values.
import package::core::geometry::{Face, Ray, boxFace, boxSpan, nearerFace};
import package::core::scene::scene;
import package::media::atlas::{filteredTexel, nearestTexel};
import package::media::missing::{gradientAmongValid, rimFace, sampleValid};

struct Grid {
  worldToIndex: mat3x4f,
  size: vec3f,
  offset: f32,
  scale: f32,
  // Which texture holds its texels, and where its pages start in the directory: see atlas.wgsl.
  atlas: u32,
  firstLayer: f32,
  missingTexel: f32,
}

var nearest: sampler;

fn toIndex(slot: u32, world: vec3f) -> vec3f {
  return vec4f(world, 1.0) * scene.grids[slot].worldToIndex;
}

// A grid ends at its outer voxels' faces.
fn isInsideGrid(slot: u32, index: vec3f) -> bool {
  return all(index >= vec3f(-0.5)) && all(index <= scene.grids[slot].size - 0.5);
}

fn gridSpan(slot: u32, indexRay: Ray) -> vec2f {
  return boxSpan(indexRay, vec3f(-0.5), scene.grids[slot].size - 0.5);
}

fn gridFace(slot: u32, index: vec3f) -> Face {
  var face = boxFace(index, vec3f(-0.5), scene.grids[slot].size - 0.5, scene.grids[slot].worldToIndex);
  @if(MISSING) { face = nearerFace(face, rimFace(slot, index)); }
  return face;
}

fn clampToGrid(slot: u32, index: vec3f) -> vec3f {
  return clamp(index, vec3f(0.0), scene.grids[slot].size - 1.0);
}

fn decode(slot: u32, texels: f32) -> f32 {
  return scene.grids[slot].offset + scene.grids[slot].scale * texels;
}

fn sampleNearest(slot: u32, index: vec3f) -> f32 {
  return decode(slot, nearestTexel(slot, floor(clampToGrid(slot, index + 0.5))));
}

// One of the eight voxels around `index`, picked by 30 random bits with its trilinear weight. On average that is
// the trilinear value, which is all that tracking needs where the medium is linear in it.
@if(!MISSING)
fn sampleJittered(slot: u32, index: vec3f, bits: u32) -> f32 {
  let jitter = vec3i(vec3u(bits, bits >> 10u, bits >> 20u) & vec3u(1023u));
  return sampleNearest(slot, index + (vec3f(jitter) - 511.5) / 1024.0);
}

@if(!MISSING)
fn sampleLinear(slot: u32, index: vec3f) -> f32 {
  return decode(slot, filteredTexel(slot, clampToGrid(slot, index)));
}

// By central differences a voxel to each side, per world unit, whatever the voxels' shape.
@if(!MISSING)
fn worldGradient(slot: u32, index: vec3f) -> vec3f {
  let step = vec2f(1.0, 0.0);
  let perVoxel = 0.5 * vec3f(
    sampleLinear(slot, index + step.xyy) - sampleLinear(slot, index - step.xyy),
    sampleLinear(slot, index + step.yxy) - sampleLinear(slot, index - step.yxy),
    sampleLinear(slot, index + step.yyx) - sampleLinear(slot, index - step.yyx),
  );
  return (scene.grids[slot].worldToIndex * perVoxel).xyz;
}

@if(MISSING)
fn sampleJittered(slot: u32, index: vec3f, bits: u32) -> f32 {
  return sampleLinear(slot, index);
}

@if(MISSING)
fn sampleLinear(slot: u32, index: vec3f) -> f32 {
  let valid = sampleValid(slot, index);
  return decode(slot, valid.x / max(valid.y, 1e-30));
}

@if(MISSING)
fn worldGradient(slot: u32, index: vec3f) -> vec3f {
  return (scene.grids[slot].worldToIndex * gradientAmongValid(slot, index)).xyz;
}
