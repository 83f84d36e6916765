// Averages a batch of walks from the air probes. Walk i belongs to probe i % PROBE_COUNT.
import package::core::scene::hoistUniforms;
import package::light_cache::air_probes::{AirProbe, PROBE_COUNT, airProbes, legendre2};
import package::light_cache::records::records;

var<uniform> walkCount: u32;

@compute @workgroup_size(8)
fn averageProbes(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  var sums = AirProbe();
  for (var index = id.x; index < walkCount; index += PROBE_COUNT) {
    let direction = records[index].direction;
    let radiance = records[index].radiance * (f32(PROBE_COUNT) / f32(walkCount));
    sums.mean += radiance;
    sums.flux += mat3x3f(direction.x * radiance, direction.y * radiance, direction.z * radiance);
    sums.zonal += legendre2(direction) * radiance;
  }
  airProbes[id.x] = sums;
}
