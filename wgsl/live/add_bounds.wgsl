// Adds to each cell of a coarse grid the bound of what one live grid holds there.
import package::live::cells::{LiveEncoding, encodePair, linearIndex};

struct LiveLayer {
  cellToVoxel: mat3x4f,
  encoding: LiveEncoding,
  size: vec3i,
  // If not 0, it is set in place of adding.
  mark: u32,
  voxels: vec3f,
  // In voxels, as is the side of the grid's own cells.
  margin: f32,
  ownCells: vec3i,
  side: f32,
  // Where its bins start in `binBounds`.
  firstBin: i32,
}

// As in src/render/live/live-grid.ts.
const HALVES_PER_BIN = 64u;
const ZERO_BIN = 496;
// A box that only touches a cell, give or take rounding, does not reach into it.
const TOUCH = 1e-4;

var<uniform> layer: LiveLayer;
var<storage> cellRanges: array<vec2f>;
var<storage> binBounds: array<f32>;
// Of each cell: the sum of its bounds, and its marks.
var<storage, read_write> sums: array<vec2f>;

fn binOf(half: u32) -> i32 {
  let distance = i32(((half & 0x7fffu) + HALVES_PER_BIN - 1u) / HALVES_PER_BIN);
  return ZERO_BIN + select(distance, -distance, half >= 0x8000u);
}

fn rangeBetween(low: vec3f, high: vec3f) -> vec2f {
  let first = clamp(vec3i(floor(low / layer.side + TOUCH)), vec3i(0), layer.ownCells - 1);
  let last = clamp(vec3i(ceil(high / layer.side - TOUCH)) - 1, first, layer.ownCells - 1);
  var range = cellRanges[linearIndex(first, layer.ownCells)];
  for (var z = first.z; z <= last.z; z++) {
    for (var y = first.y; y <= last.y; y++) {
      for (var x = first.x; x <= last.x; x++) {
        let own = cellRanges[linearIndex(vec3i(x, y, z), layer.ownCells)];
        range = vec2f(min(range.x, own.x), max(range.y, own.y));
      }
    }
  }
  return range;
}

@compute @workgroup_size(4, 4, 4)
fn addBounds(@builtin(global_invocation_id) id: vec3u) {
  if (any(vec3i(id) >= layer.size)) { return; }
  let toVoxel = layer.cellToVoxel;
  let centre = vec4f(vec3f(id) + 0.5, 1.0) * toVoxel;
  let reach = vec4f(0.5, 0.5, 0.5, 0.0) * mat3x4f(abs(toVoxel[0]), abs(toVoxel[1]), abs(toVoxel[2]));
  if (any(centre + reach < vec3f(-0.5)) || any(centre - reach > layer.voxels - 0.5)) { return; }
  let halves = encodePair(layer.encoding, rangeBetween(centre - reach - layer.margin, centre + reach + layer.margin));
  var bound = 0.0;
  for (var bin = binOf(halves & 0xffffu); bin <= binOf(halves >> 16u); bin++) {
    bound = max(bound, binBounds[layer.firstBin + bin]);
  }
  let sum = &sums[linearIndex(vec3i(id), layer.size)];
  if (layer.mark == 0u) { sum.x += bound; } else if (bound > 0.0) { sum.y = f32(u32(sum.y) | layer.mark); }
}
