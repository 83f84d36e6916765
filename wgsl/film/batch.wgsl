// A batch gives every pixel of the film the same number of new samples, in runs that can be traced side by side.
// Nothing reaches the film until the whole batch is done: short paths finish first, and would bias it.
import package::math::luminance;
import package::random::hash;

struct Batch {
  // The film may be one tile of a larger picture.
  filmOrigin: vec2u,
  filmSize: vec2u,
  seed: u32,
  firstSample: u32,
  sampleCount: u32,
  runLength: u32,
  runsPerPixel: u32,
}

struct Run {
  // Premultiplied colour and alpha.
  sum: vec4f,
  // Of the samples' luminances.
  squares: f32,
  count: f32,
}

@group(0) @binding(12) var<uniform> batch: Batch;
@group(0) @binding(13) var<storage, read_write> runs: array<Run>;

fn addSample(run: Run, value: vec4f) -> Run {
  return Run(run.sum + value, run.squares + luminance(value.rgb) * luminance(value.rgb), run.count + 1.0);
}

// `pixel` counts from the film's corner, here and below.
fn runSlot(pixel: vec2u, run: u32) -> u32 {
  return (run * batch.filmSize.y + pixel.y) * batch.filmSize.x + pixel.x;
}

// The index of a run's first sample, and of the one after its last.
fn runSamples(run: u32) -> vec2u {
  return batch.firstSample + min(vec2u(run, run + 1u) * batch.runLength, vec2u(batch.sampleCount));
}

// The same for a pixel of the picture in whichever tile it is rendered.
fn pixelKey(pixel: vec2u) -> u32 {
  let place = batch.filmOrigin + pixel;
  return hash(hash(batch.seed) + place.x + (place.y << 16u));
}
