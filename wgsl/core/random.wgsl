// The constants are those of Wellons' lowbias32.
fn hash(value: u32) -> u32 {
  var x = value;
  x = (x ^ (x >> 16u)) * 0x7feb352du;
  x = (x ^ (x >> 15u)) * 0x846ca68bu;
  return x ^ (x >> 16u);
}

// In [0, 1).
fn toUnit(bits: u32) -> f32 {
  return f32(i32(bits >> 8u)) * 0x1p-24f;
}

// Uniform over the keys, and for one key evenly spread over every block of 2ⁿ samples, in an order of its own.
// Each bit changes only higher ones (Laine and Karras 2011), which keeps those blocks together.
fn stratifiedBits(key: u32, reversedIndex: u32) -> u32 {
  var x = reversedIndex + key;
  x ^= x * 0x6c50b47cu;
  x *= (key >> 16u) | 1u;
  x ^= x * 0xb82f1e52u;
  return x ^ (x * 0xc7afe638u);
}

// Found component by component for the least worst-case error over 8 to 4096 points.
const LATTICE = vec4u(1u, 184983u, 472613u, 500579u);

// The sample's point in four dimensions of a randomly shifted lattice sequence: even at every power of two, and
// uniform, hence unbiased. Another `key` gives another shift and another order, so its points are independent.
fn latticePoint(key: u32, sampleIndex: u32) -> vec4f {
  let shift = vec4u(hash(key + 1u), hash(key + 2u), hash(key + 3u), hash(key + 4u));
  let bits = stratifiedBits(key, reverseBits(sampleIndex)) * LATTICE + shift;
  return vec4f(vec4i(bits >> vec4u(8u))) * 0x1p-24f;
}
