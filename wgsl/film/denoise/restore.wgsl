// Puts back what the fit missed, in a fine and a coarse band, as far as each stands out from the noise.
// The noise falls with every sample and the fit's error does not, so in the end the film comes through untouched.
import package::core::math::luminance;
import package::film::denoise::model::{onFilm, tile};
import package::film::pixel::{meanOf, pixelSums};

var picture: texture_storage_2d<rgba32float, write>;
var predicted: texture_2d<f32>;
var residuals: texture_2d<f32>;

// The fraction of white noise's power that falls in each band, and how many times that a band must hold to count.
const NOISE_FRACTIONS = vec2f(0.640625, 0.140625);
const THRESHOLDS = vec2f(3.5, 5.0);

struct Line {
  // Of the middle three of five pixels: their luminances, as they are and blurred along the line.
  sharp: vec3f,
  blurred: vec3f,
  // Of the middle one, blurred.
  colour: vec3f,
  variance: f32,
}

fn residualAt(pixel: vec2i) -> vec4f {
  return textureLoad(residuals, clamp(pixel, vec2i(0), tile.size - 1), 0);
}

fn lineAt(pixel: vec2i) -> Line {
  let a = residualAt(pixel - vec2i(2, 0));
  let b = residualAt(pixel - vec2i(1, 0));
  let c = residualAt(pixel);
  let d = residualAt(pixel + vec2i(1, 0));
  let e = residualAt(pixel + vec2i(2, 0));
  let sharp = vec3f(luminance(b.rgb), luminance(c.rgb), luminance(d.rgb));
  let blurred = blur(vec3f(luminance(a.rgb), sharp.xy), sharp, vec3f(sharp.yz, luminance(e.rgb)));
  return Line(sharp, blurred, blur(b.rgb, c.rgb, d.rgb), (b.a + c.a + d.a) / 3.0 + (a.a + e.a) / 12.0);
}

fn blur(before: vec3f, middle: vec3f, after: vec3f) -> vec3f {
  return 0.25 * (before + after) + 0.5 * middle;
}

// Of the two bands, over the middle line.
fn bandPowers(above: Line, line: Line, below: Line) -> vec2f {
  let coarse = blur(above.blurred, line.blurred, below.blurred);
  return vec2f(dot(line.sharp - coarse, line.sharp - coarse), dot(coarse, coarse)) / 3.0;
}

@compute @workgroup_size(8, 8)
fn restore(@builtin(global_invocation_id) id: vec3u) {
  if (any(vec2i(id.xy) >= tile.keptSize)) { return; }
  let pixel = tile.keptOrigin - tile.origin + vec2i(id.xy);
  let fit = textureLoad(predicted, pixel, 0);
  let own = residualAt(pixel);
  if (own.a == 0.0) {
    textureStore(picture, onFilm(pixel), vec4f(max(fit.rgb, vec3f(0.0)), saturate(fit.a)));
    return;
  }
  let a = lineAt(pixel - vec2i(0, 2));
  let b = lineAt(pixel - vec2i(0, 1));
  let c = lineAt(pixel);
  let d = lineAt(pixel + vec2i(0, 1));
  let e = lineAt(pixel + vec2i(0, 2));
  let powers = (bandPowers(a, b, c) + bandPowers(b, c, d) + bandPowers(c, d, e)) / 3.0;
  let variance = ((b.variance + c.variance + d.variance) / 3.0 + (a.variance + e.variance) / 12.0) * (36.0 / 49.0);
  let gains = saturate(1.0 - THRESHOLDS * NOISE_FRACTIONS * variance / max(powers, vec2f(1e-30)));
  // The fine band alone would draw a dark ring around a bright speck.
  let either = max(gains.x, gains.y);
  let coarse = blur(b.colour, c.colour, d.colour);
  let colour = fit.rgb + gains.x * (own.rgb - coarse) + either * coarse;
  let alpha = mix(fit.a, meanOf(pixelSums(onFilm(pixel))).a, either);
  textureStore(picture, onFilm(pixel), vec4f(max(colour, vec3f(0.0)), saturate(alpha)));
}
