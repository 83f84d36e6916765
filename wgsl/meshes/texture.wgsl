// The meshes' textures. Their texels follow each other in one list, which is folded into rows.
var meshTexels: texture_2d<f32>;

const ROW_SHIFT = 12u;

// Ways to wrap, beside repeating.
const CLAMP = 1u;
const MIRROR = 2u;

// For the coordinates of a texel that is at most one beyond the picture, or beyond a mirrored pair of them.
fn wrapped(texel: vec2i, size: vec2i, wrap: vec2u) -> vec2i {
  let repeated = select(select(texel, vec2i(0), texel >= size), size - 1, texel < vec2i(0));
  let mirrored = min(texel, 2 * size - 1 - texel);
  let chosen = select(select(repeated, texel, wrap == vec2u(CLAMP)), mirrored, wrap == vec2u(MIRROR));
  return clamp(chosen, vec2i(0), size - 1);
}

fn texelAt(first: u32, width: i32, x: i32, y: i32) -> vec3f {
  let index = first + u32(x + width * y);
  return textureLoad(meshTexels, vec2u(index & ((1u << ROW_SHIFT) - 1u), index >> ROW_SHIFT), 0).rgb;
}

// `record` holds the first texel, the width, the height, and a byte each for how u and v wrap and for taking the
// nearest texel.
fn sampleTexture(record: vec4u, uv: vec2f) -> vec3f {
  let size = vec2i(record.yz);
  let wrap = vec2u(record.w, record.w >> 8u) & vec2u(255u);
  let inPeriod = select(fract(uv), 2.0 * fract(0.5 * uv), wrap == vec2u(MIRROR));
  let point = select(inPeriod, saturate(uv), wrap == vec2u(CLAMP)) * vec2f(size) - 0.5;
  let weight = select(fract(point), step(vec2f(0.5), fract(point)), (record.w >> 16u) != 0u);
  let low = wrapped(vec2i(floor(point)), size, wrap);
  let high = wrapped(vec2i(floor(point)) + 1, size, wrap);
  let above = mix(texelAt(record.x, size.x, low.x, low.y), texelAt(record.x, size.x, high.x, low.y), weight.x);
  let below = mix(texelAt(record.x, size.x, low.x, high.y), texelAt(record.x, size.x, high.x, high.y), weight.x);
  return mix(above, below, weight.y);
}
