// For each pixel of the film, the distances between which its camera rays may meet the media.
var<storage, read_write> pixelSpans: array<u32>;

// The upper halves of two floats, rounded outward. An empty span is 0.
fn packSpan(span: vec2f) -> u32 {
  let bits = bitcast<vec2u>(span);
  return select(0u, (bits.x >> 16u) | ((bits.y + 0xffffu) & 0xffff0000u), span.x < span.y);
}

fn unpackSpan(bits: u32) -> vec2f {
  return bitcast<vec2f>(vec2u(bits << 16u, bits & 0xffff0000u));
}
