// A plain volumetric path tracer, to read first and to test the fast one against. It solves the equation of transfer,
//
//   L(x, ω) = T(d) L_d + ∫ T(t) [ emission(t) + sigmaS(t) ∫ p(ω, ω′) L(x_t, ω′) dω′ ] dt,
//
// by following one path from the camera:
//
//   1. Delta tracking picks the distance t, or lets the ray through to d, and gathers emission on the way.
//   2. At t, one light is sampled, and ratio tracking finds how much of it arrives.
//   3. The phase function picks the direction ω′, and the path goes on from 1.
//
// A GPU must not be kept busy for long, and a path in a cloud may take a million steps. So the path's state is a
// struct, and `advancePath` takes a few steps at a time.
import package::core::camera::cameraRay;
import package::core::geometry::{Ray, pointOn};
import package::core::sampler::{get2D, get3D, startPixelSample};
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, isBlack};
import package::film::estimate::{Estimate, addBackdrop, addContribution, addLightAtHit, addLightSample};
import package::film::estimate::beginLightSample;
import package::film::layers::{Layer, componentAfter};
import package::film::shadow_catcher::{catchShadows, isHoldout, isShadowCatcher};
import package::integrators::lanes::layer_sums::addDepth;
import package::integrators::lanes::run::{Run, finishSample, pixelOf};
import package::integrators::roulette::russianRoulette;
import package::lights::any_light::{lightMisWeight, sampleLightAndGroup, shadowLength, spawnShadowRay};
import package::lights::groups::groupOfVolumes;
import package::lights::table::LightSample;
import package::media::air::airTransmittance;
import package::media::medium::{OPEN_AIR, REFRACTING_SOLID};
import package::surfaces::find_interaction::{hitInteraction, mediumInteraction};
import package::surfaces::interaction::{DIELECTRIC, Interaction, NO_INTERACTION, evaluateScattering, sampleDirection};
import package::surfaces::interaction::{followThroughput, shadingOrigin, solidToward, spawnRay};
import package::surfaces::intersect::{AIR_COLLISION, NOTHING, beforeHost, intersect};
import package::surfaces::object_catcher::pastCatcher;
import package::surfaces::solids::solidAt;
import package::surfaces::subsurface::{sampleDipoleExit, usesDipole};
import package::tracking::air::{EVEN_CHANNELS, airWeight};
import package::tracking::delta::{COLLIDED, UNFINISHED, deltaTrack};
import package::tracking::free_flight::{Tracker, beginScatteredRay, beginTracking, hasLeftMedia};
import package::tracking::ratio::ratioTrack;

// A shadow ray's transmittance plays roulette below this.
const FAINT_TRANSMITTANCE = 0.05;

struct ReferencePath {
  ray: Ray,
  tracker: Tracker,
  // The throughput: what light that is found from here on is multiplied by. It is black once the path has ended.
  beta: Spectrum,
  // Of the ray's direction; 0 if no light sample could have found it.
  scatterPdf: f32,
  // Changes of direction: all of them, and those that a bounce limit counts.
  depth: u32,
  bounces: u32,
  shadow: ShadowQuery,
}

// A light sample whose transmittance is being estimated.
struct ShadowQuery {
  tracker: Tracker,
  // What it adds if nothing is in the way. It is black once there is nothing left to do.
  unoccluded: Spectrum,
  transmittance: Spectrum,
}

fn startReferencePath(run: Run) -> ReferencePath {
  startPixelSample(run.key, run.sampleIndex);
  let ray = cameraRay(pixelOf(run) + get2D(), get2D());
  var solid = OPEN_AIR;
  @if(SOLIDS) { solid = solidAt(ray.origin, REFRACTING_SOLID); }
  let end = beforeHost(intersect(ray, solid), pixelOf(run), ray);
  return ReferencePath(ray, beginScatteredRay(ray, end, solid), Spectrum(1.0), 0.0, 0u, 0u, ShadowQuery());
}

// Next-event estimation: the light that arrives straight from one sampled light and scatters along the path.
fn sampleDirectLight(light: LightSample, at: Interaction, beta: Spectrum) -> ShadowQuery {
  let value = evaluateScattering(at, light.direction);
  let solid = solidToward(at, light.direction);
  if (usesDipole(solid)) { return ShadowQuery(); }
  let ray = spawnShadowRay(at, light);
  let distance = shadowLength(light, at);
  let unoccluded = beta * value.f * light.weight * lightMisWeight(light, value.pdf);
  let throughAir = airTransmittance(ray, select(0.0, distance, solid == OPEN_AIR));
  return ShadowQuery(beginTracking(ray, distance, solid), unoccluded * throughAir, Spectrum(1.0));
}

fn traceShadow(query: ShadowQuery, estimate: ptr<function, Estimate>) -> ShadowQuery {
  var tracker = query.tracker;
  let transmittance = russianRoulette(ratioTrack(&tracker, query.transmittance), FAINT_TRANSMITTANCE, 0u);
  if (tracker.hit.kind != NOTHING || isBlack(transmittance)) { return ShadowQuery(); }
  if (!hasLeftMedia(tracker)) { return ShadowQuery(tracker, query.unoccluded, transmittance); }
  addLightSample(estimate, query.unoccluded * transmittance);
  return ShadowQuery();
}

// For a ray that has passed through the media: adds L_d, the light at its end, and returns what it has hit.
fn reachEnd(path: ReferencePath, estimate: ptr<function, Estimate>) -> Interaction {
  var hit = path.tracker.hit;
  @if(OBJECT_CATCHERS) if (path.depth == 1u && estimate.hasMetCatcher != 0u) { hit = pastCatcher(hit, path.ray); }
  if (path.depth == 0u && (hit.kind == NOTHING || isHoldout(hit))) {
    addBackdrop(estimate, path.beta, path.ray.direction);
    return Interaction();
  }
  addLightAtHit(estimate, componentAfter(path.depth, path.bounces), path.beta, path.ray, hit, path.scatterPdf);
  var at = hitInteraction(hit, pointOn(path.tracker.ray, hit.t), path.ray.direction, path.tracker.solid);
  @if(SHADOW_CATCHER) if (path.depth == 0u && isShadowCatcher(hit)) {
    at.albedo = catchShadows(estimate, path.beta, at);
    @if(OBJECT_CATCHERS) { at.catchesShadows = true; }
  }
  return at;
}

// For a camera ray, whose mean throughput delta tracking keeps at 1. The air has no depth.
fn addTrackedDepth(tracker: Tracker, hasCollided: bool, estimate: ptr<function, Estimate>) {
  let hasEnded = hasCollided || (tracker.hit.kind != NOTHING && tracker.hit.kind != AIR_COLLISION);
  if (hasEnded) { addDepth(estimate, tracker.ray, vec2f(select(tracker.hit.t, tracker.t, hasCollided), 1.0)); }
}

// Samples a light and a new direction, or ends the path.
fn scatterAt(path: ptr<function, ReferencePath>, estimate: ptr<function, Estimate>, at: Interaction) {
  let isBounce = at.kind != DIELECTRIC;
  if (at.kind == NO_INTERACTION || (isBounce && path.bounces >= scene.settings.maxBounces)) {
    path.beta = Spectrum(0.0);
    return;
  }
  path.depth++;
  path.bounces += u32(isBounce);
  let sample = sampleLightAndGroup(shadingOrigin(at));
  beginLightSample(estimate, Layer(componentAfter(path.depth, path.bounces), sample.group));
  path.shadow = sampleDirectLight(sample.light, at, path.beta);

  let scattered = sampleDirection(at, get3D());
  path.beta = russianRoulette(path.beta * scattered.weight, 1.0, path.depth);
  path.scatterPdf = scattered.pdf;
  path.ray = spawnRay(at, scattered.direction);
  let solid = solidToward(at, scattered.direction);
  path.tracker = beginScatteredRay(path.ray, intersect(path.ray, solid), solid);
}

// Follows the path for a few steps, and scatters it if it has come to an interaction.
fn traceRay(path: ptr<function, ReferencePath>, estimate: ptr<function, Estimate>) {
  var tracker = path.tracker;
  var at: Interaction;
  if (usesDipole(tracker.solid)) {
    @if(DIPOLE) { at = sampleDipoleExit(u32(tracker.solid), path.ray.origin); }
  } else {
    let tracked = deltaTrack(&tracker, path.ray.origin, path.beta);
    path.tracker = tracker;
    path.beta = tracked.beta;
    addContribution(estimate, Layer(componentAfter(path.depth, path.bounces), groupOfVolumes()), tracked.emitted);
    if (tracked.event == UNFINISHED) { return; }
    @if(LAYERS) if (path.depth == 0u) { addTrackedDepth(tracker, tracked.event == COLLIDED, estimate); }
    @if(ATMOSPHERE) {
      let hasPassed = tracked.event != COLLIDED;
      let tStart = dot(tracker.ray.origin - path.ray.origin, path.ray.direction);
      let t = tStart + select(tracker.t, tracker.hit.t, hasPassed);
      path.beta *= airWeight(path.ray, tracker.solid, t, hasPassed && tracker.hit.kind == AIR_COLLISION, EVEN_CHANNELS);
    }
    if (tracked.event == COLLIDED) {
      let position = pointOn(tracker.ray, tracker.t);
      at = mediumInteraction(tracked.point.medium, tracked.point.albedo, position, path.ray.direction, tracker.solid);
    } else {
      at = reachEnd(*path, estimate);
    }
  }
  followThroughput(&at, path.beta);
  scatterAt(path, estimate, at);
}

fn hasPathEnded(path: ReferencePath) -> bool {
  return isBlack(path.beta) && isBlack(path.shadow.unoccluded);
}

// Takes a few steps. A path that is all zeros has ended, so a lane starts with a new one.
fn advancePath(path: ptr<function, ReferencePath>, estimate: ptr<function, Estimate>, run: ptr<function, Run>) {
  if (hasPathEnded(*path)) { *path = startReferencePath(*run); }
  if (!isBlack(path.shadow.unoccluded)) { path.shadow = traceShadow(path.shadow, estimate); }
  if (isBlack(path.shadow.unoccluded) && !isBlack(path.beta)) { traceRay(path, estimate); }
  if (hasPathEnded(*path)) { finishSample(run, estimate); }
}
