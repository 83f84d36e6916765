// The random numbers of the path that this invocation is tracing. Its nth number is stratified over the pixel's
// samples, which pays as far as they all use it for the same thing. Skipping ahead keeps them in step.
import package::core::random::{evenBits, hash, toUnit};

struct Stream {
  // Stands for the pixel and the seed, so that a sample depends on those and on its index alone.
  key: u32,
  reversedIndex: u32,
  dimension: u32,
}

// Blocks of dimensions. A block that overflows only puts a sample out of step.
const FLIGHT_BLOCK = 65536u;
const SHADOW_BLOCK = 64u;
const SEGMENT_BLOCK = 32u;

var<private> stream: Stream;

fn startStream(key: u32, sampleIndex: u32) {
  stream = Stream(key, reverseBits(sampleIndex), 0u);
}

// A key of its own, for the dimensions of a long walk would wrap around.
fn skipToNextVertex() {
  stream.key += 0x9e3779b9u;
  stream.dimension = 0u;
}

fn skipToNext(blockSize: u32) {
  stream.dimension |= blockSize - 1u;
}

fn drawEvenBits() -> u32 {
  stream.dimension++;
  return evenBits(hash(stream.key + stream.dimension), stream.reversedIndex);
}

// All 32 differ from sample to sample.
fn drawBits() -> u32 {
  return hash(drawEvenBits());
}

fn draw() -> f32 {
  return toUnit(drawEvenBits());
}

fn draw2() -> vec2f {
  return vec2f(draw(), draw());
}

fn draw3() -> vec3f {
  return vec3f(draw(), draw(), draw());
}
