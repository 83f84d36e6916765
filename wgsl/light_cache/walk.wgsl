// A short random walk through the similar media, which ends by reading the fluence. As in the fast path tracer, each
// round begins a flight if the last has ended, and then tracks it for a few steps.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, directionAround};
import package::core::sampler::{get1D, get2D, get3D};
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, channelPmfOf, isBlack};
import package::integrators::path::direct_light::ShadowRay;
import package::integrators::path::fire_samples::newFireSamples;
import package::integrators::path::flight::{Flight, STOPPED, TRACKING, TRANSMITTED, collisionInteraction, hasCollided};
import package::integrators::path::flight::{airWeightAtEnd, newFlight, scatteredBeta, setRouletteThreshold};
import package::integrators::path::flight::transmittedBeta;
import package::integrators::path::tracking::trackFlight;
import package::integrators::roulette::russianRoulette;
import package::light_cache::fluence::meanRadianceAt;
import package::light_cache::key_lights::isKeyLight;
import package::light_cache::similarity::remainingCosine;
import package::lights::any_light::{lightMisWeight, radianceAtHit, sampleAnyLight, shadowLength, spawnShadowRay};
import package::lights::table::NOT_A_LAMP;
import package::media::air::airTransmittance;
import package::media::medium::OPEN_AIR;
import package::phase::henyey_greenstein::{henyeyGreenstein, henyeyGreensteinCosine};
import package::phase::schlick::sampleSchlick;
import package::surfaces::find_interaction::hitInteraction;
import package::surfaces::interaction::{AIR, GLOSSY, Interaction, LAMBERTIAN, NO_INTERACTION, PHASE_FUNCTION};
import package::surfaces::interaction::{ScatterSample, followThroughput};
import package::surfaces::interaction::{ScatterValue, evaluateScattering, sampleDirection, shadingOrigin, spawnRay};
import package::surfaces::intersect::{Hit, NOTHING, intersect};
import package::surfaces::object_catcher::pastCatcher;
import package::tracking::air::sampleAirCollision;

const WALK_THRESHOLD = 0.25;
const SHADOW_THRESHOLD = 0.5;
// The first few vertices all sample a light, and later ones ever more seldom.
const LIT_VERTICES = 8.0;
const LEAST_LIGHT_PROBABILITY = 0.2;

// What a flight is for.
const TO_START = 0u;
const TO_VERTEX = 1u;
const TO_LIGHT = 2u;

struct WalkSettings {
  // Rays that leave this vertex, or a later one, are in the isotropic medium.
  firstIsotropic: u32,
  // From this vertex on, a collision ends the walk.
  firstCached: u32,
  // Not 0 if the first vertex is to get no light straight from the key lights.
  skipsKeyLights: u32,
}

struct Walk {
  ray: Ray,
  beta: Spectrum,
  scatterPdf: f32,
  // The vertices so far.
  depth: u32,
  flight: Flight,
  hit: Hit,
  purpose: u32,
  radiance: Spectrum,
  // Whether its last vertex was the point of a shadow catcher that the camera sees.
  @if(OBJECT_CATCHERS) leavesCatcher: bool,
}

// The phase function is that of the medium through which the walk came.
fn cosineAt(at: Interaction, depth: u32, settings: WalkSettings) -> f32 {
  return remainingCosine(at.medium, max(depth, 1u) > settings.firstIsotropic);
}

fn evaluateSimilar(at: Interaction, g: f32, direction: vec3f) -> ScatterValue {
  @if(NORMALS) if (at.kind != PHASE_FUNCTION) { return evaluateScattering(at, direction); }
  let phase = henyeyGreenstein(g, dot(at.incident, direction));
  return ScatterValue(Spectrum(phase), phase);
}

fn sampleSimilar(at: Interaction, g: f32) -> ScatterSample {
  let u = get2D();
  @if(NORMALS) if (at.kind != PHASE_FUNCTION) { return sampleDirection(at, vec3f(u, get1D())); }
  let cosine = henyeyGreensteinCosine(g, sampleSchlick(g, u.x));
  return ScatterSample(directionAround(at.incident, cosine, u.y), Spectrum(1.0), henyeyGreenstein(g, cosine));
}

fn sampleWalkShadow(walk: Walk, at: Interaction, g: f32, settings: WalkSettings) -> ShadowRay {
  let light = sampleAnyLight(shadingOrigin(at));
  let isInTable = light.lamp >= 0 || light.distance >= FAR;
  let maySkip = settings.skipsKeyLights != 0u && walk.depth == 0u && isInTable;
  let isSkipped = maySkip && isKeyLight(light.lamp, light.direction);
  let pTrace = clamp(LIT_VERTICES / f32(walk.depth + 1u), LEAST_LIGHT_PROBABILITY, 1.0);
  let value = evaluateSimilar(at, g, light.direction);
  let weight = select(lightMisWeight(light, value.pdf) / pTrace, 0.0, isSkipped || get1D() >= pTrace);
  let unoccluded = walk.beta * value.f * light.weight * weight;
  return ShadowRay(spawnShadowRay(at, light), shadowLength(light, at), OPEN_AIR, unoccluded);
}

// Returns the shadow ray that is to be traced before the walk goes on, if any.
fn scatterWalk(walk: ptr<function, Walk>, found: Interaction, settings: WalkSettings) -> ShadowRay {
  var at = found;
  followThroughput(&at, walk.beta);
  let isCached = at.kind != LAMBERTIAN && at.kind != AIR;
  if (at.kind == NO_INTERACTION || walk.depth >= settings.firstCached + select(2u, 0u, isCached)) {
    if (at.kind == PHASE_FUNCTION || at.kind == GLOSSY) { walk.radiance += walk.beta * meanRadianceAt(at.position); }
    walk.beta = Spectrum(0.0);
    return ShadowRay();
  }
  let g = cosineAt(at, walk.depth, settings);
  var shadow: ShadowRay;
  @if(SAMPLED_LIGHTS || EMITTERS || SAMPLED_FIRE) { shadow = sampleWalkShadow(*walk, at, g, settings); }
  let scattered = sampleSimilar(at, g);
  walk.ray = spawnRay(at, scattered.direction);
  walk.scatterPdf = scattered.pdf;
  walk.beta = russianRoulette(walk.beta * scattered.weight, WALK_THRESHOLD, 0u);
  walk.depth++;
  @if(OBJECT_CATCHERS) { walk.leavesCatcher = at.catchesShadows; }
  return shadow;
}

// At the end of a flight to a vertex.
fn findWalkVertex(walk: ptr<function, Walk>, settings: WalkSettings) -> Interaction {
  let flight = walk.flight;
  let throughAir = airWeightAtEnd(flight, walk.ray, walk.hit);
  if (hasCollided(flight)) {
    walk.beta = throughAir * scatteredBeta(flight);
    return collisionInteraction(flight);
  }
  walk.beta = select(Spectrum(0.0), throughAir * transmittedBeta(flight), flight.state == TRANSMITTED);
  @if(OBJECT_CATCHERS) if (walk.leavesCatcher) { walk.hit = pastCatcher(walk.hit, walk.ray); }
  let maySkip = settings.skipsKeyLights != 0u && walk.depth == 1u && walk.hit.kind == NOTHING;
  if (!maySkip || !isKeyLight(NOT_A_LAMP, walk.ray.direction)) {
    walk.radiance += walk.beta * radianceAtHit(walk.ray, walk.hit, walk.scatterPdf);
  }
  return hitInteraction(walk.hit, pointOn(walk.ray, walk.hit.t), walk.ray.direction, OPEN_AIR);
}

fn endShadowFlight(walk: ptr<function, Walk>) {
  walk.radiance += select(Spectrum(0.0), transmittedBeta(walk.flight), walk.flight.state == TRANSMITTED);
}

fn hasEnded(walk: Walk, shadow: ShadowRay) -> bool {
  return isBlack(walk.beta) && isBlack(shadow.unoccluded);
}

// Of the shadow ray if there is one, else of the walk itself.
fn beginWalkFlight(walk: ptr<function, Walk>, shadow: ShadowRay, settings: WalkSettings) {
  let isShadow = !isBlack(shadow.unoccluded);
  var next = ShadowRay(walk.ray, FAR, OPEN_AIR, walk.beta);
  if (isShadow) { next = shadow; }
  walk.purpose = select(select(TO_VERTEX, TO_START, walk.depth == 0u), TO_LIGHT, isShadow);
  walk.hit = intersect(next.ray, OPEN_AIR);
  @if(ATMOSPHERE) if (isShadow) {
    next.unoccluded *= airTransmittance(next.ray, next.length);
  } else {
    walk.hit = sampleAirCollision(next.ray, OPEN_AIR, walk.hit, channelPmfOf(walk.beta), get3D());
  }
  let tMax = select(min(next.length, walk.hit.t), FAR, walk.purpose == TO_START);
  let gathers = walk.purpose == TO_VERTEX && scene.settings.hasEmission != 0u;
  var flight = newFlight(next.ray, vec2f(0.0, tMax), OPEN_AIR, next.unoccluded, select(-1.0, walk.scatterPdf, gathers));
  setRouletteThreshold(&flight, select(1.0, SHADOW_THRESHOLD, isShadow), get1D());
  @if(FIRE) { flight.fire = newFireSamples(false, get1D()); }
  flight.isIsotropic = u32(walk.depth > settings.firstIsotropic);
  if (isShadow && tMax < next.length) { flight.state = STOPPED; }
  walk.flight = flight;
}

fn trackWalk(walk: ptr<function, Walk>) {
  if (walk.flight.state != TRACKING) { return; }
  var flight = walk.flight;
  walk.radiance += trackFlight(&flight);
  walk.flight = flight;
}

// In place of the flight to its start, for a walk that is to start where it is.
fn collideAtOrigin(walk: ptr<function, Walk>) {
  walk.flight.ray.origin = walk.ray.origin;
  walk.flight.state = STOPPED;
  walk.flight.weightSum = 1.0;
  walk.flight.collision.weight = 1.0;
  @if(CLASSIFIED) { walk.flight.collision.albedo = Spectrum(1.0); }
}
