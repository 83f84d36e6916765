// The random numbers of the path that this invocation is tracing. They depend on the pixel, the seed and the sample's
// index alone. For the fast integrator, the nth number is stratified over the pixel's samples, which pays as far as
// they all use it for the same thing; skipping ahead keeps them in step. The reference skips nothing, and after its
// first few its numbers are independent.
import package::core::random::{hash, stratifiedBits, toUnit};

struct SamplerState {
  // Stands for the pixel and the seed.
  key: u32,
  reversedIndex: u32,
  dimension: u32,
  // The sample's moment, from −0.5 as the shutter opens to 0.5 as it closes. What takes no samples sees the middle.
  @if(SHUTTER) time: f32,
}

// Blocks of dimensions. A block that overflows only puts a sample out of step.
const FLIGHT_BLOCK = 65536u;
const SHADOW_BLOCK = 64u;
// Enough for the camera ray's first steps.
const STRATIFIED_IN_REFERENCE = 64u;

var<private> samplerState: SamplerState;

fn startPixelSample(key: u32, sampleIndex: u32) {
  samplerState.key = key;
  samplerState.reversedIndex = reverseBits(sampleIndex);
  samplerState.dimension = 0u;
  @if(SHUTTER) setShutterTime(get1D());
}

// As a fraction of the time for which the shutter is open.
fn setShutterTime(fraction: f32) {
  @if(SHUTTER) { samplerState.time = fraction - 0.5; }
}

fn shutterTime() -> f32 {
  @if(SHUTTER) { return samplerState.time + 0.5; }
  @else { return 0.5; }
}

// A key of its own, for the dimensions of a long walk would wrap around.
fn skipToNextVertex() {
  samplerState.key += 0x9e3779b9u;
  samplerState.dimension = 0u;
}

fn skipToNext(blockSize: u32) {
  samplerState.dimension |= blockSize - 1u;
}

// Only the upper bits are stratified.
fn getStratifiedBits() -> u32 {
  samplerState.dimension++;
  let key = hash(samplerState.key + samplerState.dimension);
  @if(REFERENCE) if (samplerState.dimension > STRATIFIED_IN_REFERENCE) {
    return hash(key ^ hash(samplerState.reversedIndex));
  }
  return stratifiedBits(key, samplerState.reversedIndex);
}

// All 32 differ from sample to sample.
fn getBits() -> u32 {
  return hash(getStratifiedBits());
}

fn get1D() -> f32 {
  return toUnit(getStratifiedBits());
}

fn get2D() -> vec2f {
  return vec2f(get1D(), get1D());
}

fn get3D() -> vec3f {
  return vec3f(get1D(), get1D(), get1D());
}
