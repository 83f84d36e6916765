// Sums each four blocks into one of twice their side. An invocation's z is the row that it sums.
import package::film::denoise::model::{Level, blockSlot, sums};

var<uniform> level: Level;
var<uniform> finer: Level;

@compute @workgroup_size(8, 8)
fn merge(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec2i(id.xy);
  if (any(cell >= level.size)) { return; }
  var row: mat3x4f;
  var noise: vec3f;
  let parts = min(finer.size - 2 * cell, vec2i(2));
  for (var i = 0; i < parts.x * parts.y; i++) {
    let slot = blockSlot(finer, 2 * cell + vec2i(i % parts.x, i / parts.x));
    row += sums[slot].rows[id.z];
    noise += sums[slot].noise;
  }
  sums[blockSlot(level, cell)].rows[id.z] = row;
  if (id.z == 0u) { sums[blockSlot(level, cell)].noise = noise; }
}
