// Marches a camera ray through the delta-Eddington medium, and can stop wherever its opacity reaches some level.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, average, maxOf};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::light_cache::similarity::{Similarity, toSimilar};
import package::media::fire::fireEmissionAt;
import package::media::majorant::{CellRay, majorantAt, mediaSpan, shapeSegmentEnd, toCellRay};
import package::media::medium::{MediumPoint, OPEN_AIR, finestVoxel, smoothMediumAt, stepInField};

const MOST_STEPS = 448;
const MOST_USUAL_STEPS = 320.0;
const FEWEST_STEPS = 24.0;
const LEAST_TRANSMITTANCE = 4e-3;
// A step that would take more of the ray's light than this is taken again, shorter.
@if(!CLASSIFIED) const MOST_STEP_OPACITY = 0.3;
@if(CLASSIFIED) const MOST_STEP_OPACITY = 0.15;
const UNTHINNED = Similarity(false, FAR);

struct March {
  // Starts where the media do, at this distance from the camera.
  ray: Ray,
  start: f32,
  end: f32,
  usualStep: f32,
  longestStep: f32,
  // Where in a step the medium is looked up.
  jitter: f32,
  steps: i32,
  // The last step, the medium in it, and the transmittance before and after it.
  step: vec2f,
  point: MediumPoint,
  before: Spectrum,
  transmittance: Spectrum,
}

// Along a whole ray.
struct MarchTotals {
  // In the similar medium, and in the true one.
  transmittance: Spectrum,
  unscattered: Spectrum,
  emitted: Spectrum,
  // The fraction of the view that scatters.
  scattering: Spectrum,
  // Nothing before this takes any light.
  front: f32,
  // From the camera, times the opacity that is gained there.
  distance: f32,
}

fn beginMarch(ray: Ray, tMax: f32, jitter: f32) -> March {
  let span = mediaSpan(ray, tMax, OPEN_AIR);
  var march: March;
  march.end = max(span.y - span.x, 0.0);
  march.start = select(0.0, span.x, march.end > 0.0);
  march.ray = Ray(pointOn(ray, march.start), ray.direction);
  march.usualStep = clamp(finestVoxel(), march.end / MOST_USUAL_STEPS, march.end / FEWEST_STEPS);
  march.longestStep = FAR;
  march.jitter = jitter;
  march.before = Spectrum(1.0);
  march.transmittance = Spectrum(1.0);
  return march;
}

fn isMarching(march: March) -> bool {
  return march.step.y < march.end && march.steps < MOST_STEPS && maxOf(march.transmittance) > LEAST_TRANSMITTANCE;
}

// Returns the true medium in the step.
fn takeStep(march: ptr<function, March>, cells: CellRay) -> MediumPoint {
  let t = march.step.y;
  @if(REPEAT || INSTANCES) { march.usualStep = stepInField(march.start + t, march.steps, march.end); }
  let segment = majorantAt(march.ray, cells, t, OPEN_AIR);
  var size = min(min(march.usualStep, march.longestStep), march.end - t);
  @if(SHAPES) { size = min(size, shapeSegmentEnd(march.ray, t) - t); }
  @if(!GRIDS) if (scene.settings.hasEmission == 0u) { size = FAR; }
  if (segment.sigmaMaj <= 0.0 || size == FAR) { size = min(segment.tMax, march.end) - t; }
  let own = smoothMediumAt(pointOn(march.ray, t + march.jitter * size));
  march.point = toSimilar(own, UNTHINNED);
  @if(GRIDS) {
    let opacity = average(march.point.sigmaT * march.transmittance) * size;
    let isTooLong = opacity > MOST_STEP_OPACITY && size > 0.1 * march.usualStep && segment.sigmaMaj > 0.0;
    march.longestStep = select(1.3 * min(march.longestStep, FAR), 0.3 * size, isTooLong);
    if (isTooLong) { size = 0.0; }
  }
  march.steps++;
  march.step = vec2f(t, t + size);
  march.before = march.transmittance;
  march.transmittance *= exp(-march.point.sigmaT * size);
  return own;
}

fn marchTotals(start: March) -> MarchTotals {
  var march = start;
  let cells = toCellRay(march.ray);
  var totals: MarchTotals;
  var trueDepth = Spectrum(0.0);
  while (isMarching(march)) {
    let own = takeStep(&march, cells);
    let size = march.step.y - march.step.x;
    let depth = march.point.sigmaT * size;
    let seen = size * select((march.before - march.transmittance) / depth, march.before, depth < Spectrum(1e-3));
    let position = pointOn(march.ray, march.step.x + march.jitter * size);
    totals.emitted += seen * (own.emission + fireEmissionAt(position, OPEN_AIR));
    totals.scattering += seen * march.point.sigmaS;
    totals.distance += (march.start + march.step.y) * average(march.before - march.transmittance);
    trueDepth += own.sigmaT * size;
    let isClear = all(march.transmittance == Spectrum(1.0)) && march.longestStep >= march.usualStep;
    if (isClear) { totals.front = march.step.y; }
    if (!isMarching(march)) { break; }
  }
  // What is left of an opaque ray must not let the sun through.
  let isOpaque = maxOf(march.transmittance) <= LEAST_TRANSMITTANCE;
  totals.transmittance = select(march.transmittance, Spectrum(0.0), isOpaque);
  totals.unscattered = min(exp(-trueDepth), totals.transmittance);
  return totals;
}

// Returns the distance at which the mean transmittance has fallen to `level`.
fn marchUntil(march: ptr<function, March>, level: f32) -> f32 {
  let cells = toCellRay(march.ray);
  while (isMarching(*march) && average(march.transmittance) > level) {
    takeStep(march, cells);
    if (!isMarching(*march) || average(march.transmittance) <= level) { break; }
  }
  let sigmaT = average(march.before * march.point.sigmaT) / average(march.before);
  return min(march.step.x + max(log(average(march.before) / level), 0.0) / max(sigmaT, 1e-20), march.step.y);
}
