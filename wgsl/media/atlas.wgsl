// Where a grid's texels are. One dense grid may be a block, which is a texture of its own. Any other is in bricks of 9³
// texels, found through a table, in the atlas for its type of texel. Only the textures in use are compiled in.
import package::core::scene::scene;
import package::media::grid::nearest;

const IN_BLOCK = 0u;
const IN_HALF_BRICKS = 1u;
const IN_INTEGER_BRICKS = 2u;
const IN_FLOAT_BRICKS = 3u;

// In texture coordinates. Going through a sampler spares each look-up the bounds checks of a load.
struct TexelSizes {
  denseBlock: vec3f,
  halfBricks: vec3f,
  table: vec3f,
  directory: vec3f,
}

@if(!INTEGER_BLOCK) var denseBlock: texture_3d<f32>;
@if(INTEGER_BLOCK) var denseBlock: texture_3d<u32>;
var halfBricks: texture_3d<f32>;
var integerBricks: texture_3d<u32>;
var floatBricks: texture_3d<f32>;
var brickTable: texture_3d<f32>;
var pageDirectory: texture_3d<f32>;
var trilinear: sampler;

fn isIn(slot: u32, atlas: u32) -> bool {
  @if(SEVERAL_ATLASES) { return scene.grids[slot].atlas == atlas; }
  @else { return true; }
}

// What to add to the index of this voxel, or of its upper neighbours, to get a texel's.
@if(!BRICKS)
fn atlasShift(slot: u32, voxel: vec3f) -> vec3f {
  return vec3f(0.0);
}

@if(BRICKS)
fn atlasShift(slot: u32, voxel: vec3f) -> vec3f {
  @if(HALF_BLOCK || INTEGER_BLOCK || FLOAT_BLOCK) if (isIn(slot, IN_BLOCK)) { return vec3f(0.0); }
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

fn nearestTexel(slot: u32, voxel: vec3f) -> f32 {
  let place = voxel + atlasShift(slot, voxel);
  @if(HALF_BLOCK) if (isIn(slot, IN_BLOCK)) {
    return textureSampleLevel(denseBlock, nearest, (place + 0.5) * scene.texelSizes.denseBlock, 0.0).x;
  }
  @if(HALF_BRICKS) if (isIn(slot, IN_HALF_BRICKS)) {
    return textureSampleLevel(halfBricks, nearest, (place + 0.5) * scene.texelSizes.halfBricks, 0.0).x;
  }
  @if(INTEGER_BLOCK || FLOAT_BLOCK) if (isIn(slot, IN_BLOCK)) {
    return f32(textureLoad(denseBlock, vec3i(place), 0).x);
  }
  @if(INTEGER_BRICKS) if (isIn(slot, IN_INTEGER_BRICKS)) { return f32(textureLoad(integerBricks, vec3i(place), 0).x); }
  @if(FLOAT_BRICKS) if (isIn(slot, IN_FLOAT_BRICKS)) { return textureLoad(floatBricks, vec3i(place), 0).x; }
  return 0.0;
}

// The texels of the eight voxels around a point, x fastest: those of the lower z, and of the upper.
struct Corners {
  near: vec4f,
  far: vec4f,
}

fn floatCorners(atlas: texture_3d<f32>, a: vec3i, b: vec3i) -> Corners {
  return Corners(floatSquare(atlas, a, b.xy), floatSquare(atlas, vec3i(a.xy, b.z), b.xy));
}

fn floatSquare(atlas: texture_3d<f32>, a: vec3i, b: vec2i) -> vec4f {
  return vec4f(
    textureLoad(atlas, a, 0).x,
    textureLoad(atlas, vec3i(b.x, a.yz), 0).x,
    textureLoad(atlas, vec3i(a.x, b.y, a.z), 0).x,
    textureLoad(atlas, vec3i(b, a.z), 0).x,
  );
}

fn integerCorners(atlas: texture_3d<u32>, a: vec3i, b: vec3i) -> Corners {
  return Corners(integerSquare(atlas, a, b.xy), integerSquare(atlas, vec3i(a.xy, b.z), b.xy));
}

fn integerSquare(atlas: texture_3d<u32>, a: vec3i, b: vec2i) -> vec4f {
  return vec4f(vec4u(
    textureLoad(atlas, a, 0).x,
    textureLoad(atlas, vec3i(b.x, a.yz), 0).x,
    textureLoad(atlas, vec3i(a.x, b.y, a.z), 0).x,
    textureLoad(atlas, vec3i(b, a.z), 0).x,
  ));
}

// From texel a to texel b. Without missing voxels, halves never come here.
fn loadCorners(slot: u32, a: vec3i, b: vec3i) -> Corners {
  @if(FLOAT_BLOCK || (HALF_BLOCK && MISSING)) if (isIn(slot, IN_BLOCK)) { return floatCorners(denseBlock, a, b); }
  @if(INTEGER_BLOCK) if (isIn(slot, IN_BLOCK)) { return integerCorners(denseBlock, a, b); }
  @if(HALF_BRICKS && MISSING) if (isIn(slot, IN_HALF_BRICKS)) { return floatCorners(halfBricks, a, b); }
  @if(INTEGER_BRICKS) if (isIn(slot, IN_INTEGER_BRICKS)) { return integerCorners(integerBricks, a, b); }
  @if(FLOAT_BRICKS) if (isIn(slot, IN_FLOAT_BRICKS)) { return floatCorners(floatBricks, a, b); }
  return Corners();
}

// Trilinear, at a point within the grid. The hardware can filter only halves.
fn filteredTexel(slot: u32, index: vec3f) -> f32 {
  let shift = atlasShift(slot, index);
  @if(HALF_BLOCK) if (isIn(slot, IN_BLOCK)) {
    return textureSampleLevel(denseBlock, trilinear, (index + 0.5) * scene.texelSizes.denseBlock, 0.0).x;
  }
  @if(HALF_BRICKS) if (isIn(slot, IN_HALF_BRICKS)) {
    return textureSampleLevel(halfBricks, trilinear, (index + shift + 0.5) * scene.texelSizes.halfBricks, 0.0).x;
  }
  let voxel = floor(index);
  let weight = index - voxel;
  let a = vec3i(voxel + shift);
  let corners = loadCorners(slot, a, a + vec3i(weight > vec3f(0.0)));
  let square = corners.near + weight.z * (corners.far - corners.near);
  let edge = square.xy + weight.y * (square.zw - square.xy);
  return edge.x + weight.x * (edge.y - edge.x);
}
