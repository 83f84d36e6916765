// Fits each cell by ridge regression, toward the fit of the larger cells, which is bound as source.wgsl reads it.
import package::light_cache::cells::{Cells, cellIndex};
import package::light_cache::records::{SourceSums, sourceSums};
import package::light_cache::source::{SourceFit, lightWeights, sourceFitAt};

struct Solving {
  cells: Cells,
  hasCoarser: u32,
}

var<uniform> solving: Solving;
var newLightWeights: texture_storage_3d<rgba16float, write>;
var newDirectionWeights: texture_storage_3d<rgba16float, write>;

// How many walks the larger cells' fit counts for: in the mean, in the weights of each kind of feature, in the colour.
const MEAN_PRIOR = 3.0;
const LIGHT_PRIOR = 10.0;
const DIRECTION_PRIOR = 40.0;
const COLOUR_PRIOR = 6.0;
// In a large cell, the direction also stands for the side of the cloud that a point is on, which a small one knows.
const INHERITED_DIRECTION = 0.6;
// Features are often nearly alike, and this fraction of the walks' weight keeps the equations well conditioned.
const LEAST_RIDGE = 1e-3;
const MOST_GAIN = 4.0;
const LARGEST_HALF = 65504.0;

fn entry(row: mat2x4f, k: i32) -> f32 {
  return select(row[0], row[1], k >= 3)[k % 3];
}

// The sum of the radiance that a row weights, by this fit.
fn predict(row: mat2x4f, fit: SourceFit) -> f32 {
  return dot(row[0].xyz, fit.light.xyz) + dot(row[1].xyz, fit.direction.xyz);
}

// Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix.
fn solveEquations(equations: SourceSums) -> mat2x3f {
  var rows = equations;
  for (var k = 0; k < 6; k++) {
    let pivot = rows[k] * (1.0 / max(entry(rows[k], k), 1e-30));
    for (var other = 0; other < 6; other++) { rows[other] -= entry(rows[other], k) * pivot; }
    rows[k] = pivot;
  }
  return mat2x3f(rows[0][0].w, rows[1][0].w, rows[2][0].w, rows[3][0].w, rows[4][0].w, rows[5][0].w);
}

// `trust` scales the priors.
fn refit(sums: SourceSums, prior: SourceFit, trust: f32) -> SourceFit {
  let first = sums[0];
  let weightSum = first[0].x;
  let walkWeight = trust * sums[2][1].w / weightSum;
  let predicted = max(predict(first, prior), 0.0);
  let meanRidge = MEAN_PRIOR * walkWeight / weightSum;
  // The larger cells' pattern, at this one's brightness.
  let gain = min((first[0].w + meanRidge * predicted) / max((1.0 + meanRidge) * predicted, 1e-20), MOST_GAIN);
  let start = SourceFit(gain * prior.light, gain * prior.direction);

  // The equations for the change from there. One ridge holds the mean, and one each feature's weight.
  var rows = sums;
  for (var k = 0; k < 6; k++) {
    let row = rows[k];
    let ofMean = meanRidge * entry(first, k) / weightSum;
    let spread = select(LIGHT_PRIOR * (entry(row, k) / weightSum + 0.01), DIRECTION_PRIOR / 3.0, k >= 3);
    let own = vec4f(select((walkWeight + LEAST_RIDGE * weightSum) * spread, 0.0, k == 0));
    rows[k] = row + ofMean * first;
    rows[k][0] += select(vec4f(0.0), own, vec4i(0, 1, 2, -1) == vec4i(k));
    rows[k][1] += select(vec4f(0.0), own, vec4i(3, 4, 5, -1) == vec4i(k));
    rows[k][0].w = row[0].w - predict(row, start) + ofMean * (predicted - predict(first, start));
  }
  let change = solveEquations(rows);
  let priorLight = COLOUR_PRIOR * walkWeight * predicted / weightSum + 1e-20;
  let priorColour = vec2f(prior.light.w, prior.direction.w);
  let colour = (vec2f(first[1].w, sums[1][1].w) + priorLight * priorColour) / (first[0].w + priorLight);
  return SourceFit(vec4f(start.light.xyz + change[0], colour.x), vec4f(start.direction.xyz + change[1], colour.y));
}

@compute @workgroup_size(4, 4, 4)
fn solve(@builtin(global_invocation_id) id: vec3u) {
  if (any(id >= solving.cells.size)) { return; }
  let hasCoarser = solving.hasCoarser != 0u;
  var fit = SourceFit(vec4f(0.0, 0.0, 0.0, 1.0), vec4f(0.0, 0.0, 0.0, 1.0));
  if (hasCoarser) {
    fit = sourceFitAt((vec3f(id) + 0.5) / vec3f(2u * textureDimensions(lightWeights)));
    fit.direction *= vec4f(vec3f(INHERITED_DIRECTION), 1.0);
  }
  let cell = cellIndex(solving.cells, id);
  if (sourceSums[cell][0][0].x > 1e-12) { fit = refit(sourceSums[cell], fit, select(0.01, 1.0, hasCoarser)); }
  let largest = vec4f(LARGEST_HALF);
  textureStore(newLightWeights, id, clamp(fit.light, -largest, largest));
  textureStore(newDirectionWeights, id, clamp(fit.direction, -largest, largest));
}
