// Makes a finished frame a sample.
import package::film::pixel::slotOf;
import package::integrators::ray_march::deliver::{deliver, wantsSample};

struct Delivery {
  background: vec4f,
  sample: u32,
}

var<uniform> delivery: Delivery;
var<storage> stack: array<vec4f>;

@compute @workgroup_size(8, 8)
fn deliverStack(@builtin(global_invocation_id) id: vec3u) {
  if (!wantsSample(id.xy, delivery.sample)) { return; }
  let colour = stack[slotOf(id.xy, 0u)];
  deliver(id.xy, delivery.sample, colour.rgb, 1.0 - colour.a, delivery.background);
}
