// Adds a finished batch to the film.
import package::film::batch::{batch, runs, runSlot};
import package::film::pixel::film;

const SETTLE_AFTER = 256.0;

@compute @workgroup_size(8, 8)
fn accumulate(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= batch.filmSize)) { return; }
  let place = runSlot(id.xy, 0u);
  var pixel = film[place];
  if (pixel.finished != 0u) { return; }
  for (var index = 0u; index < batch.runsPerPixel; index++) {
    let run = runs[runSlot(id.xy, index)];
    pixel.recent += run.sum;
    pixel.squares += run.squares;
    pixel.count += run.count;
    pixel.recentCount += run.count;
    if (pixel.recentCount >= SETTLE_AFTER) {
      pixel.settled += pixel.recent;
      pixel.recent = vec4f(0.0);
      pixel.recentCount = 0.0;
    }
  }
  film[place] = pixel;
}
