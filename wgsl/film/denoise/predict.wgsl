// Evaluates the fit at each pixel.
import package::core::math::luminance;
import package::film::denoise::model::{BLOCK_SIDE, Fit, Level, blockSlot, featuresOf, fits, isClear, mixFits};
import package::film::denoise::model::varianceOf;
import package::film::denoise::model::{demodulationAlbedo, onFilm, tile};
import package::film::guide::loadGuide;
import package::film::pixel::{meanOf, pixelSums};

var<uniform> level: Level;
var predicted: texture_storage_2d<rgba32float, write>;
// The film's colour less the prediction, and the variance of its luminance.
var residuals: texture_storage_2d<rgba32float, write>;

fn predictPixel(pixel: vec2i, fit: Fit) {
  let guide = loadGuide(onFilm(pixel));
  let samples = pixelSums(onFilm(pixel));
  var colour = select(meanOf(samples), guide.unscattered, samples.count == 0.0);
  var variance = 0.0;
  if (!isClear(guide)) {
    let features = featuresOf(guide);
    let albedo = demodulationAlbedo(guide);
    colour = guide.unscattered + albedo * (fit.volume * features[0] + fit.rest * features[1]);
    // Samples that all missed the light agree with each other, but their neighbours know better.
    let blockVariance = fit.variance * luminance(albedo.rgb) * luminance(albedo.rgb);
    variance = max(varianceOf(samples, guide), blockVariance * min(2.0 / sqrt(max(samples.count, 1.0)), 1.0));
    // And a few bright samples may agree by chance.
    let outlier = luminance(meanOf(samples).rgb - colour.rgb) / max(samples.count, 1.0);
    variance += 2.0 * outlier * outlier;
  }
  textureStore(predicted, pixel, colour);
  // During a drag, a pixel whose path has not ended yet shows the fit alone.
  textureStore(residuals, pixel, vec4f(meanOf(samples).rgb - colour.rgb, variance) * min(samples.count, 1.0));
}

// Between two blocks' centres, one above the other.
fn verticalMix(cell: vec2i, fraction: f32) -> Fit {
  return mixFits(fits[blockSlot(level, cell)], fits[blockSlot(level, cell + vec2i(0, 1))], fraction);
}

// An invocation takes one row of the pixels between four blocks' centres, so that it reads their fits once for several.
// To hold all four for all of those rows would take more registers than a GPU has.
@compute @workgroup_size(8, 8)
fn predict(@builtin(global_invocation_id) id: vec3u) {
  let y = i32(id.y);
  let cell = vec2i(i32(id.x), (y + BLOCK_SIDE / 2) / BLOCK_SIDE);
  if (cell.x > level.size.x || y >= tile.size.y) { return; }
  let corner = BLOCK_SIDE * cell - BLOCK_SIDE / 2;
  let down = (f32(y - corner.y) + 0.5) / f32(BLOCK_SIDE);
  let left = verticalMix(cell - 1, down);
  let right = verticalMix(cell - vec2i(0, 1), down);
  for (var x = max(corner.x, 0); x < min(corner.x + BLOCK_SIDE, tile.size.x); x++) {
    predictPixel(vec2i(x, y), mixFits(left, right, (f32(x - corner.x) + 0.5) / f32(BLOCK_SIDE)));
  }
}
