// Splitting toward the sun (after Buras and Mayer 2011, who aim clones of a photon at the detector).
//
// In a medium that scatters forward, most of the noise comes from the few paths that happen to head for the sun as
// they near the sunlit side. So a path there splits: a branch is aimed at the sun, and the two divide the throughput
// by the balance heuristic. Unlike guiding the path itself, this never raises a weight. The numbers are those that
// gave the least error in a given time on cloud and smoke.
import package::core::geometry::Ray;
import package::core::math::directionAround;
import package::core::sampler::{get1D, get2D};
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, isBlack};
import package::integrators::lanes::lane::lanes;
import package::integrators::path::state::Path;
import package::integrators::path::vertex::pathRouletteThreshold;
import package::integrators::roulette::russianRoulette;
import package::media::medium::OPEN_AIR;
import package::phase::schlick::{sampleSchlick, schlickPdf};
import package::surfaces::interaction::{Interaction, PHASE_FUNCTION, evaluateScattering};

const MOST_SUSPENDED = 3u;

// A path that waits for a branch of it to end.
struct SuspendedPath {
  ray: Ray,
  beta: Spectrum,
  scatterPdf: f32,
  depth: u32,
  bounces: u32,
}

fn isBranch(path: Path) -> bool {
  @if(SPLITTING) { return path.suspendedCount > 0u; }
  @else { return false; }
}

fn suspendPath(path: ptr<function, Path>, lane: u32) {
  let suspended = SuspendedPath(path.ray, path.beta, path.scatterPdf, path.depth, path.bounces);
  lanes[lane].suspended[path.suspendedCount] = suspended;
  path.suspendedCount++;
}

fn resumePath(path: ptr<function, Path>, lane: u32) {
  path.suspendedCount--;
  let suspended = lanes[lane].suspended[path.suspendedCount];
  path.ray = suspended.ray;
  path.beta = suspended.beta;
  path.scatterPdf = suspended.scatterPdf;
  path.depth = suspended.depth;
  path.bounces = suspended.bounces;
  path.solid = OPEN_AIR;
  path.uFlight = get1D();
}

// `sqrtTransmittance` is the sun's, here and below: the spread of a shadow ray's outcome.
fn splitProbability(sqrtTransmittance: f32) -> f32 {
  return min(1.0, scene.sunMap.splitRate * sqrtTransmittance);
}

// A branch's part of the path's throughput, after roulette. The phase function gives its direction with `phasePdf`.
fn branchBeta(path: Path, direction: vec3f, phasePdf: f32, pSplit: f32, sqrtTransmittance: f32) -> Spectrum {
  let sunwardPdf = schlickPdf(scene.sunMap.lobe, dot(direction, scene.sunMap.direction));
  let balance = select(1.0, phasePdf / max(phasePdf + pSplit * sunwardPdf, 1e-30), pSplit > 0.0);
  // How much more than usual a path in this direction can be expected to gather.
  let importance = 1.0 + 15.0 * splitProbability(sqrtTransmittance) * sunwardPdf;
  return russianRoulette(path.beta * balance, pathRouletteThreshold() / importance, path.depth);
}

// For a path that has just scattered at `at`. It takes the place of the path's roulette.
fn splitTowardSun(path: ptr<function, Path>, at: Interaction, sqrtTransmittance: f32, lane: u32) {
  let maySplit = at.kind == PHASE_FUNCTION && path.solid == OPEN_AIR && path.bounces < scene.settings.maxBounces;
  let pSplit = select(0.0, splitProbability(sqrtTransmittance), maySplit && path.suspendedCount < MOST_SUSPENDED);
  let whole = *path;
  path.beta = branchBeta(whole, whole.ray.direction, whole.scatterPdf, pSplit, sqrtTransmittance);
  let u = get2D();
  if (u.x >= pSplit) { return; }

  let direction = directionAround(scene.sunMap.direction, sampleSchlick(scene.sunMap.lobe, u.x / pSplit), u.y);
  let phasePdf = evaluateScattering(at, direction).pdf;
  let beta = branchBeta(whole, direction, phasePdf, pSplit, sqrtTransmittance);
  if (isBlack(beta)) { return; }
  if (!isBlack(path.beta)) { suspendPath(path, lane); }
  path.ray.direction = direction;
  path.beta = beta;
  path.scatterPdf = phasePdf;
}
