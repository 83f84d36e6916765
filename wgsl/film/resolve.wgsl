// The mean of each pixel's samples, untouched.
import package::film::pixel::{Sums, filmLayout, meanOf, pixelSums};

var picture: texture_storage_2d<rgba32float, write>;

// During a drag a picture is shown before its longest paths have ended, and their pixels borrow from the neighbours.
fn neighbourSums(pixel: vec2u) -> Sums {
  var sums: Sums;
  for (var i = 0; i < 9; i++) {
    let near = pixelSums(vec2u(clamp(vec2i(pixel) + vec2i(i % 3, i / 3) - 1, vec2i(0), vec2i(filmLayout.size) - 1)));
    sums = Sums(sums.colour + near.colour, 0.0, sums.count + near.count);
  }
  return sums;
}

@compute @workgroup_size(8, 8)
fn resolve(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= filmLayout.size)) { return; }
  var sums = pixelSums(id.xy);
  if (sums.count == 0.0) { sums = neighbourSums(id.xy); }
  textureStore(picture, id.xy, meanOf(sums));
}
