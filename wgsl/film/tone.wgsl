// From radiance to screen colour.
import package::core::math::maxOf;

struct Tone {
  gain: f32,
  filmic: u32,
}

var<uniform> tone: Tone;

// Stephen Hill's fit of the ACES rendering and sRGB output transforms, scaled so that middle grey stays put.
fn filmic(radiance: vec3f) -> vec3f {
  let toAces = mat3x3f(0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
  let fromAces = mat3x3f(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
  let v = toAces * min(1.5 * radiance, vec3f(1e6));
  return fromAces * ((v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081));
}

fn toneMap(radiance: vec3f) -> vec3f {
  let exposed = max(radiance * tone.gain, vec3f(0.0));
  return saturate(select(exposed, filmic(exposed), tone.filmic != 0u));
}

fn encodeSrgb(colour: vec3f) -> vec3f {
  return select(1.055 * pow(colour, vec3f(1.0 / 2.4)) - 0.055, 12.92 * colour, colour <= vec3f(0.0031308));
}

// From premultiplied radiance to sRGB with straight alpha.
fn toScreen(pixel: vec4f) -> vec4f {
  // Straight alpha cannot hold a glow that hides nothing, so a glow gets as much alpha as it needs.
  let alpha = max(saturate(pixel.a), maxOf(toneMap(pixel.rgb)));
  return vec4f(encodeSrgb(toneMap(pixel.rgb / max(alpha, 1e-6))), alpha);
}
