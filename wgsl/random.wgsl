// SplitMix in 32 bits: a Weyl sequence through a mixing function. Each sample has its own start and its own stride.
struct Random {
  state: u32,
  stride: u32,
}

// The constants are those of Wellons' lowbias32.
fn hash(value: u32) -> u32 {
  var x = value;
  x = (x ^ (x >> 16u)) * 0x7feb352du;
  x = (x ^ (x >> 15u)) * 0x846ca68bu;
  return x ^ (x >> 16u);
}

// `key` stands for the pixel and the seed, so that a sample depends on those and on its index alone.
fn startRandom(key: u32, sampleIndex: u32) -> Random {
  let state = hash(key + hash(sampleIndex + 0x9e3779b9u));
  return Random(state, hash(state ^ key) | 1u);
}

fn nextBits(random: ptr<function, Random>) -> u32 {
  (*random).state += (*random).stride;
  return hash((*random).state);
}

// In [0, 1).
fn toUnit(bits: u32) -> f32 {
  return f32(i32(bits >> 8u)) * 0x1p-24f;
}

fn next(random: ptr<function, Random>) -> f32 {
  return toUnit(nextBits(random));
}

fn next2(random: ptr<function, Random>) -> vec2f {
  return vec2f(next(random), next(random));
}

fn next3(random: ptr<function, Random>) -> vec3f {
  return vec3f(next(random), next(random), next(random));
}

// Found component by component for the least worst-case error over 8 to 4096 points.
const LATTICE = vec4u(1u, 184983u, 472613u, 500579u);

// The sample's point in four dimensions of a randomly shifted lattice sequence: even at every power of two, and
// uniform, hence unbiased. Another `key` gives another shift and another order, so its points are independent.
fn latticePoint(key: u32, sampleIndex: u32) -> vec4f {
  // Each bit changes only higher ones (Laine and Karras 2011), which keeps every block of 2ⁿ samples together.
  var turn = reverseBits(sampleIndex) + key;
  turn ^= turn * 0x6c50b47cu;
  turn ^= turn * 0xb82f1e52u;
  turn ^= turn * 0xc7afe638u;
  turn ^= turn * 0x8d22f6e6u;
  let shift = vec4u(hash(key + 1u), hash(key + 2u), hash(key + 3u), hash(key + 4u));
  let bits = turn * LATTICE + shift;
  return vec4f(vec4i(bits >> vec4u(8u))) * 0x1p-24f;
}
