// The least and greatest value in each cell of a live grid, as in src/volume/cell-ranges.ts, and in all of it.
import package::core::math::FAR;
import package::live::cells::{finite, linearIndex};

struct Cells {
  voxels: vec3i,
  side: i32,
  size: vec3i,
}

var<uniform> cells: Cells;
var<storage> values: array<f32>;
var<storage, read_write> cellRanges: array<vec2f>;
// Of the negated least value and the greatest, each as `ordered` gives it.
var<storage, read_write> extremes: array<atomic<u32>, 2>;

// Whole numbers in the order of the floats.
fn ordered(value: f32) -> u32 {
  let bits = bitcast<u32>(value);
  return select(bits | 0x80000000u, ~bits, bits >= 0x80000000u);
}

@compute @workgroup_size(4, 4, 4)
fn measureCells(@builtin(global_invocation_id) id: vec3u) {
  if (any(vec3i(id) >= cells.size)) { return; }
  let first = vec3i(id) * cells.side;
  let last = min(first + cells.side, cells.voxels - 1);
  var range = vec2f(FAR, -FAR);
  for (var z = first.z; z <= last.z; z++) {
    for (var y = first.y; y <= last.y; y++) {
      for (var x = first.x; x <= last.x; x++) {
        let value = finite(values[linearIndex(vec3i(x, y, z), cells.voxels)]);
        range = vec2f(min(range.x, value), max(range.y, value));
      }
    }
  }
  cellRanges[linearIndex(vec3i(id), cells.size)] = range;
  atomicMax(&extremes[0], ordered(-range.x));
  atomicMax(&extremes[1], ordered(range.y));
}
