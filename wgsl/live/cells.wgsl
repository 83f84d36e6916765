// Cells and voxels that lie in a buffer, x fastest.

fn linearIndex(place: vec3i, size: vec3i) -> i32 {
  return place.x + size.x * (place.y + size.y * place.z);
}

// NaN and infinities count as 0. Their bits are tested, since a compiler may assume that there are none.
fn finite(value: f32) -> f32 {
  return select(value, 0.0, (bitcast<u32>(value) & 0x7f800000u) == 0x7f800000u);
}

// From values to texels.
struct LiveEncoding {
  // Values are held within this range, which all bounds that the CPU has worked out count on.
  range: vec2f,
  offset: f32,
  gain: f32,
}

// The bits of two halves.
fn encodePair(encoding: LiveEncoding, values: vec2f) -> u32 {
  return pack2x16float((clamp(values, encoding.range.xx, encoding.range.yy) - encoding.offset) * encoding.gain);
}
