// Gives each finished walk for the source function the features at its start, and offers it to its cell.
import package::core::random::hash;
import package::core::scene::{hoistUniforms, scene};
import package::light_cache::cells::{cellAt, cellIndex};
import package::light_cache::fluence::fluence;
import package::light_cache::records::{Record, SLOTS_PER_CELL, recordSlots, records};
import package::light_cache::shade::shade;
import package::light_cache::similarity::{Similarity, similarMediumAt};
import package::light_cache::walks::{walkEnds, walks};
import package::media::medium::MediumPoint;

fn shadeRecord(index: u32) {
  let record = records[index];
  let similarity = Similarity(false, fluence.mostSigmaT);
  var point = MediumPoint();
  // Without key lights, only a scan's features depend on the medium.
  @if(!CLASSIFIED) if (scene.keyLights.count > 0u) { point = similarMediumAt(record.position, similarity); }
  @if(CLASSIFIED) { point = similarMediumAt(record.position, similarity); }
  let features = shade(point, record.position, record.direction, 0.0, similarity).features;
  let radiance = record.radiance / scene.lightCache.radianceUnit;
  records[index] = Record(features.light, index, features.direction, radiance, record.weight);
  let slot = SLOTS_PER_CELL * cellIndex(walks.cells, cellAt(walks.cells, record.position));
  atomicMax(&recordSlots[slot + hash(~index) % SLOTS_PER_CELL], index + 1u);
}

@compute @workgroup_size(64)
fn shadeRecords(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let lane = walks.firstLane + id.x;
  let end = walkEnds[lane];
  for (var index = lane; index < end; index += walks.lanes) {
    if (records[index].weight > 0.0) { shadeRecord(index); }
  }
}
