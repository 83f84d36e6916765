// Adds a batch's records to their cells' sums, and empties the slots for the next batch.
import package::core::math::average;
import package::light_cache::cells::{Cells, cellCount};
import package::light_cache::records::{SLOTS_PER_CELL, SourceSums, recordSlots, records, sourceSums};
import package::light_cache::source::SourceFeatures;

struct Accumulation {
  cells: Cells,
  // Not 0 if the sums are to start anew.
  isFirst: u32,
}

var<uniform> accumulation: Accumulation;

@compute @workgroup_size(64)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
  let cell = id.x;
  if (cell >= cellCount(accumulation.cells)) { return; }
  var added: SourceSums;
  for (var slot = 0u; slot < SLOTS_PER_CELL; slot++) {
    let held = atomicLoad(&recordSlots[SLOTS_PER_CELL * cell + slot]);
    if (held == 0u) { continue; }
    atomicStore(&recordSlots[SLOTS_PER_CELL * cell + slot], 0u);
    let record = records[held - 1u];
    let features = SourceFeatures(record.position, record.direction);
    let row = record.weight * mat2x4f(vec4f(features.light, average(record.radiance)), vec4f(features.direction, 0.0));
    added[0] += row;
    added[1] += features.light.y * row;
    added[2] += features.light.z * row;
    added[3] += features.direction.x * row;
    added[4] += features.direction.y * row;
    added[5] += features.direction.z * row;
    added[0][1].w += record.weight * record.radiance.r;
    added[1][1].w += record.weight * record.radiance.b;
    added[2][1].w += record.weight * record.weight;
  }
  if (added[0][0].x == 0.0 && accumulation.isFirst == 0u) { return; }
  for (var k = 0; k < 6; k++) {
    if (accumulation.isFirst == 0u) { added[k] += sourceSums[cell][k]; }
    sourceSums[cell][k] = added[k];
  }
}
