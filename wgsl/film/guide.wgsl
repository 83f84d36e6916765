// What the denoiser knows of a pixel without noise. Every field is a mean over the pixel, weighted by visibility.
import package::core::math::{luminance, maxOf};
import package::film::pixel::slotOf;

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
// rest.w     glow, other lights, air diffused light      how a body faces
struct Guide {
  // Light that reaches the camera unscattered: backdrop and emission, and the backdrop's alpha.
  unscattered: vec4f,
  // Of whatever scatters: its albedo, which for a scan is roughly lit, and the fraction of the view that it covers.
  albedo: vec4f,
  volume: vec3f,
  rest: vec4f,
}

// Fifteen half floats. Radiances and features may have any size, so each of the two groups shares an exponent.
struct PackedGuide {
  colours: vec4u,
  features: vec4u,
}

var<storage, read_write> guides: array<PackedGuide>;

const LARGEST_HALF = 65504.0;

// The biased exponent of a power of two that brings `largest` near the top of a half's range.
fn sharedExponent(largest: f32) -> u32 {
  return clamp(bitcast<u32>(largest) >> 23u, 32u, 254u) - 14u;
}

fn powerOfTwo(exponent: u32) -> f32 {
  return bitcast<f32>(exponent << 23u);
}

fn packHalves(values: vec4f) -> vec2u {
  let finite = clamp(values, vec4f(-LARGEST_HALF), vec4f(LARGEST_HALF));
  return vec2u(pack2x16float(finite.xy), pack2x16float(finite.zw));
}

fn unpackHalves(bits: vec2u) -> vec4f {
  return vec4f(unpack2x16float(bits.x), unpack2x16float(bits.y));
}

fn storeGuide(pixel: vec2u, guide: Guide) {
  let ofRadiance = sharedExponent(maxOf(abs(guide.unscattered.rgb)));
  let ofFeatures = sharedExponent(max(maxOf(max(abs(guide.volume), abs(guide.rest.xyz))), abs(guide.rest.w)));
  let unscattered = packHalves(vec4f(guide.unscattered.rgb / powerOfTwo(ofRadiance), guide.unscattered.a));
  let exponents = vec2u(0u, (ofRadiance << 16u) | (ofFeatures << 24u));
  let volume = packHalves(vec4f(guide.volume / powerOfTwo(ofFeatures), 0.0)) | exponents;
  let rest = packHalves(guide.rest / powerOfTwo(ofFeatures));
  guides[slotOf(pixel, 0u)] = PackedGuide(vec4u(unscattered, packHalves(guide.albedo)), vec4u(volume, rest));
}

fn loadGuide(pixel: vec2u) -> Guide {
  let held = guides[slotOf(pixel, 0u)];
  let ofRadiance = powerOfTwo((held.features.y >> 16u) & 0xffu);
  let ofFeatures = powerOfTwo(held.features.y >> 24u);
  return Guide(
    unpackHalves(held.colours.xy) * vec4f(vec3f(ofRadiance), 1.0),
    unpackHalves(held.colours.zw),
    unpackHalves(held.features.xy).xyz * ofFeatures,
    unpackHalves(held.features.zw) * ofFeatures,
  );
}

// Adds one more ray's guide to the mean of `count`.
fn blendGuide(pixel: vec2u, fresh: Guide, count: u32) {
  var old = fresh;
  if (count > 0u) { old = loadGuide(pixel); }
  let fraction = 1.0 / f32(count + 1u);
  storeGuide(pixel, Guide(
    mix(old.unscattered, fresh.unscattered, fraction),
    mix(old.albedo, fresh.albedo, fraction),
    mix(old.volume, fresh.volume, fraction),
    mix(old.rest, fresh.rest, fraction)
  ));
}

// Even black things count as this bright, so that their features do not vanish.
const LEAST_ALBEDO = 0.05;

fn brightnessOf(albedo: vec3f, coverage: f32) -> f32 {
  return luminance(albedo) + LEAST_ALBEDO * coverage;
}
