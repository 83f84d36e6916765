// Turns radiance into the bytes of an image file, which has straight alpha.
import package::film::tone::toScreen;

var<storage, read> radiance: array<vec4f>;
var<storage, read_write> bytes: array<u32>;

@compute @workgroup_size(64)
fn quantize(@builtin(global_invocation_id) id: vec3u) {
  if (id.x >= arrayLength(&bytes)) { return; }
  // Rounded first, so that colour times alpha comes back to the byte that an opaque picture has.
  let screen = unpack4x8unorm(pack4x8unorm(toScreen(radiance[id.x])));
  bytes[id.x] = pack4x8unorm(vec4f(screen.rgb / max(screen.a, 1e-6), screen.a));
}
