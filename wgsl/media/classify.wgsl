// From a value to a linear colour (rgb) and an extinction per world unit (a).
// CLASSIFY_GRADIENT: some transfer function reads the gradient's magnitude. LABELS: some volume has labels.
// COLOUR_GRIDS: some volume has a grid that multiplies its colours.
import package::core::scene::scene;
import package::media::channels::vectorAt;
import package::media::classify_labels::labelAt;
import package::media::classify_table::{alphaOf, colourOf, extinctionOf, findPiece, fractionOf, tableEntry};

const FEATURE_TEXELS = 4;

fn classify(volume: u32, value: f32, world: vec3f, gradientMagnitude: f32) -> vec4f {
  return modulate(volume, classifyByRows(volume, value), vec2f(value), world, gradientMagnitude);
}

// By the colour and opacity rows alone.
fn classifyByRows(volume: u32, value: f32) -> vec4f {
  let piece = findPiece(scene.transfers[volume].pieces, value);
  let fraction = fractionOf(piece, value);
  return vec4f(colourOf(piece, fraction), extinctionOf(volume, alphaOf(piece, fraction)));
}

// Brings in all that the rows leave out, averaged over the values between `values.x` and `values.y`.
fn modulate(volume: u32, byRows: vec4f, values: vec2f, world: vec3f, gradientMagnitude: f32) -> vec4f {
  var matter = byRows;
  @if(CLASSIFY_GRADIENT) {
    let piece = findPiece(scene.transfers[volume].gradientPieces, gradientMagnitude);
    matter.a *= alphaOf(piece, fractionOf(piece, gradientMagnitude));
    let features = scene.transfers[volume].features;
    for (var i = 0; i < features.y; i++) {
      matter = mixMatter(matter, feature(features.x + FEATURE_TEXELS * i, values, gradientMagnitude));
    }
  }
  @if(COLOUR_GRIDS) if (matter.a > 0.0) {
    matter *= vec4f(max(vectorAt(scene.transfers[volume].colourGrid, world), vec3f(0.0)), 1.0);
  }
  @if(LABELS) {
    let label = labelAt(volume, world);
    matter = vec4f(select(matter.rgb, label.colour, label.recolours), label.extinction + label.kept * matter.a);
  }
  return matter;
}

// Two kinds of matter in one place.
fn mixMatter(a: vec4f, b: vec4f) -> vec4f {
  let extinction = a.a + b.a;
  return vec4f(mix(a.rgb, b.rgb, b.a / max(extinction, 1e-30)), extinction);
}

// A shell, a boundary or a region: see `Feature` in src/optics/transfer-function.ts.
fn feature(place: i32, values: vec2f, gradientMagnitude: f32) -> vec4f {
  let spread = tableEntry(place + 3).x * gradientMagnitude;
  let ofValue = meanOfTrapezoid(tableEntry(place) + vec4f(-spread, 0.0, 0.0, spread), values);
  let matter = tableEntry(place + 2);
  return vec4f(matter.rgb, matter.a * ofValue * trapezoid(tableEntry(place + 1), gradientMagnitude));
}

fn trapezoid(corners: vec4f, x: f32) -> f32 {
  let rise = select(1.0, (x - corners.x) / max(corners.y - corners.x, 1e-30), x < corners.y);
  let fall = select(1.0, (corners.w - x) / max(corners.w - corners.z, 1e-30), x > corners.z);
  return saturate(min(rise, fall));
}

fn meanOfTrapezoid(corners: vec4f, ends: vec2f) -> f32 {
  if (ends.x == ends.y) { return trapezoid(corners, ends.x); }
  // The ends, held to the rise, the top and the fall.
  let a = clamp(vec3f(ends.x), corners.xyz, corners.yzw);
  let b = clamp(vec3f(ends.y), corners.xyz, corners.yzw);
  let middle = 0.5 * (a + b);
  return dot(b - a, vec3f(trapezoid(corners, middle.x), 1.0, trapezoid(corners, middle.z))) / (ends.y - ends.x);
}
