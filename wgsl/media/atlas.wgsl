// Where a grid's texels are. One dense grid may be a block, which is a texture of its own. Any other is in bricks of
// 9³ texels, found through a table, in the atlas for its type of texel. Only the textures in use are compiled in.
// PACKED_BLOCK: several grids on one lattice share the block, a component each, in slabs of four along z.
// TILES: a streamed grid is in tiles of several levels, in an atlas of their own.
// LIVE: grids whose values are replaced lie one after another along z, in a texture of halves.
import package::core::scene::scene;
import package::media::grid::nearest;
import package::media::tile_table::{tileTexelAt, tileVoxelAt};

const IN_BLOCK = 0u;
const IN_HALF_BRICKS = 1u;
const IN_INTEGER_BRICKS = 2u;
const IN_FLOAT_BRICKS = 3u;
const IN_TILES = 4u;
const IN_LIVE = 5u;

// In texture coordinates. Going through a sampler spares each look-up the bounds checks of a load.
struct TexelSizes {
  denseBlock: vec3f,
  halfBricks: vec3f,
  table: vec3f,
  directory: vec3f,
  @if(HALF_TILES) tiles: vec3f,
  @if(LIVE) live: vec3f,
}

// A streamed grid's part of the table in tile_table.wgsl.
struct TileTree {
  // From the grid's indices to cells, each the size of the smallest tile. The finest level's last voxel is at `last`.
  scale: vec3f,
  root: u32,
  offset: vec3f,
  // An entry of the root stands for 2^rootShift cells along each axis.
  rootShift: u32,
  last: vec3f,
  // The bounds of gradients reach no further.
  longestStep: f32,
  rootSize: vec2u,
}

@if(!INTEGER_BLOCK) var denseBlock: texture_3d<f32>;
@if(INTEGER_BLOCK) var denseBlock: texture_3d<u32>;
var halfBricks: texture_3d<f32>;
var integerBricks: texture_3d<u32>;
var floatBricks: texture_3d<f32>;
@if(!INTEGER_TILES) var tiles: texture_3d<f32>;
@if(INTEGER_TILES) var tiles: texture_3d<u32>;
var liveVoxels: texture_3d<f32>;
var brickTable: texture_3d<f32>;
var pageDirectory: texture_3d<f32>;
var trilinear: sampler;

fn isIn(slot: u32, atlas: u32) -> bool {
  @if(SEVERAL_ATLASES) { return scene.grids[slot].atlas == atlas; }
  @else { return true; }
}

fn ownComponent(slot: u32, texel: vec4f) -> f32 {
  @if(PACKED_BLOCK) { return dot(texel, scene.grids[slot].component); }
  @else { return texel.x; }
}

fn blockShift(slot: u32) -> vec3f {
  @if(PACKED_BLOCK || LIVE) { return vec3f(0.0, 0.0, scene.grids[slot].firstLayer); }
  @else { return vec3f(0.0); }
}

// For a streamed grid, the place in the atlas of tiles, whose `atlasShift` is 0.
fn storedIndex(slot: u32, index: vec3f) -> vec3f {
  // A test that is not compiled out keeps the tree out of the scalar registers between look-ups.
  @if(TILES) if (scene.grids[slot].atlas == IN_TILES) { return tileTexelAt(slot, index); }
  return index;
}

// The sides of the voxel that is stored here, in the grid's indices.
fn storedVoxel(slot: u32, index: vec3f) -> vec3f {
  @if(TILES) if (scene.grids[slot].atlas == IN_TILES) { return tileVoxelAt(slot, index); }
  return vec3f(1.0);
}

// What to add to the index of this voxel, or of its upper neighbours, to get a texel's.
@if(!BRICKS)
fn atlasShift(slot: u32, voxel: vec3f) -> vec3f {
  return blockShift(slot);
}

@if(BRICKS)
fn atlasShift(slot: u32, voxel: vec3f) -> vec3f {
  @if(HALF_BLOCK || INTEGER_BLOCK || FLOAT_BLOCK) if (isIn(slot, IN_BLOCK)) { return blockShift(slot); }
  @if(TILES) if (isIn(slot, IN_TILES)) { return vec3f(0.0); }
  @if(LIVE) if (isIn(slot, IN_LIVE)) { return blockShift(slot); }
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
  @if(TILES) if (isIn(slot, IN_TILES)) { return f32(textureLoad(tiles, vec3i(tileTexelAt(slot, voxel) + 0.5), 0).x); }
  let place = voxel + atlasShift(slot, voxel);
  @if(LIVE) if (isIn(slot, IN_LIVE)) {
    return textureSampleLevel(liveVoxels, nearest, (place + 0.5) * scene.texelSizes.live, 0.0).x;
  }
  @if(HALF_BLOCK) if (isIn(slot, IN_BLOCK)) {
    let texel = textureSampleLevel(denseBlock, nearest, (place + 0.5) * scene.texelSizes.denseBlock, 0.0);
    return ownComponent(slot, texel);
  }
  @if(HALF_BRICKS) if (isIn(slot, IN_HALF_BRICKS)) {
    return textureSampleLevel(halfBricks, nearest, (place + 0.5) * scene.texelSizes.halfBricks, 0.0).x;
  }
  @if(INTEGER_BLOCK || FLOAT_BLOCK) if (isIn(slot, IN_BLOCK)) {
    return ownComponent(slot, vec4f(textureLoad(denseBlock, vec3i(place), 0)));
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

fn floatCorners(slot: u32, atlas: texture_3d<f32>, a: vec3i, b: vec3i) -> Corners {
  return Corners(floatSquare(slot, atlas, a, b.xy), floatSquare(slot, atlas, vec3i(a.xy, b.z), b.xy));
}

fn floatSquare(slot: u32, atlas: texture_3d<f32>, a: vec3i, b: vec2i) -> vec4f {
  return vec4f(
    ownComponent(slot, textureLoad(atlas, a, 0)),
    ownComponent(slot, textureLoad(atlas, vec3i(b.x, a.yz), 0)),
    ownComponent(slot, textureLoad(atlas, vec3i(a.x, b.y, a.z), 0)),
    ownComponent(slot, textureLoad(atlas, vec3i(b, a.z), 0)),
  );
}

fn integerCorners(slot: u32, atlas: texture_3d<u32>, a: vec3i, b: vec3i) -> Corners {
  return Corners(integerSquare(slot, atlas, a, b.xy), integerSquare(slot, atlas, vec3i(a.xy, b.z), b.xy));
}

fn integerSquare(slot: u32, atlas: texture_3d<u32>, a: vec3i, b: vec2i) -> vec4f {
  return vec4f(
    ownComponent(slot, vec4f(textureLoad(atlas, a, 0))),
    ownComponent(slot, vec4f(textureLoad(atlas, vec3i(b.x, a.yz), 0))),
    ownComponent(slot, vec4f(textureLoad(atlas, vec3i(a.x, b.y, a.z), 0))),
    ownComponent(slot, vec4f(textureLoad(atlas, vec3i(b, a.z), 0))),
  );
}

// From texel a to texel b. Without missing voxels, halves never come here.
fn loadCorners(slot: u32, a: vec3i, b: vec3i) -> Corners {
  @if(FLOAT_BLOCK || (HALF_BLOCK && MISSING)) if (isIn(slot, IN_BLOCK)) { return floatCorners(slot, denseBlock, a, b); }
  @if(INTEGER_BLOCK) if (isIn(slot, IN_BLOCK)) { return integerCorners(slot, denseBlock, a, b); }
  @if(HALF_BRICKS && MISSING) if (isIn(slot, IN_HALF_BRICKS)) { return floatCorners(slot, halfBricks, a, b); }
  @if(INTEGER_BRICKS) if (isIn(slot, IN_INTEGER_BRICKS)) { return integerCorners(slot, integerBricks, a, b); }
  @if(FLOAT_BRICKS) if (isIn(slot, IN_FLOAT_BRICKS)) { return floatCorners(slot, floatBricks, a, b); }
  @if(FLOAT_TILES || (HALF_TILES && MISSING)) if (isIn(slot, IN_TILES)) { return floatCorners(slot, tiles, a, b); }
  @if(INTEGER_TILES) if (isIn(slot, IN_TILES)) { return integerCorners(slot, tiles, a, b); }
  @if(LIVE && MISSING) if (isIn(slot, IN_LIVE)) { return floatCorners(slot, liveVoxels, a, b); }
  return Corners();
}

// All components, trilinear, at a point within the grid. The hardware can filter only halves.
@if(HALF_BLOCK)
fn filteredBlock(slot: u32, index: vec3f) -> vec4f {
  var place = index;
  @if(PACKED_BLOCK) { place += blockShift(slot); }
  return textureSampleLevel(denseBlock, trilinear, (place + 0.5) * scene.texelSizes.denseBlock, 0.0);
}

@if(!HALF_BLOCK)
fn filteredBlock(slot: u32, index: vec3f) -> vec4f {
  let weight = fract(index);
  let a = vec3i(floor(index) + blockShift(slot));
  let b = a + vec3i(weight > vec3f(0.0));
  let near = blockSquare(a, b.xy, weight.xy);
  return near + weight.z * (blockSquare(vec3i(a.xy, b.z), b.xy, weight.xy) - near);
}

fn blockSquare(a: vec3i, b: vec2i, weight: vec2f) -> vec4f {
  let low = blockEdge(a, b.x, weight.x);
  return low + weight.y * (blockEdge(vec3i(a.x, b.y, a.z), b.x, weight.x) - low);
}

fn blockEdge(a: vec3i, b: i32, weight: f32) -> vec4f {
  let left = vec4f(textureLoad(denseBlock, a, 0));
  return left + weight * (vec4f(textureLoad(denseBlock, vec3i(b, a.yz), 0)) - left);
}

// Trilinear, at a point within the grid.
fn filteredTexel(slot: u32, given: vec3f) -> f32 {
  let index = storedIndex(slot, given);
  @if(HALF_TILES) if (isIn(slot, IN_TILES)) {
    return textureSampleLevel(tiles, trilinear, (index + 0.5) * scene.texelSizes.tiles, 0.0).x;
  }
  let shift = atlasShift(slot, index);
  @if(LIVE) if (isIn(slot, IN_LIVE)) {
    return textureSampleLevel(liveVoxels, trilinear, (index + shift + 0.5) * scene.texelSizes.live, 0.0).x;
  }
  @if(HALF_BLOCK) if (isIn(slot, IN_BLOCK)) { return ownComponent(slot, filteredBlock(slot, index)); }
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
