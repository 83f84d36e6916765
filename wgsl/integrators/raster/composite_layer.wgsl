// Composites what was just rasterised over all that came before. Only half floats can be blended on every device, and
// hundreds of faint slices would round away in them, so they are drawn a few at a time and gathered here.
import package::film::pixel::{filmLayout, slotOf};

var layer: texture_2d<f32>;
// Premultiplied.
var<storage, read_write> composited: array<vec4f>;

@compute @workgroup_size(8, 8)
fn compositeLayer(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= filmLayout.size)) { return; }
  let front = textureLoad(layer, id.xy, 0);
  composited[slotOf(id.xy, 0u)] = front + (1.0 - front.a) * composited[slotOf(id.xy, 0u)];
}
