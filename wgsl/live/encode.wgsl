// Turns a live grid's values into halves, in rows that can be copied to a texture. No shader can write that itself.
import package::live::cells::{LiveEncoding, encodePair, finite, linearIndex};

struct Rows {
  encoding: LiveEncoding,
  size: vec3i,
  wordsPerRow: i32,
}

var<uniform> rows: Rows;
var<storage> values: array<f32>;
var<storage, read_write> texels: array<u32>;

@compute @workgroup_size(16, 4)
fn encode(@builtin(global_invocation_id) id: vec3u) {
  let voxel = vec3i(id) * vec3i(2, 1, 1);
  if (any(voxel >= rows.size)) { return; }
  let first = linearIndex(voxel, rows.size);
  let pair = vec2f(finite(values[first]), finite(values[first + i32(voxel.x + 1 < rows.size.x)]));
  texels[linearIndex(vec3i(id), vec3i(rows.wordsPerRow, rows.size.yz))] = encodePair(rows.encoding, pair);
}
