// Leads from a place in a streamed grid to its texel in the finest tile that is held there. The grid's indices are
// those of the finest level in use. The table is a tree of at most three tiers: a root, and pages of 8³ entries.
import package::core::scene::scene;

// 2048 entries to a row. If w is negative, it is minus the address of a page. Else the entry is a tile's: its texel is
// the place in cells × the entry at the address w + xyz.
var tileTable: texture_2d<f32>;

fn tableEntry(address: u32) -> vec4f {
  return textureLoad(tileTable, vec2u(address & 2047u, address >> 11u), 0);
}

fn pageEntry(page: vec4f, place: vec3u) -> vec4f {
  return tableEntry(u32(-page.w) + dot(place & vec3u(7u), vec3u(1u, 8u, 64u)));
}

fn toCells(slot: u32, index: vec3f) -> vec3f {
  let place = index * scene.tileTrees[slot].scale + scene.tileTrees[slot].offset;
  return clamp(place, vec3f(0.0), scene.tileTrees[slot].last);
}

fn tileEntry(slot: u32, place: vec3f) -> vec4f {
  let cell = vec3u(place);
  let shift = scene.tileTrees[slot].rootShift;
  let inRoot = cell >> vec3u(shift);
  let size = scene.tileTrees[slot].rootSize;
  var entry = tableEntry(scene.tileTrees[slot].root + inRoot.x + size.x * (inRoot.y + size.y * inRoot.z));
  // No loop, since llvmpipe limits the turns of all an invocation's loops together.
  if (entry.w < 0.0) {
    entry = pageEntry(entry, cell >> vec3u(shift - 3u));
    if (entry.w < 0.0) { entry = pageEntry(entry, cell); }
  }
  return entry;
}

// With its fraction. The seven texels after it belong to the same tile.
fn tileTexelAt(slot: u32, index: vec3f) -> vec3f {
  let place = toCells(slot, index);
  let entry = tileEntry(slot, place);
  return place * tableEntry(u32(entry.w)).xyz + entry.xyz;
}

// The sides of a voxel of the tile that is held here, in the grid's indices.
fn tileVoxelAt(slot: u32, index: vec3f) -> vec3f {
  let entry = tileEntry(slot, toCells(slot, index));
  let sides = 1.0 / (tableEntry(u32(entry.w)).xyz * scene.tileTrees[slot].scale);
  return clamp(sides, vec3f(1.0), vec3f(scene.tileTrees[slot].longestStep));
}
