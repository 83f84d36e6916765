// From radiance to screen colour.
import package::core::math::maxOf;

// Tone curves. 0 is none.
const FILMIC = 1u;
const AGX = 2u;

struct Tone {
  gain: f32,
  curve: u32,
  // Not 0 if the scene has fire, or other light that hides nothing.
  hasGlow: u32,
}

var<uniform> tone: Tone;

// Stephen Hill's fit of the ACES rendering and sRGB output transforms, scaled so that middle grey stays put.
fn filmic(radiance: vec3f) -> vec3f {
  let toAces = mat3x3f(0.59719, 0.07600, 0.02840, 0.35458, 0.90834, 0.13383, 0.04823, 0.01566, 0.83777);
  let fromAces = mat3x3f(1.60475, -0.10208, -0.00327, -0.53108, 1.10813, -0.07276, -0.07367, -0.00605, 1.07602);
  let v = toAces * min(1.5 * radiance, vec3f(1e6));
  return fromAces * ((v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081));
}

// Troy Sobotka's AgX, with the matrices in Rec. 2020 that Filament and three.js use, and Benjamin Wrensch's fit of its
// curve. That spans from 10 stops below middle grey to 6.5 above.
fn agx(radiance: vec3f) -> vec3f {
  let toWide = mat3x3f(0.6274, 0.0691, 0.0164, 0.3293, 0.9195, 0.0880, 0.0433, 0.0113, 0.8956);
  let fromWide = mat3x3f(1.6605, -0.1246, -0.0182, -0.5876, 1.1329, -0.1006, -0.0728, -0.0083, 1.1187);
  let inset = mat3x3f(0.856627, 0.137319, 0.111898, 0.095121, 0.761242, 0.076799, 0.048252, 0.101439, 0.811302);
  let outset = mat3x3f(1.127101, -0.14133, -0.14133, -0.110607, 1.157824, -0.110607, -0.016494, -0.016494, 1.251936);
  let stops = log2(inset * (toWide * clamp(radiance, vec3f(1e-10), vec3f(1e6))) / 0.18);
  let x = saturate((stops + 10.0) / 16.5);
  let curve = (((((15.5 * x - 40.14) * x + 31.96) * x - 6.868) * x + 0.4298) * x + 0.1191) * x - 0.00232;
  return fromWide * pow(max(outset * curve, vec3f(1e-10)), vec3f(2.2));
}

fn toneMap(radiance: vec3f) -> vec3f {
  let exposed = max(radiance * tone.gain, vec3f(0.0));
  if (tone.curve == AGX) { return saturate(agx(exposed)); }
  return saturate(select(exposed, filmic(exposed), tone.curve == FILMIC));
}

fn encodeSrgb(colour: vec3f) -> vec3f {
  return select(1.055 * pow(colour, vec3f(1.0 / 2.4)) - 0.055, 12.92 * colour, colour <= vec3f(0.0031308));
}

// From premultiplied radiance to sRGB with straight alpha, which cannot hold light that hides nothing. So that gets as
// much alpha as it needs.
fn toScreen(pixel: vec4f) -> vec4f {
  let onBlack = toneMap(pixel.rgb);
  if (tone.hasGlow == 0u) {
    let alpha = max(saturate(pixel.a), maxOf(onBlack));
    return vec4f(encodeSrgb(toneMap(pixel.rgb / max(alpha, 1e-6))), alpha);
  }
  // A glow has no colour of its own to find by dividing. Browsers and image viewers blend the encoded values, so it is
  // given what they show over black as `onBlack`. Rounding first makes that hold to the byte.
  let shown = unpack4x8unorm(pack4x8unorm(vec4f(encodeSrgb(onBlack), pixel.a)));
  let alpha = max(shown.a, maxOf(shown.rgb));
  return vec4f(shown.rgb / max(alpha, 1e-6), alpha);
}
