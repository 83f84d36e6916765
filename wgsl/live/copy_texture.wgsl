// Copies one component of the caller's texture to a live grid's values.
import package::live::cells::linearIndex;

struct Copy {
  size: vec3i,
  component: u32,
}

var<uniform> copy: Copy;
var source: texture_3d<f32>;
var<storage, read_write> values: array<f32>;

@compute @workgroup_size(4, 4, 4)
fn copyTexture(@builtin(global_invocation_id) id: vec3u) {
  if (any(vec3i(id) >= copy.size)) { return; }
  values[linearIndex(vec3i(id), copy.size)] = textureLoad(source, id, 0)[copy.component];
}
