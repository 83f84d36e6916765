// What the denoiser knows of a pixel without noise. Every field is a mean over the pixel, weighted by visibility.
struct Guide {
  // Light that reaches the camera unscattered: backdrop and emission, and the backdrop's alpha.
  unscattered: vec4f,
  // Of whatever scatters: its albedo, and the share of the view that it covers.
  albedo: vec4f,
  // The volumes' opacity; and that times their direct light, their diffused light, and their openness to the sky.
  volume: vec4f,
  // The surfaces' share of the view, and their direct light; the depth of the volumes; their glow, or how a body
  // faces. The denoiser only needs features that vary as the picture does, so things that seldom meet may share one.
  rest: vec4f,
}

@group(0) @binding(16) var<storage, read_write> guides: array<Guide>;
