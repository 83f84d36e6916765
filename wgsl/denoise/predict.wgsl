// Evaluates the fit at each pixel.
import package::denoise::model::{BLOCK_SIDE, Fit, Level, blockSlot, fits, mixFits, onFilm, tile};
import package::denoise::model::{featuresOf, isClear, noiseOf, tintOf};
import package::film::guide::loadGuide;
import package::film::pixel::{meanOf, pixelSums};
import package::math::luminance;

@group(0) @binding(0) var<uniform> level: Level;
@group(0) @binding(3) var predicted: texture_storage_2d<rgba32float, write>;
// The film's colour less the prediction, and the variance of its luminance.
@group(0) @binding(4) var residuals: texture_storage_2d<rgba32float, write>;

fn predictPixel(pixel: vec2i, fit: Fit) {
  let guide = loadGuide(onFilm(pixel));
  let samples = pixelSums(onFilm(pixel));
  var colour = select(meanOf(samples), guide.unscattered, samples.count == 0.0);
  var variance = 0.0;
  if (!isClear(guide)) {
    let features = featuresOf(guide);
    let tint = tintOf(guide);
    colour = guide.unscattered + tint * (fit.volume * features[0] + fit.rest * features[1]);
    // Samples that all missed the light agree with each other, but their neighbours know better.
    let nearby = fit.variance * luminance(tint.rgb) * luminance(tint.rgb);
    variance = max(noiseOf(samples, guide), nearby * min(2.0 / sqrt(max(samples.count, 1.0)), 1.0));
    // And a few bright samples may agree by chance.
    let surprise = luminance(meanOf(samples).rgb - colour.rgb) / max(samples.count, 1.0);
    variance += 2.0 * surprise * surprise;
  }
  textureStore(predicted, pixel, colour);
  // During a drag, a pixel whose path has not ended yet shows the fit alone.
  textureStore(residuals, pixel, vec4f(meanOf(samples).rgb - colour.rgb, variance) * min(samples.count, 1.0));
}

// An invocation takes the pixels between four blocks' centres, so that it reads their fits only once.
@compute @workgroup_size(8, 8)
fn predict(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec2i(id.xy);
  if (any(cell > level.size)) { return; }
  let size = tile.size;
  let upperLeft = fits[blockSlot(level, cell - 1)];
  let upperRight = fits[blockSlot(level, cell - vec2i(0, 1))];
  let lowerLeft = fits[blockSlot(level, cell - vec2i(1, 0))];
  let lowerRight = fits[blockSlot(level, cell)];
  let corner = BLOCK_SIDE * cell - BLOCK_SIDE / 2;
  for (var y = max(corner.y, 0); y < min(corner.y + BLOCK_SIDE, size.y); y++) {
    let down = (f32(y - corner.y) + 0.5) / f32(BLOCK_SIDE);
    let left = mixFits(upperLeft, lowerLeft, down);
    let right = mixFits(upperRight, lowerRight, down);
    for (var x = max(corner.x, 0); x < min(corner.x + BLOCK_SIDE, size.x); x++) {
      predictPixel(vec2i(x, y), mixFits(left, right, (f32(x - corner.x) + 0.5) / f32(BLOCK_SIDE)));
    }
  }
}
