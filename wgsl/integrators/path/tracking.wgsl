// Steps a flight from one tentative collision to the next; flight.wgsl says what they do. This is the inner loop.
import constants::STEPS_PER_ROUND;
import package::core::geometry::pointOn;
import package::core::math::{meanTransmittance, sampleExponential};
import package::core::random::{hash, toUnit};
import package::core::sampler::{get1D, getStratifiedBits, samplerState};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::integrators::path::fire_samples::{fireSampleRate, isFireSampleDue, nextFireSample, passFire};
import package::integrators::path::fire_samples::takeFireSample;
import package::integrators::path::flight::{CROSSED, Flight, TRACKING, TRANSMITTED, airWeightAlong, collide};
import package::integrators::path::flight::transmittedBeta;
import package::light_cache::fluence::fluence;
import package::light_cache::similarity::{Similarity, similarMajorant, toSimilar};
import package::media::majorant::{CellRay, MajorantSegment, majorantAt, toCellRay};
import package::media::medium::{mediumAt, untintedMediumAt};
import package::surfaces::intersect::{NOTHING, intersectIsosurfaces};

// One costs as much as several steps, and all lanes wait for it.
const FIRE_SAMPLES_PER_ROUND = 2u;

// For benchmarks.
var<private> lookupCount: u32;
var<private> stepCount: u32;

// That of the media themselves. Fire has samples of its own.
fn gathersEmission(flight: Flight) -> bool {
  @if(EMISSION) { return flight.scatterPdf >= 0.0 && scene.settings.hasOwnEmission != 0u; }
  @else { return false; }
}

// Voxels that emit have a majorant, however small.
fn mayEmit(segment: MajorantSegment) -> bool {
  @if(SHAPES || SOLIDS) { return true; }
  @else { return segment.sigmaMaj > 0.0; }
}

// Whether the flight gets through what is left of its segment, with no need to look at it.
fn passesSegment(flight: Flight, depthToCollision: f32) -> bool {
  let rest = flight.segment.tMax - flight.t;
  @if(FIRE) if (flight.fire.phase < flight.fire.rate * rest) { return false; }
  @if(ISOSURFACES) { return rest <= 0.0; }
  @else {
    let isFree = depthToCollision >= flight.segment.sigmaMaj * rest;
    return select(isFree, rest <= 0.0, gathersEmission(flight));
  }
}

@if(LIGHT_CACHE)
fn similarityOf(flight: Flight) -> Similarity {
  return Similarity(flight.isIsotropic != 0u, fluence.mostSigmaT);
}

fn beginSegment(flight: ptr<function, Flight>, cells: CellRay) {
  @if(FIRE) { passFire(flight, flight.segment.tMax); }
  flight.t = flight.segment.tMax;
  var segment = majorantAt(flight.ray, cells, flight.t, flight.solid);
  segment.tMax = min(segment.tMax, flight.tMax);
  @if(LIGHT_CACHE) { segment.sigmaMaj = similarMajorant(segment.sigmaMaj, similarityOf(*flight)); }
  // They go where the majorant is low, since one high voxel already makes for many collisions.
  segment.sigmaMaj += flight.extraCollisions * min(1.5 * segment.sigmaMaj, 1.0 / max(segment.tMax - flight.t, 1e-30));
  flight.segment = segment;
  @if(FIRE) { flight.fire.rate = fireSampleRate(*flight); }
}

// Moves to the next tentative collision or change of majorant, and returns the emission gathered on the way.
fn trackStep(flight: ptr<function, Flight>, cells: CellRay) -> Spectrum {
  // Empty space uses up no numbers, so that samples stay in step however they crossed it.
  let wasEmpty = flight.segment.sigmaMaj <= 0.0;
  let stratified = getStratifiedBits();
  var depthToCollision = sampleExponential(toUnit(stratified));
  if (passesSegment(*flight, depthToCollision) && flight.segment.tMax < flight.tMax) {
    // Collisions have no memory, so what is left of the optical depth is distributed as a new one would be.
    depthToCollision -= flight.segment.sigmaMaj * max(flight.segment.tMax - flight.t, 0.0);
    beginSegment(flight, cells);
  }
  if (wasEmpty && flight.segment.sigmaMaj <= 0.0) { samplerState.dimension--; }
  let bits = hash(stratified);
  let tStart = flight.t;
  var tEnd = flight.segment.tMax;
  @if(FIRE) { tEnd = min(tEnd, nextFireSample(*flight)); }
  let sigmaMaj = flight.segment.sigmaMaj;
  let opticalDepth = sigmaMaj * (tEnd - tStart);
  var collides = depthToCollision < opticalDepth;
  let tNext = select(tEnd, tStart + depthToCollision / sigmaMaj, collides);
  @if(FIRE) { passFire(flight, tNext); }
  @if(FIRE) if (!collides && tEnd < flight.segment.tMax) { flight.fire.phase = 0.0; }
  flight.t = tNext;
  flight.state = select(TRACKING, TRANSMITTED, !collides && tEnd >= flight.tMax);

  // Emission is integrated over every segment, from one point that is distributed as a collision in it would be.
  var tLookup = flight.t;
  var looksUp = collides;
  if (!collides && gathersEmission(*flight) && mayEmit(flight.segment)) {
    let u = get1D();
    let fraction = select(sampleExponential(u * (1.0 - exp(-opticalDepth))) / opticalDepth, u, opticalDepth < 1e-3);
    tLookup = mix(tStart, tEnd, min(fraction, 1.0));
    looksUp = true;
  }

  @if(ISOSURFACES) {
    let hit = intersectIsosurfaces(flight.ray, vec2f(tStart, flight.t), flight.solid);
    if (hit.kind != NOTHING) {
      flight.t = hit.t;
      flight.collision.medium = hit.index;
      flight.state = CROSSED;
      collides = false;
      @if(FIRE) { flight.fire.phase = 1.0; }
      looksUp = looksUp && tLookup < hit.t;
    }
  }

  var emitted = Spectrum(0.0);
  if (looksUp) {
    @if(STATISTICS) lookupCount++;
    let position = pointOn(flight.ray, tLookup);
    @if(!LIGHT_CACHE) let point = untintedMediumAt(position, flight.solid, bits);
    @if(LIGHT_CACHE) let point = toSimilar(mediumAt(position, flight.solid, bits), similarityOf(*flight));
    if (gathersEmission(*flight)) {
      emitted = transmittedBeta(*flight) * point.emission * (tEnd - tStart) * meanTransmittance(opticalDepth);
      emitted *= airWeightAlong(*flight, tLookup);
    }
    if (collides) { collide(flight, point, toUnit(bits * 0x9e3779b9u)); }
  }
  return emitted;
}

fn takeSteps(flight: ptr<function, Flight>, cells: CellRay, count: u32) -> Spectrum {
  var emitted = Spectrum(0.0);
  // Where lanes run under a mask, leaving at the top of a loop costs one more pass through all of it. The test there
  // only shows the compiler that the loop ends, which spares the two registers of its own guard.
  for (var step = 0u; step < STEPS_PER_ROUND; step++) {
    @if(STATISTICS) stepCount++;
    emitted += trackStep(flight, cells);
    if (step + 1u >= count || flight.state != TRACKING || isFireSampleDue(*flight)) { break; }
  }
  return emitted;
}

// Takes a round's steps, and returns the emission gathered.
fn trackFlight(flight: ptr<function, Flight>) -> Spectrum {
  let cells = toCellRay(flight.ray);
  @if(!FIRE) { return takeSteps(flight, cells, scene.settings.stepsPerRound); }
  @if(FIRE) {
    var emitted = Spectrum(0.0);
    for (var turn = 0u; turn < FIRE_SAMPLES_PER_ROUND; turn++) {
      emitted += takeSteps(flight, cells, STEPS_PER_ROUND / FIRE_SAMPLES_PER_ROUND);
      if (isFireSampleDue(*flight)) { emitted += takeFireSample(flight); }
      if (turn + 1u == FIRE_SAMPLES_PER_ROUND || flight.state != TRACKING) { break; }
    }
    return emitted;
  }
}
