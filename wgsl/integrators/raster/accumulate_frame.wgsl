// Makes a finished frame a sample.
import package::film::pixel::slotOf;
import package::integrators::ray_march::accumulate::{accumulate, needsSample};

struct FrameSample {
  background: vec4f,
  sample: u32,
}

var<uniform> frameSample: FrameSample;
var<storage> composited: array<vec4f>;

@compute @workgroup_size(8, 8)
fn accumulateFrame(@builtin(global_invocation_id) id: vec3u) {
  if (!needsSample(id.xy, frameSample.sample)) { return; }
  let colour = composited[slotOf(id.xy, 0u)];
  accumulate(id.xy, frameSample.sample, colour.rgb, 1.0 - colour.a, frameSample.background);
}
