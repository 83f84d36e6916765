// Fits each block and its neighbours by ridge regression, toward the fit of the larger blocks.
import package::core::math::luminance;
import package::film::denoise::model::{BlockSums, FEATURES, Fit, Level, blockSlot, fits, mixFits, sums};

var<uniform> level: Level;
// Its side is 0 if there is none.
var<uniform> coarser: Level;

// How far, as a fraction of the brightness, the mean and each feature's part are expected to deviate from the larger
// fit, or from nothing for the largest.
const PRIOR_DEVIATION = vec2f(0.09, 0.15);
const COARSEST_DEVIATION = vec2f(100.0, 0.6);
// A feature's weight may also change by this fraction of itself.
const RELATIVE_DEVIATION = 0.5;
// On a surface, hue varies less than brightness does, and the eye forgives its noise less. This is the ratio of their
// variances. In a cloud, sun and shade have different hues.
const HUE_RIGIDITY = 40.0;
const AIR_ROUGHNESS = 0.1;
const INHERITED_VARIANCE = 0.6;
// Features are often nearly alike, and 32-bit floats cannot tell them apart beyond this.
const MIN_RIDGE = vec2f(1e-6, 1e-4);
const MAX_RIDGE = 1e3;

fn entry(row: mat3x4f, k: i32) -> f32 {
  return row[k / 4][k % 4];
}

// Between two blocks' centres, one above the other.
fn verticalMix(cell: vec2i, fraction: f32) -> Fit {
  return mixFits(fits[blockSlot(coarser, cell)], fits[blockSlot(coarser, cell + vec2i(0, 1))], fraction);
}

// Clear air has no features of a volume or a surface, and is far smoother than they are.
fn roughnessOf(first: mat3x4f) -> f32 {
  let ofMatter = dot(abs(first[0].zw), vec2f(1.0)) + abs(first[1].x);
  return mix(AIR_ROUGHNESS, 1.0, saturate(10.0 * ofMatter / max(first[0].x, 1e-12)));
}

// Keeps a change's luminance, and this fraction of its difference from `hue`, whose luminance is 1.
fn towardHue(change: vec4f, hue: vec3f, kept: f32) -> vec4f {
  return vec4f(mix(luminance(change.rgb) * hue, change.rgb, kept), change.a);
}

@compute @workgroup_size(8, 8)
fn solve(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec2i(id.xy);
  if (any(cell >= level.size)) { return; }
  var window: BlockSums;
  for (var i = 0; i < 9; i++) {
    let offset = vec2i(i % 3, i / 3) - 1;
    let weight = exp2(-f32(dot(offset, offset)));
    let neighbour = blockSlot(level, cell + offset);
    for (var k = 0; k < FEATURES; k++) { window.rows[k] += weight * sums[neighbour].rows[k]; }
    window.noise += weight * sums[neighbour].noise;
  }
  var fit: Fit;
  if (coarser.side > 0) {
    let place = 0.5 * vec2f(cell) - 0.25;
    let corner = vec2i(floor(place));
    let fraction = fract(place);
    fit = mixFits(verticalMix(corner, fraction.y), verticalMix(corner + vec2i(1, 0), fraction.y), fraction.x);
  }
  let slot = blockSlot(level, cell);
  if (window.noise.z == 0.0) {
    fits[slot] = fit;
    return;
  }
  // Rare bright samples make some small blocks seem far quieter than they are.
  fit.variance = max(window.noise.x / window.noise.y, INHERITED_VARIANCE * fit.variance);

  let first = window.rows[0];
  let coverage = max(first[0].x, 1e-12);
  let brightness = luminance(first[2].rgb);
  let deviation = select(COARSEST_DEVIATION, PRIOR_DEVIATION * roughnessOf(first), coarser.side > 0);
  let priorVariance = deviation * deviation * brightness * (brightness / coverage) + 1e-20;
  let noise = fit.variance * (window.noise.y / window.noise.z);
  let meanRidge = clamp(noise / priorVariance.x, MIN_RIDGE.x, MAX_RIDGE);

  let expected = max((fit.volume * first[0] + fit.rest * first[1]).rgb, vec3f(1e-20));
  let hue = expected / luminance(expected);
  let rigidity = mix(1.0, HUE_RIGIDITY, smoothstep(0.3, 0.8, first[1].x / coverage));
  let keptHue = select(1.0, (1.0 + meanRidge) / (1.0 + rigidity * meanRidge), coarser.side > 0);

  // The equations for the change from the larger fit. One ridge holds the mean, and the other each feature's part.
  var rows = window.rows;
  for (var k = 0; k < FEATURES; k++) {
    let row = rows[k];
    let ofMean = meanRidge * entry(first, k) / coverage;
    let weightDeviation = RELATIVE_DEVIATION * luminance(select(fit.volume[k % 4], fit.rest[k % 4], k >= 4).rgb);
    let partVariance = priorVariance.y + weightDeviation * weightDeviation * entry(row, k);
    let ridge = clamp(noise / partVariance, MIN_RIDGE.y, MAX_RIDGE);
    let own = select(ridge, MIN_RIDGE.x, k == 0) * entry(row, k) + 1e-12;
    rows[k] = mat3x4f(
      row[0] + ofMean * first[0] + select(vec4f(0.0), vec4f(own), vec4i(0, 1, 2, 3) == vec4i(k)),
      row[1] + ofMean * first[1] + select(vec4f(0.0), vec4f(own), vec4i(4, 5, 6, 7) == vec4i(k)),
      towardHue(row[2] - fit.volume * row[0] - fit.rest * row[1], hue, keptHue)
    );
  }
  // Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix.
  for (var k = 0; k < FEATURES; k++) {
    let pivot = rows[k] * select(0.0, 1.0 / entry(rows[k], k), entry(rows[k], k) > 0.0);
    for (var other = 0; other < FEATURES; other++) { rows[other] -= entry(rows[other], k) * pivot; }
    rows[k] = pivot;
  }
  fit.volume += mat4x4f(rows[0][2], rows[1][2], rows[2][2], rows[3][2]);
  fit.rest += mat4x4f(rows[4][2], rows[5][2], rows[6][2], rows[7][2]);
  fits[slot] = fit;
}
