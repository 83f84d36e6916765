// Splitting toward the sun (after Buras and Mayer 2011, who aim clones of a photon at the detector).
//
// In a medium that scatters forward, most of the noise comes from the few paths that happen to head for the sun as
// they near the sunlit side. So a path there splits: a branch is aimed at the sun, and the two divide the throughput
// by the balance heuristic. Unlike steering the path itself, this never raises a weight. Where guiding.wgsl finds a
// path worth more than one, it splits in the same way, with a branch that goes onward. Water droplets have a peak that
// is only a degree wide, so there half of the branches are drawn from the phase function itself, turned toward the sun.
// The numbers are those that gave the least error in a given time on cloud and smoke.
import package::core::geometry::Ray;
import package::core::math::{PI, average, directionAround, maxOf};
import package::core::sampler::{get1D, get2D};
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, isBlack, sampleChannel};
import package::integrators::lanes::lane::lanes;
import package::integrators::path::guiding::{SPLITTING_THRESHOLD, diffuseImportance, notePixelScale, pixelScale};
import package::integrators::path::state::Path;
import package::integrators::path::sun_map::SunGuide;
import package::integrators::path::vertex::pathRouletteThreshold;
import package::integrators::roulette::russianRoulette;
import package::media::medium::OPEN_AIR;
import package::phase::phase::{evaluatePhase, samplePhaseCosine};
import package::phase::schlick::{sampleSchlick, schlickPdf};
import package::surfaces::interaction::{AIR, Interaction, LAMBERTIAN, PHASE_FUNCTION, evaluateScattering};

// A path that could not split near the sun would be a firefly.
@if(GUIDING || PEAK_SPLITTING) const MOST_SUSPENDED = 8u;
@if(!GUIDING && !PEAK_SPLITTING) const MOST_SUSPENDED = 3u;
// Half of what droplets scatter stays within their peak, so the light that matters reaches deeper.
@if(PEAK_SPLITTING) const SUNLIGHT_DECAY = 0.4;
@if(!PEAK_SPLITTING) const SUNLIGHT_DECAY = 1.0;
// Of the lobe about the sun, beside the phase function's.
const SUNWARD_WIDTH = 0.6;
// What a path can be expected to gather in full sun, per unit of that lobe's density in its direction.
const PEAK_IMPORTANCE = 15.0;

// A path that waits for a branch of it to end. In this order, its fields need no padding.
struct SuspendedPath {
  origin: vec3f,
  scatterPdf: f32,
  direction: vec3f,
  depth: u32,
  beta: Spectrum,
  bounces: u32,
}

fn isBranch(path: Path) -> bool {
  @if(SPLITTING) { return path.suspendedCount > 0u; }
  @else { return false; }
}

fn suspendPath(path: ptr<function, Path>, lane: u32) {
  let ray = path.ray;
  let suspended = SuspendedPath(ray.origin, path.scatterPdf, ray.direction, path.depth, path.beta, path.bounces);
  lanes[lane].suspended[path.suspendedCount] = suspended;
  path.suspendedCount++;
}

fn resumePath(path: ptr<function, Path>, lane: u32) {
  path.suspendedCount--;
  let suspended = lanes[lane].suspended[path.suspendedCount];
  path.ray = Ray(suspended.origin, suspended.direction);
  path.beta = suspended.beta;
  path.scatterPdf = suspended.scatterPdf;
  path.depth = suspended.depth;
  path.bounces = suspended.bounces;
  path.solid = OPEN_AIR;
  path.uFlight = get1D();
}

// How the branches at a vertex are drawn, and what they are worth.
struct Split {
  // The probabilities of a branch toward the sun, and of one that goes onward as the path itself does.
  pSunward: f32,
  pOnward: f32,
  // Of a unit of throughput: in any direction, and besides for the sun's forward peak.
  diffuseImportance: f32,
  peakImportance: f32,
}

fn sunwardLobe() -> f32 {
  return 1.0 - min(SUNWARD_WIDTH * (1.0 - scene.sunMap.lobe), 0.9);
}

// Of the directions about the sun: a lobe with this k, or half that and half the medium's peak.
fn sunwardPdf(k: f32, peak: f32, cosine: f32) -> f32 {
  @if(PEAK_SPLITTING) { return 0.5 * (schlickPdf(k, cosine) + peak); }
  @else { return schlickPdf(k, cosine); }
}

fn samplePeak(u: f32) -> f32 {
  let channel = sampleChannel(Spectrum(1.0 / 3.0), get1D());
  return samplePhaseCosine(scene.sunMap.medium, channel, u);
}

fn mayBranchAt(at: Interaction) -> bool {
  // From the ground or the air, a ray that heads for the sun may find a cloud's bright rim.
  @if(PEAK_SPLITTING && NORMALS) if (at.kind == LAMBERTIAN || at.kind == AIR) { return true; }
  return at.kind == PHASE_FUNCTION;
}

fn chooseSplit(path: Path, at: Interaction, guide: SunGuide) -> Split {
  // The spread of a shadow ray's outcome, beside the pixel's brightness.
  let sunlight = sqrt(exp(-SUNLIGHT_DECAY * guide.depthToSun) * pixelScale(path));
  let peak = select(0.0, PEAK_IMPORTANCE * sunlight, scene.sunMap.splitRate > 0.0);
  var split = Split(0.0, 0.0, diffuseImportance(path, guide), peak);
  let maySplit = mayBranchAt(at) && path.solid == OPEN_AIR && path.bounces < scene.settings.maxBounces;
  if (!maySplit || path.suspendedCount == MOST_SUSPENDED) { return split; }
  // A branch that must turn far to face the sun carries little.
  let twiceAsWide = max(2.0 * scene.sunMap.lobe - 1.0, 0.0);
  let cosine = dot(at.incident, scene.sunMap.direction);
  var alignment = 4.0 * PI * schlickPdf(twiceAsWide, cosine);
  @if(PEAK_SPLITTING) { alignment += 4.0 * PI * average(evaluatePhase(scene.sunMap.medium, cosine)); }
  split.pSunward = min(1.0, scene.sunMap.splitRate * sunlight * maxOf(path.beta) * sqrt(alignment));
  @if(GUIDING) if (maxOf(path.beta) * split.diffuseImportance > SPLITTING_THRESHOLD) {
    split.pOnward = 1.0 - split.pSunward;
  }
  return split;
}

// A branch's part of the path's throughput, after roulette. The phase function gives its direction with `phasePdf`.
fn branchBeta(path: Path, at: Interaction, split: Split, direction: vec3f, phasePdf: f32) -> Spectrum {
  let cosine = dot(direction, scene.sunMap.direction);
  var peak = 0.0;
  @if(PEAK_SPLITTING) { peak = average(evaluatePhase(scene.sunMap.medium, cosine)); }
  var branchPdf = split.pSunward * sunwardPdf(sunwardLobe(), peak, cosine);
  @if(GUIDING) { branchPdf += split.pOnward * schlickPdf(scene.sunMap.lobe, dot(direction, at.incident)); }
  let misWeight = select(1.0, phasePdf / (phasePdf + branchPdf), branchPdf > 0.0);
  let importance = split.diffuseImportance + split.peakImportance * sunwardPdf(scene.sunMap.lobe, peak, cosine);
  return russianRoulette(path.beta * misWeight, pathRouletteThreshold() / importance, path.depth);
}

// For a path that has just scattered at `at`, where its throughput was `arrived`. It takes the place of its roulette.
fn splitPath(path: ptr<function, Path>, at: Interaction, arrived: Spectrum, guide: SunGuide, lane: u32) {
  notePixelScale(path, guide);
  var whole = *path;
  let split = chooseSplit(whole, at, guide);
  path.beta = branchBeta(whole, at, split, whole.ray.direction, whole.scatterPdf);
  let u = get2D();
  if (u.x >= split.pSunward + split.pOnward) { return; }

  let isSunward = u.x < split.pSunward;
  let remapped = select(u.x - split.pSunward, u.x, isSunward) / select(split.pOnward, split.pSunward, isSunward);
  var cosine = sampleSchlick(select(scene.sunMap.lobe, sunwardLobe(), isSunward), remapped);
  @if(PEAK_SPLITTING) { cosine = select(cosine, samplePeak(remapped), get1D() < 0.5 * f32(isSunward)); }
  let direction = directionAround(select(at.incident, scene.sunMap.direction, isSunward), cosine, u.y);
  let value = evaluateScattering(at, direction);
  @if(COLOURED_PHASES) { whole.beta = arrived * value.f / max(value.pdf, 1e-20); }
  let beta = branchBeta(whole, at, split, direction, value.pdf);
  if (isBlack(beta)) { return; }
  if (!isBlack(path.beta)) { suspendPath(path, lane); }
  path.ray.direction = direction;
  path.beta = beta;
  path.scatterPdf = value.pdf;
}
