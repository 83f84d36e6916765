// Puts back what the fit missed, in a fine and a coarse band, as far as each stands out from the noise.
// The noise falls with every sample and the fit's error does not, so in the end the film comes through untouched.
import package::core::math::{FAR, luminance, maxOf};
import package::film::denoise::model::{onFilm, tile};
import package::film::pixel::{meanOf, pixelSums};

var picture: texture_storage_2d<rgba32float, write>;
var predicted: texture_2d<f32>;
var residuals: texture_2d<f32>;

// The fraction of white noise's power that falls in each band, and how many times that a band must hold to count.
const NOISE_FRACTIONS = vec2f(0.640625, 0.140625);
const THRESHOLDS = vec2f(3.5, 5.0);
const SPECK_THRESHOLD = 9.0;
// A variance from this many samples is so uncertain that the thresholds are doubled.
const UNCERTAIN_SAMPLES = 8.0;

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

// Of the two bands, summed over the middle line, and then the fine band's greatest.
fn bandPowers(above: Line, line: Line, below: Line) -> vec3f {
  let coarse = blur(above.blurred, line.blurred, below.blurred);
  let fine = line.sharp - coarse;
  return vec3f(dot(fine, fine), dot(coarse, coarse), maxOf(fine * fine));
}

// The mean over three lines. One pixel alone is more likely a speck of noise than a detail, and counts for little.
fn meanPowers(a: vec3f, b: vec3f, c: vec3f) -> vec2f {
  return ((a + b + c).xy - vec2f(0.8 * max(a.z, max(b.z, c.z)), 0.0)) / vec2f(7.0, 9.0);
}

// A guide's ray may slip through a gap that the pixel as a whole does not see. So a prediction that is brighter or
// darker than all its neighbours is brought into their range, unless the film bears it out.
fn despeckle(pixel: vec2i, fit: vec3f, residual: vec4f) -> vec3f {
  var range = vec2f(FAR, -FAR);
  for (var i = 0; i < 8; i++) {
    let place = i + i / 4;
    let neighbour = clamp(pixel + vec2i(place % 3, place / 3) - 1, vec2i(0), tile.size - 1);
    let brightness = luminance(textureLoad(predicted, neighbour, 0).rgb);
    range = vec2f(min(range.x, brightness), max(range.y, brightness));
  }
  let excess = luminance(fit) - clamp(luminance(fit), range.x, range.y);
  let seen = excess + luminance(residual.rgb);
  let belief = saturate(1.0 - SPECK_THRESHOLD * residual.a / max(seen * seen, 1e-30));
  return fit * (1.0 - (1.0 - belief) * clamp(excess / max(luminance(fit), 1e-30), -1.0, 1.0));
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
  let powers = meanPowers(bandPowers(a, b, c), bandPowers(b, c, d), bandPowers(c, d, e));
  let variance = ((b.variance + c.variance + d.variance) / 3.0 + (a.variance + e.variance) / 12.0) * (36.0 / 49.0);
  let samples = pixelSums(onFilm(pixel));
  let thresholds = THRESHOLDS * (1.0 + UNCERTAIN_SAMPLES / max(samples.count, 4.0));
  let gains = saturate(1.0 - thresholds * NOISE_FRACTIONS * variance / max(powers, vec2f(1e-30)));
  // The fine band alone would draw a dark ring around a bright speck.
  let either = max(gains.x, gains.y);
  let coarse = blur(b.colour, c.colour, d.colour);
  let colour = mix(despeckle(pixel, fit.rgb, own), fit.rgb, gains.x) + gains.x * (own.rgb - coarse) + either * coarse;
  let alpha = mix(fit.a, meanOf(samples).a, either);
  textureStore(picture, onFilm(pixel), vec4f(max(colour, vec3f(0.0)), saturate(alpha)));
}
