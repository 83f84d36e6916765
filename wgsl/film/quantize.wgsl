// Turns radiance into the bytes of an image file.
import package::film::tone::toScreen;

var<storage, read> radiance: array<vec4f>;
var<storage, read_write> bytes: array<u32>;

@compute @workgroup_size(64)
fn quantize(@builtin(global_invocation_id) id: vec3u) {
  if (id.x < arrayLength(&bytes)) { bytes[id.x] = pack4x8unorm(toScreen(radiance[id.x])); }
}
