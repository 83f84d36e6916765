// Sums each four blocks into one of twice their side.
import package::denoise::model::{Level, Sums, addSums, blockSlot, sums};

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(3) var<uniform> finer: Level;

@compute @workgroup_size(8, 8)
fn merge(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec2i(id.xy);
  if (any(cell >= level.size)) { return; }
  var total: Sums;
  for (var i = 0; i < 4; i++) {
    let part = 2 * cell + vec2i(i & 1, i >> 1u);
    if (all(part < finer.size)) { addSums(&total, blockSlot(finer, part), 1.0); }
  }
  sums[blockSlot(level, cell)] = total;
}
