// Starts a batch by listing the pixels that need paths. Those that adaptive sampling has finished need none, and
// those whose whole footprint misses the media get their samples of the background here, at a small part of the cost.
import package::camera::cameraRay;
import package::film::batch::{Run, addSample, batch, pixelKey, runSamples, runSlot, runs};
import package::film::pixel::film;
import package::path::backdrop::backdrop;
import package::path::pixel_spans::pixelSpans;
import package::path::tally::tally;
import package::random::latticePoint;
import package::scene::{hoistUniforms, scene};

@group(0) @binding(0) var<storage, read_write> listedPixels: array<u32>;

@if(ONLY_CELLS)
fn backgroundRun(pixel: vec2u, index: u32) -> Run {
  var run: Run;
  let samples = runSamples(index);
  @if(MAPS || DAYLIGHT || SUN_DISCS) for (var sample = samples.x; sample < samples.y; sample++) {
    let point = vec2f(batch.filmOrigin + pixel) + latticePoint(pixelKey(pixel), sample).zw;
    run = addSample(run, backdrop(cameraRay(point, vec2f(0.0)).direction));
  }
  @else {
    let one = addSample(run, backdrop(scene.camera.forward));
    let count = f32(samples.y - samples.x);
    run = Run(count * one.sum, count * one.squares, count);
  }
  return run;
}

// z counts the runs of a pixel.
@compute @workgroup_size(8, 8)
fn triage(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  if (any(id.xy >= batch.filmSize) || film[runSlot(id.xy, 0u)].finished != 0u) { return; }
  @if(ONLY_CELLS) {
    let span = pixelSpans[runSlot(id.xy, 0u)];
    if (span.x >= span.y) {
      runs[runSlot(id.xy, id.z)] = backgroundRun(id.xy, id.z);
      return;
    }
  }
  if (id.z == 0u) { listedPixels[atomicAdd(&tally.listed, 1u)] = id.x | (id.y << 16u); }
}
