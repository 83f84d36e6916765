// Makes a finished frame a sample.
import package::film::batch::{batch, runSlot};
import package::visualization::deliver::deliver;

// Among the batch's samples.
@group(0) @binding(5) var<uniform> sampleNumber: u32;
@group(0) @binding(6) var<storage> stack: array<vec4f>;

@compute @workgroup_size(8, 8)
fn deliverStack(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= batch.filmSize)) { return; }
  let colour = stack[runSlot(id.xy, 0u)];
  deliver(id.xy, sampleNumber / batch.runLength, sampleNumber % batch.runLength, colour.rgb, 1.0 - colour.a);
}
