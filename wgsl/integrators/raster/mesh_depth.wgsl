import package::film::pixel::slotOf;

// From mesh_layer.wgsl.
var<storage> meshDepths: array<f32>;

// Along the camera's axis. `pixel` is a fragment's position.
fn meshDepthAt(pixel: vec2f) -> f32 {
  return meshDepths[slotOf(vec2u(pixel), 0u)];
}
