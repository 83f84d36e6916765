// A grid's value between its voxels, as the physical modes define it. An index need not be wrapped.
import package::core::random::hash;
import package::core::scene::scene;
import package::media::grid::{sampleLinear, sampleNearest, wrapIndex};

// Kinds of interpolation. 0 is trilinear.
const NEAREST_VOXEL = 1u;
const CUBIC_B_SPLINE = 2u;

struct Lattice {
  // The first voxel of a period, and its length. That and its inverse are 0 along an axis that does not repeat.
  first: vec3f,
  interpolation: u32,
  period: vec3f,
  inversePeriod: vec3f,
  @if(LABELS) indexToWorld: mat3x4f,
}

fn cornerOf(bits: u32) -> vec3<bool> {
  return (vec3u(bits) & vec3u(1u, 2u, 4u)) != vec3u(0u);
}

fn productOf(v: vec3f) -> f32 {
  return v.x * v.y * v.z;
}

@if(!REPEAT)
fn sampleSeamless(slot: u32, index: vec3f) -> f32 {
  return sampleLinear(slot, index);
}

// Trilinear, also between a period's last voxel and the next one's first. Only there does it take several look-ups.
@if(REPEAT)
fn sampleSeamless(slot: u32, index: vec3f) -> f32 {
  let lattice = scene.lattices[slot];
  let wrapped = wrapIndex(slot, index - 0.5) + 0.5;
  let last = lattice.first + lattice.period - 1.0;
  let beyond = select(vec3f(0.0), saturate(wrapped - last), lattice.period > vec3f(0.0));
  let seams = dot(vec3u(beyond > vec3f(0.0)), vec3u(1u, 2u, 4u));
  var sum = 0.0;
  var corner = seams;
  for (var left = 1u << countOneBits(seams); left > 0u; left--) {
    let isNext = cornerOf(corner);
    let weight = productOf(select(1.0 - beyond, beyond, isNext));
    sum += weight * sampleLinear(slot, select(wrapped - beyond, lattice.first, isNext));
    if (left == 1u) { break; }
    corner = (corner - 1u) & seams;
  }
  return sum;
}

fn sampleInterpolated(slot: u32, given: vec3f) -> f32 {
  var index = given;
  @if(NEAREST_VOXELS) if (scene.lattices[slot].interpolation == NEAREST_VOXEL) { index = floor(index + 0.5); }
  @if(!CUBIC_VOXELS) { return sampleSeamless(slot, index); }
  @if(CUBIC_VOXELS) {
    // Eight trilinear look-ups, each placed to weight its own eight voxels (Sigg and Hadwiger 2005).
    let isCubic = scene.lattices[slot].interpolation == CUBIC_B_SPLINE;
    let t = fract(index);
    let first = (1.0 - t) * (1.0 - t) * (1.0 - t) / 6.0;
    let last = t * t * t / 6.0;
    let lowWeight = select(vec3f(1.0), first + 2.0 / 3.0 - t * t * (1.0 - 0.5 * t), isCubic);
    let low = select(index, floor(index) - first / lowWeight, isCubic);
    let high = floor(index) + 1.0 + last / max(1.0 - lowWeight, vec3f(1e-6));
    var sum = 0.0;
    for (var corner = 0u; corner < select(1u, 8u, isCubic); corner++) {
      let isHigh = cornerOf(corner);
      sum += productOf(select(lowWeight, 1.0 - lowWeight, isHigh)) * sampleSeamless(slot, select(low, high, isHigh));
    }
    return sum;
  }
}

// Uniform in a voxel about the origin, from 30 random bits.
fn boxJitter(bits: u32) -> vec3f {
  return (vec3f(vec3i(vec3u(bits, bits >> 10u, bits >> 20u) & vec3u(1023u))) - 511.5) / 1024.0;
}

// One voxel, picked with its weight in the interpolation. On average that is the interpolated value, which is all that
// tracking needs where the medium is linear in it. The tent is a box convolved with itself, and the B-spline is four.
fn sampleJittered(slot: u32, index: vec3f, bits: u32) -> f32 {
  @if(MISSING || TILES) { return sampleInterpolated(slot, index); }
  @if(!MISSING && !TILES) {
    var jitter = boxJitter(bits);
    @if(NEAREST_VOXELS) if (scene.lattices[slot].interpolation == NEAREST_VOXEL) { jitter = vec3f(0.0); }
    @if(CUBIC_VOXELS) if (scene.lattices[slot].interpolation == CUBIC_B_SPLINE) {
      jitter += boxJitter(hash(bits + 1u)) + boxJitter(hash(bits + 2u));
    }
    return sampleNearest(slot, wrapIndex(slot, index + jitter));
  }
}
