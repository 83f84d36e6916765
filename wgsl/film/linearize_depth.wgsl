// Turns another renderer's depth buffer into the distances of core/host_depth.wgsl, at the film's size.
import package::core::math::FAR;

// A depth texture is read as floats, which every feature level allows.
@if(!MULTISAMPLED) var depthBuffer: texture_2d<f32>;
@if(MULTISAMPLED) var depthBuffer: texture_multisampled_2d<f32>;

struct Unprojection {
  // The distance is (x + y × depth) / (z + w × depth).
  coefficients: vec4f,
  // Texels of the depth buffer for each pixel of the film.
  stretch: vec2f,
}

var<uniform> unprojection: Unprojection;

@vertex
fn fullScreenTriangle(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(2.0 * vec2f(vec2u(index << 1u, index) & vec2u(2u)) - 1.0, 0.0, 1.0);
}

@fragment
fn linearizeDepth(@builtin(position) pixel: vec4f) -> @location(0) vec4f {
  let depth = textureLoad(depthBuffer, vec2i(pixel.xy * unprojection.stretch), 0).x;
  let fraction = unprojection.coefficients.xz + depth * unprojection.coefficients.yw;
  // The far plane may be at infinity.
  let isFinite = fraction.x * fraction.y >= 0.0 && abs(fraction.x) < FAR * abs(fraction.y);
  return vec4f(select(FAR, fraction.x / fraction.y, isFinite));
}
