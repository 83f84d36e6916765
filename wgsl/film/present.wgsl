// Draws the picture over a whole canvas, whatever their sizes.
import package::film::tone::{toScreen, tone};

var picture: texture_2d<f32>;
// The picture may fill only a corner of its texture.
var<uniform> pictureSize: vec2f;
// Not 0 for a renderer that tone maps by itself.
var<uniform> isLinear: u32;

struct Vertex {
  @builtin(position) clip: vec4f,
  @location(0) uv: vec2f,
}

@vertex
fn fullScreenTriangle(@builtin(vertex_index) index: u32) -> Vertex {
  let uv = vec2f(vec2u(index << 1u, index) & vec2u(2u));
  return Vertex(vec4f(2.0 * uv.x - 1.0, 1.0 - 2.0 * uv.y, 0.0, 1.0), uv);
}

fn radianceAt(pixel: vec2f) -> vec4f {
  return textureLoad(picture, vec2i(clamp(pixel, vec2f(0.0), pictureSize - 1.0)), 0);
}

@fragment
fn present(vertex: Vertex) -> @location(0) vec4f {
  // 32-bit floats cannot be filtered without an optional feature.
  let point = vertex.uv * pictureSize - 0.5;
  let base = floor(point);
  let weight = round(256.0 * (point - base)) / 256.0;
  let upper = mix(radianceAt(base), radianceAt(base + vec2f(1.0, 0.0)), weight.x);
  let lower = mix(radianceAt(base + vec2f(0.0, 1.0)), radianceAt(base + 1.0), weight.x);
  let radiance = mix(upper, lower, weight.y);
  if (isLinear != 0u) { return vec4f(clamp(tone.gain * radiance.rgb, vec3f(0.0), vec3f(6e4)), saturate(radiance.a)); }
  let colour = toScreen(radiance);
  return vec4f(colour.rgb * colour.a, colour.a);
}
