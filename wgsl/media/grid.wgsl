// Voxel look-ups. A `slot` picks a grid; an `index` is a position at which voxel centres are whole numbers.
// MISSING: some grid has missing voxels. Each is an empty cube, and has no weight in its neighbours' values.
import package::core::geometry::{Face, Ray, boxFace, boxSpan, nearerFace};
import package::core::scene::scene;
import package::media::atlas::{filteredTexel, nearestTexel, storedVoxel};
import package::media::missing::{gradientAmongValid, rimFace, sampleValid};

struct Grid {
  worldToIndex: mat3x4f,
  size: vec3f,
  offset: f32,
  scale: f32,
  // Which texture holds its texels, and where its slab starts in the block or its pages in the directory.
  atlas: u32,
  firstLayer: f32,
  missingTexel: f32,
  // 1 in the component of a texel that is its own.
  @if(PACKED_BLOCK) component: vec4f,
}

var nearest: sampler;

fn toUnwrappedIndex(slot: u32, world: vec3f) -> vec3f {
  return vec4f(world, 1.0) * scene.grids[slot].worldToIndex;
}

// In a grid that repeats, the same place in the period that is stored.
fn wrapIndex(slot: u32, index: vec3f) -> vec3f {
  @if(REPEAT) {
    let lattice = scene.lattices[slot];
    return index - lattice.period * floor((index - lattice.first + 0.5) * lattice.inversePeriod);
  }
  @else { return index; }
}

fn toIndex(slot: u32, world: vec3f) -> vec3f {
  return wrapIndex(slot, toUnwrappedIndex(slot, world));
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

@if(!MISSING)
fn sampleLinear(slot: u32, index: vec3f) -> f32 {
  return decode(slot, filteredTexel(slot, clampToGrid(slot, index)));
}

// By central differences a voxel to each side, per world unit, whatever the voxels' shape.
@if(!MISSING)
fn worldGradient(slot: u32, index: vec3f) -> vec3f {
  // Shorter steps within a streamed grid's coarse voxels would show their facets.
  let step = vec4f(storedVoxel(slot, index), 0.0);
  let perVoxel = 0.5 / step.xyz * vec3f(
    sampleLinear(slot, index + step.xww) - sampleLinear(slot, index - step.xww),
    sampleLinear(slot, index + step.wyw) - sampleLinear(slot, index - step.wyw),
    sampleLinear(slot, index + step.wwz) - sampleLinear(slot, index - step.wwz),
  );
  return (scene.grids[slot].worldToIndex * perVoxel).xyz;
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
