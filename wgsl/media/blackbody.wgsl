// Planck's law as the CIE 1931 observer sees it, in linear Rec. 709.
import constants::{BLACKBODY_FIRST_ROW, BLACKBODY_ROWS, BLACKBODY_ROW_SCALE};

// The colour at luminance 1, and log2 of the luminance. Both are nearly straight between rows even in 1 / √T.
var<uniform> blackbodyTable: array<vec4f, BLACKBODY_ROWS>;

fn blackbodyRow(kelvin: f32) -> vec4f {
  let place = BLACKBODY_ROW_SCALE * inverseSqrt(max(kelvin, 1.0)) - BLACKBODY_FIRST_ROW;
  let row = clamp(i32(place), 0, BLACKBODY_ROWS - 2);
  return mix(blackbodyTable[row], blackbodyTable[row + 1], place - f32(row));
}

// Their product is the radiance.
struct Glow {
  colour: vec3f,
  luminance: f32,
}

// Relative to a luminance whose log2 is `referenceStops`.
fn blackbody(kelvin: f32, referenceStops: f32) -> Glow {
  let row = blackbodyRow(kelvin);
  let stops = row.a - referenceStops;
  return Glow(max(row.rgb, vec3f(0.0)), select(0.0, exp2(min(stops, 80.0)), stops > -100.0));
}
