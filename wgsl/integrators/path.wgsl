// The fast path tracer. It gives the picture that reference.wgsl gives, with less noise in the same time.
//
// All lanes run the same two steps in each round, whatever they are doing: a lane whose flight has ended begins its
// next one, which may be a shadow ray, the path's own ray or a new sample's; and then all flights are tracked together.
// Each way to lower variance has a file in path/.
import package::core::camera::{cameraRay, lensPoint};
import package::core::geometry::overlap;
import package::core::math::{FAR, average};
import package::core::random::{hash, latticePoint};
import package::core::sampler::{FLIGHT_BLOCK, SHADOW_BLOCK, get1D, get3D, skipToNext, skipToNextVertex};
import package::core::sampler::startPixelSample;
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, channelPmfOf, isBlack};
import package::film::estimate::{Estimate, addContribution, addLightSample};
import package::film::layers::{Layer, componentAfter};
import package::integrators::lanes::layer_sums::addDepth;
import package::integrators::lanes::run::{Run, cameraSpanOf, finishSample, isRunning, pixelOf};
import package::integrators::path::direct_light::ShadowRay;
import package::integrators::path::equiangular::{EQUIANGULAR_SAMPLE, passEquiangularSample, placeEquiangularSample};
import package::integrators::path::fire_samples::newFireSamples;
import package::integrators::path::flight::{CROSSED, Flight, IDLE, STOPPED, TRACKING, TRANSMITTED, newFlight};
import package::integrators::path::flight::{airWeightAtEnd, setRouletteThreshold, transmittedBeta};
import package::integrators::path::resampling::setUpResampling;
import package::integrators::path::splitting::{isBranch, resumePath};
import package::integrators::path::state::Path;
import package::integrators::path::tracking::trackFlight;
import package::integrators::path::vertex::scatterFastPath;
import package::lights::groups::groupOfVolumes;
import package::media::air::airTransmittance;
import package::media::medium::{OPEN_AIR, REFRACTING_SOLID};
import package::surfaces::intersect::{AIR_COLLISION, NOTHING, beforeHost, intersect};
import package::surfaces::solids::solidAt;
import package::surfaces::subsurface::usesDipole;
import package::tracking::air::sampleAirCollision;

// The first shadow ray brings most of a pixel's light, so it gets this many more tentative collisions in each segment.
const FIRST_SHADOW_EXTRA_COLLISIONS = 3.0;

fn startFastPath(run: Run) -> Path {
  startPixelSample(hash(~run.key), run.sampleIndex);
  let u = latticePoint(run.key, run.sampleIndex);
  var path: Path;
  path.ray = cameraRay(pixelOf(run) + u.zw, lensPoint(run.key, run.sampleIndex));
  path.uFlight = u.x;
  @if(FIRE) { path.uFire = u.y; }
  path.beta = Spectrum(1.0);
  path.solid = OPEN_AIR;
  @if(SOLIDS) { path.solid = solidAt(path.ray.origin, REFRACTING_SOLID); }
  return path;
}

fn isFirstShadow(path: Path) -> bool {
  return path.isShadow != 0u && path.depth <= 1u;
}

// For a camera ray's flight that has ended, in the media or on something. The air has no depth.
fn addFlightDepth(path: Path, estimate: ptr<function, Estimate>) {
  let flight = path.flight;
  let isThing = all(vec3u(path.hit.kind) != vec3u(NOTHING, AIR_COLLISION, EQUIANGULAR_SAMPLE));
  let hasHit = flight.state == TRANSMITTED && isThing;
  let t = select(flight.t, path.hit.t - dot(flight.ray.origin - path.ray.origin, path.ray.direction), hasHit);
  let left = select(0.0, average(transmittedBeta(flight)), hasHit || flight.state == CROSSED);
  addDepth(estimate, flight.ray, flight.depthSums + left * vec2f(t, 1.0));
}

// Returns the shadow ray that is to be traced next, if any.
fn endFlight(path: ptr<function, Path>, estimate: ptr<function, Estimate>, run: Run, lane: u32) -> ShadowRay {
  let transmitted = transmittedBeta(path.flight);
  if (path.isShadow != 0u) {
    addLightSample(estimate, select(Spectrum(0.0), transmitted, path.flight.state == TRANSMITTED));
    return ShadowRay();
  }
  @if(LAYERS) if (path.depth == 0u) { addFlightDepth(*path, estimate); }
  let throughAir = airWeightAtEnd(path.flight, path.ray, path.hit);
  path.beta = transmitted * throughAir;
  path.flight.collision.scattered *= throughAir;
  skipToNextVertex();
  @if(EQUIANGULAR) if (path.flight.state == TRANSMITTED && path.hit.kind == EQUIANGULAR_SAMPLE) {
    return passEquiangularSample(path, estimate);
  }
  return scatterFastPath(path, estimate, run, lane);
}

// Chooses between delta and ratio tracking for the path's new flight.
fn chooseEstimator(flight: ptr<function, Flight>, path: Path, u: f32) {
  // A flight that may not scatter again is only after a transmittance, as a shadow ray is.
  let mayScatter = path.isShadow == 0u && path.bounces < scene.settings.maxBounces;
  var threshold = select(scene.settings.shadowThreshold, 1.0, mayScatter);
  let tracksRatios = threshold < 1.0;
  @if(RESAMPLING) { threshold = setUpResampling(flight, path, mayScatter, threshold); }
  setRouletteThreshold(flight, threshold, u);
  if (isFirstShadow(path) && tracksRatios) { flight.extraCollisions = FIRST_SHADOW_EXTRA_COLLISIONS; }
}

// Of the shadow ray if there is one, else of the path itself.
fn beginFlight(path: ptr<function, Path>, shadow: ShadowRay, isCameraRay: bool, run: Run) {
  let isShadow = !isBlack(shadow.unoccluded);
  path.isShadow = u32(isShadow);
  var next = ShadowRay(path.ray, FAR, path.solid, path.beta);
  var u = path.uFlight;
  skipToNext(select(FLIGHT_BLOCK, SHADOW_BLOCK, isShadow));
  if (isShadow) {
    next = shadow;
    u = get1D();
  }
  path.hit = intersect(next.ray, next.solid);
  @if(HOST_DEPTH) if (isCameraRay) { path.hit = beforeHost(path.hit, pixelOf(run), next.ray); }
  @if(EQUIANGULAR) if (isCameraRay) { placeEquiangularSample(path, run); }
  @if(ATMOSPHERE) if (!isShadow) {
    path.hit = sampleAirCollision(next.ray, next.solid, path.hit, channelPmfOf(path.beta), get3D());
  } else if (next.solid == OPEN_AIR) {
    next.unoccluded *= airTransmittance(next.ray, next.length);
  }
  let tMax = min(next.length, path.hit.t);
  let limits = select(vec2f(0.0, tMax), overlap(vec2f(0.0, tMax), cameraSpanOf(run)), isCameraRay);
  let gathers = !isShadow && scene.settings.hasEmission != 0u;
  var flight = newFlight(next.ray, limits, next.solid, next.unoccluded, select(-1.0, path.scatterPdf, gathers));
  @if(FIRE) { flight.fire = newFireSamples(path.depth == 0u, select(get1D(), path.uFire, isCameraRay)); }
  chooseEstimator(&flight, *path, u);
  @if(SURFACES || SOLIDS || AREA_LIGHTS) {
    if ((isShadow && tMax < next.length) || usesDipole(next.solid)) { flight.state = STOPPED; }
  }
  path.flight = flight;
}

// Begins the next flight: of this path, of one that was suspended, or of the next sample.
fn changeFlight(path: ptr<function, Path>, estimate: ptr<function, Estimate>, run: ptr<function, Run>, lane: u32) {
  let wasIdle = path.flight.state == IDLE;
  var shadow: ShadowRay;
  if (!wasIdle) { shadow = endFlight(path, estimate, *run, lane); }
  @if(SPLITTING) if (isBlack(path.beta) && isBranch(*path)) { resumePath(path, lane); }
  let isNew = wasIdle || (isBlack(path.beta) && isBlack(shadow.unoccluded));
  if (isNew) {
    if (!wasIdle) { finishSample(run, estimate); }
    *path = startFastPath(*run);
  }
  beginFlight(path, shadow, isNew, *run);
  if (!isRunning(*run)) { path.flight.state = IDLE; }
}

// Takes a few steps. A path that is all zeros is idle.
fn advanceFastPath(path: ptr<function, Path>, estimate: ptr<function, Estimate>, run: ptr<function, Run>, lane: u32) {
  if (path.flight.state != TRACKING) { changeFlight(path, estimate, run, lane); }
  if (path.flight.state == TRACKING) {
    var flight = path.flight;
    addContribution(estimate, Layer(componentAfter(path.depth, path.bounces), groupOfVolumes()), trackFlight(&flight));
    path.flight = flight;
  }
}
