// Adaptive sampling: marks the pixels that are clean enough, and counts the others.
import package::core::math::luminance;
import package::film::pixel::{film, filmLayout, isFinished, meanOf, pixelSums, slotOf};

struct Tolerance {
  error: f32,
  // Errors count against the luminance, but in the dark against this.
  floor: f32,
}

var<uniform> tolerance: Tolerance;
var<storage, read_write> unfinished: atomic<u32>;

// A pixel's own variance is a poor guess, and lowest when it has missed its rare bright paths. Going by the pixels
// around it too removes nearly all of that bias.
const RADIUS = 2;

@compute @workgroup_size(8, 8)
fn testConvergence(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= filmLayout.size) || isFinished(id.xy)) { return; }
  var variance = 0.0;
  var squared = 0.0;
  for (var y = -RADIUS; y <= RADIUS; y++) {
    for (var x = -RADIUS; x <= RADIUS; x++) {
      let pixel = pixelSums(vec2u(clamp(vec2i(id.xy) + vec2i(x, y), vec2i(0), vec2i(filmLayout.size) - 1)));
      let mean = luminance(meanOf(pixel).rgb);
      variance += max(0.0, pixel.squares / pixel.count - mean * mean);
      squared += mean * mean + tolerance.floor * tolerance.floor;
    }
  }
  if (variance <= tolerance.error * tolerance.error * squared * pixelSums(id.xy).count) {
    film[slotOf(id.xy, 0u)].finished = 1u;
  } else {
    atomicAdd(&unfinished, 1u);
  }
}
