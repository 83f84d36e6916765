// Sums the pixels of each of the smallest blocks.
import package::core::math::{FAR, luminance};
import package::film::denoise::model::{BLOCK_SIDE, BlockSums, FEATURES, Level, blockSlot, featuresOf, isClear};
import package::film::denoise::model::varianceOf;
import package::film::denoise::model::{demodulationAlbedo, onFilm, sums, tile};
import package::film::guide::loadGuide;
import package::film::pixel::{meanOf, pixelSums};

var<uniform> level: Level;

const GLARE_WEIGHT = 20.0;
const MOST_GLARE = 40.0;

// At the rim of a lamp or the sun, the least difference between guide and film would outweigh all scattered light.
fn hasEmitterEdge(corner: vec2i) -> bool {
  var dimmest = FAR;
  var dimmestPixel = vec2u(0u);
  var brightest = 0.0;
  for (var i = 0; i < 9; i++) {
    let pixel = onFilm(clamp(corner + (vec2i(i % 3, i / 3) * (BLOCK_SIDE + 1)) / 2 - 1, vec2i(0), tile.size - 1));
    let glow = luminance(loadGuide(pixel).unscattered.rgb);
    dimmestPixel = select(dimmestPixel, pixel, glow < dimmest);
    dimmest = min(dimmest, glow);
    brightest = max(brightest, glow);
  }
  return brightest > 4.0 + 8.0 * max(dimmest, luminance(meanOf(pixelSums(dimmestPixel)).rgb));
}

@compute @workgroup_size(8, 8)
fn gather(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec2i(id.xy);
  if (any(cell >= level.size)) { return; }
  var total: BlockSums;
  let count = select(BLOCK_SIDE * BLOCK_SIDE, 0, hasEmitterEdge(BLOCK_SIDE * cell));
  for (var i = 0; i < count; i++) {
    let pixel = BLOCK_SIDE * cell + vec2i(i % BLOCK_SIDE, i / BLOCK_SIDE);
    if (any(pixel >= tile.size)) { continue; }
    let guide = loadGuide(onFilm(pixel));
    if (isClear(guide)) { continue; }
    let samples = pixelSums(onFilm(pixel));
    if (samples.count == 0.0) { continue; }
    let albedo = demodulationAlbedo(guide);
    let features = featuresOf(guide);
    // Noise grows with the fraction of the view that scatters, and as a dark albedo is divided out. Weighting by both
    // also keeps the picture's mean.
    // Bright air is noisy too, and would outweigh the dark clouds before it.
    let glare = min(GLARE_WEIGHT * features[1].w, MOST_GLARE) * f32(guide.rest.x == 0.0);
    let weight = luminance(albedo.rgb) / (guide.albedo.a + 0.02) / (1.0 + max(glare, 0.0));
    let terms = weight * mat3x4f(features[0], features[1], (meanOf(samples) - guide.unscattered) / albedo);
    for (var k = 0; k < FEATURES; k++) { total.rows[k] += features[k / 4][k % 4] * terms; }
    let brightness = luminance(albedo.rgb);
    total.noise += vec3f(weight * varianceOf(samples, guide) / (brightness * brightness), weight, 1.0);
  }
  sums[blockSlot(level, cell)] = total;
}
