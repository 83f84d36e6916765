// What a fast path does at the end of a flight: it gathers light, samples a light, and picks a new direction.
import package::core::geometry::pointOn;
import package::core::random::latticePoint;
import package::core::sampler::getBits;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::film::estimate::{Estimate, addBackdrop, addLightAtHit, beginLightSample};
import package::film::layers::{Layer, componentAfter};
import package::film::shadow_catcher::{catchShadows, isHoldout, isShadowCatcher};
import package::integrators::lanes::run::Run;
import package::integrators::path::direct_light::{ShadowRay, shadowRayTo};
import package::integrators::path::equiangular::equiangularMisWeight;
import package::integrators::path::flight::{CROSSED, TRANSMITTED, collisionInteraction, hasCollided, scatteredBeta};
import package::integrators::path::resampling::isResampling;
import package::integrators::path::shadow_roulette::shadowRoulette;
import package::integrators::path::splitting::{isBranch, splitPath};
import package::integrators::path::state::Path;
import package::integrators::path::sun_map::{SunGuide, isMappedSun, sunGuideAt};
import package::integrators::roulette::russianRoulette;
import package::lights::any_light::sampleLightAndGroup;
import package::surfaces::find_interaction::hitInteraction;
import package::surfaces::interaction::{DIELECTRIC, Interaction, NO_INTERACTION, sampleDirection, shadingOrigin};
import package::surfaces::interaction::{followThroughput, solidToward, spawnRay};
import package::surfaces::intersect::{Hit, NOTHING, SOLID};
import package::surfaces::object_catcher::pastCatcher;
import package::surfaces::subsurface::{sampleDipoleExit, usesDipole};

// Paths that are worth less than this play roulette.
fn pathRouletteThreshold() -> f32 {
  return select(0.4, 0.2, isResampling());
}

// Adds the light at the end of the ray. A resampled flight both gets there and scatters on the way.
fn addLightAtEnd(path: Path, estimate: ptr<function, Estimate>) {
  if ((path.hit.kind == NOTHING || isHoldout(path.hit)) && path.depth == 0u) {
    addBackdrop(estimate, path.beta, path.ray.direction);
  } else {
    addLightAtHit(estimate, componentAfter(path.depth, path.bounces), path.beta, path.ray, path.hit, path.scatterPdf);
  }
}

// Of kind NO_INTERACTION if the path ends here.
fn findVertex(path: ptr<function, Path>, estimate: ptr<function, Estimate>) -> Interaction {
  @if(DIPOLE) if (usesDipole(path.solid)) { return sampleDipoleExit(u32(path.solid), path.ray.origin); }
  let flight = path.flight;
  let incident = path.ray.direction;
  @if(OBJECT_CATCHERS) if (path.depth == 1u && estimate.hasMetCatcher != 0u) {
    path.hit = pastCatcher(path.hit, path.ray);
  }
  if (flight.state == TRANSMITTED) { addLightAtEnd(*path, estimate); }
  if (hasCollided(flight)) {
    path.beta = scatteredBeta(flight);
    return collisionInteraction(flight);
  }
  var hit = path.hit;
  var position = pointOn(path.ray, hit.t);
  @if(ISOSURFACES) if (flight.state == CROSSED) {
    hit = Hit(flight.t, SOLID, flight.collision.medium);
    position = pointOn(flight.ray, flight.t);
  }
  @if(HOLDOUTS) if (path.depth == 0u && isHoldout(hit)) { return Interaction(); }
  var at = hitInteraction(hit, position, incident, path.solid);
  @if(SHADOW_CATCHER) if (path.depth == 0u && isShadowCatcher(hit)) {
    at.albedo = catchShadows(estimate, path.beta, at);
    @if(OBJECT_CATCHERS) { at.catchesShadows = true; }
  }
  return at;
}

fn sampleShadowRay(path: Path, estimate: ptr<function, Estimate>, at: Interaction, depthToSun: f32) -> ShadowRay {
  let sample = sampleLightAndGroup(shadingOrigin(at));
  let light = sample.light;
  let bounces = path.bounces + u32(at.kind != DIELECTRIC);
  beginLightSample(estimate, Layer(componentAfter(path.depth + 1u, bounces), sample.group));
  var shadow = shadowRayTo(light, at, path.beta);
  @if(EQUIANGULAR) { shadow.unoccluded *= equiangularMisWeight(path, at, light); }
  @if(SHADOW_ROULETTE) if (isMappedSun(light)) {
    shadow.unoccluded = shadowRoulette(shadow.unoccluded, light, exp(-0.5 * depthToSun), path.depth);
  }
  return shadow;
}

fn sampleNextRay(path: ptr<function, Path>, at: Interaction, run: Run) {
  path.depth++;
  path.bounces += u32(at.kind != DIELECTRIC);
  // A branch must not use up the numbers of the path that waits for it.
  let key = select(run.key + path.depth * 0x9e3779b9u, getBits(), isBranch(*path));
  let u = latticePoint(key, run.sampleIndex);
  let scattered = sampleDirection(at, u.xyw);
  path.ray = spawnRay(at, scattered.direction);
  path.uFlight = u.z;
  path.beta *= scattered.weight;
  path.scatterPdf = scattered.pdf;
  path.solid = solidToward(at, scattered.direction);
}

// Returns the shadow ray that is to be traced before the path goes on, if any.
fn scatterFastPath(path: ptr<function, Path>, estimate: ptr<function, Estimate>, run: Run, lane: u32) -> ShadowRay {
  var at = findVertex(path, estimate);
  followThroughput(&at, path.beta);
  if (at.kind == NO_INTERACTION || (at.kind != DIELECTRIC && path.bounces >= scene.settings.maxBounces)) {
    path.beta = Spectrum(0.0);
    return ShadowRay();
  }
  var guide: SunGuide;
  @if(SUN_MAP) { guide = sunGuideAt(at.position); }
  var shadow: ShadowRay;
  @if(SAMPLED_LIGHTS || EMITTERS || SAMPLED_FIRE) { shadow = sampleShadowRay(*path, estimate, at, guide.depthToSun); }
  let arrived = path.beta;
  sampleNextRay(path, at, run);
  @if(SPLITTING) { splitPath(path, at, arrived, guide, lane); }
  @else { path.beta = russianRoulette(path.beta, pathRouletteThreshold(), path.depth); }
  return shadow;
}
