import package::core::host_depth::hostDepthAt;
import package::film::pixel::{filmLayout, slotOf};

// From mesh_layer.wgsl.
var<storage> meshDepths: array<f32>;

// Of the nearest mesh or other renderer's surface, along the camera's axis. `pixel` is a fragment's position.
fn meshDepthAt(pixel: vec2f) -> f32 {
  @if(MESHES) { return meshDepths[slotOf(vec2u(pixel), 0u)]; }
  @else { return hostDepthAt(vec2f(filmLayout.origin) + pixel); }
}
