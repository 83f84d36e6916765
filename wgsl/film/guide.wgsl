// What the denoiser knows of a pixel without noise. Every field is a mean over the pixel, weighted by visibility.
import package::math::luminance;

// `volume` and `rest` are features, weighted by the brightness of what scatters too. They need only vary as the
// picture does, so things that seldom meet share one:
//
//            smoke                   scan                surface        solid, besides
// volume.x   first light, direct     sky on the coat                    what it mirrors
// volume.y   all lights, diffused    1                                  facing right
// volume.z   openness to the sky     sky on the base                    facing up
// rest.x                             saturation          1
// rest.y                             facing right        direct light
// rest.z     depth                   facing the camera                  depth
// rest.w     glow, other lights      diffused light      how a body faces
struct Guide {
  // Light that reaches the camera unscattered: backdrop and emission, and the backdrop's alpha.
  unscattered: vec4f,
  // Of whatever scatters: its albedo, which for a scan is roughly lit, and the share of the view that it covers.
  albedo: vec4f,
  volume: vec3f,
  rest: vec4f,
}

@group(0) @binding(16) var<storage, read_write> guides: array<Guide>;

// Even black things count as this bright, so that their features do not vanish.
const LEAST_ALBEDO = 0.05;

fn brightnessOf(albedo: vec3f, coverage: f32) -> f32 {
  return luminance(albedo) + LEAST_ALBEDO * coverage;
}
