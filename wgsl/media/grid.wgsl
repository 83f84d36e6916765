// Voxel look-ups. A `slot` picks a grid; an `index` is a position at which voxel centres are whole numbers.
// BRICKS: the atlas holds bricks of 9³ texels, found through a table. PAGES: that table is sparse too.
// MISSING: some grid has missing voxels. Each is an empty cube, and has no weight in its neighbours' values.
import package::core::geometry::{Face, Ray, boxFace, boxSpan, nearerFace};
import package::core::scene::scene;
import package::media::missing::{gradientAmongValid, rimFace, sampleValid};

struct Grid {
  worldToIndex: mat3x4f,
  size: vec3f,
  offset: f32,
  scale: f32,
  firstLayer: f32,
}

// In texture coordinates. Going through a sampler spares each look-up the bounds checks of a load.
struct TexelSizes {
  atlas: vec3f,
  table: vec3f,
  directory: vec3f,
}

@if(HALF_VOXELS) var atlas: texture_3d<f32>;
@if(!HALF_VOXELS) var atlas: texture_3d<u32>;
var trilinear: sampler;
var brickTable: texture_3d<f32>;
var pageDirectory: texture_3d<f32>;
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

// What to add to the index of this voxel, or of its upper neighbours, to get a texel of the atlas.
@if(!BRICKS)
fn atlasShift(slot: u32, voxel: vec3f) -> vec3f {
  return vec3f(0.0);
}

@if(BRICKS)
fn atlasShift(slot: u32, voxel: vec3f) -> vec3f {
  let brick = floor(voxel / 8.0);
  var entry = brick;
  @if(PAGES) {
    let page = floor(brick / 8.0);
    let place = (page + vec3f(0.5, 0.5, scene.grids[slot].firstLayer + 0.5)) * scene.texelSizes.directory;
    entry += 8.0 * (round(255.0 * textureSampleLevel(pageDirectory, nearest, place, 0.0).xyz) - page);
  }
  let place = (entry + 0.5) * scene.texelSizes.table;
  return 9.0 * round(255.0 * textureSampleLevel(brickTable, nearest, place, 0.0).xyz) - 8.0 * brick;
}

fn texel(place: vec3i) -> f32 {
  return f32(textureLoad(atlas, place, 0).x);
}

fn decode(slot: u32, texels: f32) -> f32 {
  return scene.grids[slot].offset + scene.grids[slot].scale * texels;
}

fn sampleNearest(slot: u32, index: vec3f) -> f32 {
  let voxel = floor(clampToGrid(slot, index + 0.5));
  let place = voxel + atlasShift(slot, voxel);
  @if(HALF_VOXELS) {
    return decode(slot, textureSampleLevel(atlas, nearest, (place + 0.5) * scene.texelSizes.atlas, 0.0).x);
  }
  @else { return decode(slot, texel(vec3i(place))); }
}

// One of the eight voxels around `index`, picked by 30 random bits with its trilinear weight. On average that is
// the trilinear value, which is all that tracking needs where the medium is linear in it.
@if(!MISSING)
fn sampleJittered(slot: u32, index: vec3f, bits: u32) -> f32 {
  let jitter = vec3i(vec3u(bits, bits >> 10u, bits >> 20u) & vec3u(1023u));
  return sampleNearest(slot, index + (vec3f(jitter) - 511.5) / 1024.0);
}

@if(HALF_VOXELS && !MISSING)
fn sampleLinear(slot: u32, index: vec3f) -> f32 {
  let inside = clampToGrid(slot, index);
  let place = inside + atlasShift(slot, inside) + 0.5;
  return decode(slot, textureSampleLevel(atlas, trilinear, place * scene.texelSizes.atlas, 0.0).x);
}

@if(!HALF_VOXELS && !MISSING)
fn sampleLinear(slot: u32, index: vec3f) -> f32 {
  let inside = clampToGrid(slot, index);
  let voxel = floor(inside);
  let weight = inside - voxel;
  let a = vec3i(voxel + atlasShift(slot, voxel));
  let b = a + vec3i(weight > vec3f(0.0));
  let near = vec4f(texel(a), texel(vec3i(b.x, a.yz)), texel(vec3i(a.x, b.y, a.z)), texel(vec3i(b.xy, a.z)));
  let far = vec4f(texel(vec3i(a.xy, b.z)), texel(vec3i(b.x, a.y, b.z)), texel(vec3i(a.x, b.yz)), texel(b));
  let square = near + weight.z * (far - near);
  let edge = square.xy + weight.y * (square.zw - square.xy);
  return decode(slot, edge.x + weight.x * (edge.y - edge.x));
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
