// A batch brings every pixel of the film up to the same number of samples, from however many it has.
import package::core::random::hash;
import package::film::pixel::filmLayout;

struct Batch {
  seed: u32,
  // The index of the film's sample 0, for a share of a render.
  firstSample: u32,
  endSample: u32,
}

var<uniform> batch: Batch;

// How many of the film's first `samples` a slot in this plane holds.
fn countInPlane(samples: u32, plane: u32) -> u32 {
  return (samples + filmLayout.planes - 1u - plane) / filmLayout.planes;
}

// The index of the sample that a slot in this plane takes when it holds `count`.
fn nextSampleIndex(count: u32, plane: u32) -> u32 {
  return batch.firstSample + count * filmLayout.planes + plane;
}

// The same for a pixel of the picture in whichever tile it is rendered.
fn pixelKey(pixel: vec2u) -> u32 {
  let place = filmLayout.origin + pixel;
  return hash(hash(batch.seed) + place.x + (place.y << 16u));
}
