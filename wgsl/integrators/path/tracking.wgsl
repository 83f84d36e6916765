// Steps a flight from one tentative collision to the next; flight.wgsl says what they do. This is the inner loop.
import constants::STEPS_PER_ROUND;
import package::core::geometry::pointOn;
import package::core::math::sampleExponential;
import package::core::random::{hash, toUnit};
import package::core::sampler::{SEGMENT_BLOCK, get1D, getStratifiedBits, samplerState, skipToNext};
import package::core::spectrum::Spectrum;
import package::integrators::path::flight::{CROSSED, Flight, TRACKING, TRANSMITTED, collide, transmittedBeta};
import package::lights::fire::fireMisWeight;
import package::media::fire::fireEmissionAt;
import package::media::majorant::{CellRay, MajorantSegment, majorantAt, toCellRay};
import package::media::medium::mediumAt;
import package::surfaces::intersect::{NOTHING, intersectIsosurfaces};

// For benchmarks.
var<private> lookupCount: u32;
var<private> stepCount: u32;

fn gathersEmission(flight: Flight) -> bool {
  @if(EMISSION) { return flight.scatterPdf >= 0.0; }
  @else { return false; }
}

// Voxels that emit have a majorant, however small.
fn mayEmit(segment: MajorantSegment) -> bool {
  @if(SHAPES || SOLIDS) { return true; }
  @else { return segment.sigmaMaj > 0.0; }
}

// The mean of exp(−x) for x from 0 to `opticalDepth`.
fn meanTransmittance(opticalDepth: f32) -> f32 {
  return select((1.0 - exp(-opticalDepth)) / opticalDepth, 1.0 - 0.5 * opticalDepth, opticalDepth < 1e-3);
}

fn weightedFireAt(flight: Flight, t: f32) -> Spectrum {
  var emission = fireEmissionAt(pointOn(flight.ray, t), flight.solid);
  @if(SAMPLED_FIRE) { emission *= fireMisWeight(flight.scatterPdf, flight.tOrigin + t); }
  return emission;
}

// Whether the flight gets through what is left of its segment, with no need to look at it.
fn passesSegment(flight: Flight, depthToCollision: f32) -> bool {
  let rest = flight.segment.tMax - flight.t;
  @if(ISOSURFACES) { return rest <= 0.0; }
  @else {
    let isFree = depthToCollision >= flight.segment.sigmaMaj * flight.densityScale * rest;
    return select(isFree, rest <= 0.0, gathersEmission(flight));
  }
}

fn beginSegment(flight: ptr<function, Flight>, cells: CellRay) {
  flight.t = flight.segment.tMax;
  var segment = majorantAt(flight.ray, cells, flight.t, flight.solid);
  segment.tMax = min(segment.tMax, flight.tMax);
  // They go where the majorant is low, since one high voxel already makes for many collisions.
  segment.sigmaMaj += flight.extraCollisions * min(1.5 * segment.sigmaMaj, 1.0 / max(segment.tMax - flight.t, 1e-30));
  flight.segment = segment;
}

// Moves to the next tentative collision or change of majorant, and returns the emission gathered on the way.
fn trackStep(flight: ptr<function, Flight>, cells: CellRay) -> Spectrum {
  // Collisions have no memory, so each step and each segment may draw afresh.
  var stratified = 0u;
  if (flight.segment.sigmaMaj > 0.0) { stratified = getStratifiedBits(); }
  if (passesSegment(*flight, sampleExponential(toUnit(stratified))) && flight.segment.tMax < flight.tMax) {
    let dimension = samplerState.dimension;
    skipToNext(SEGMENT_BLOCK);
    stratified = getStratifiedBits();
    beginSegment(flight, cells);
    // Empty space uses up no numbers, so that samples stay in step however they crossed it.
    if (flight.segment.sigmaMaj <= 0.0) { samplerState.dimension = dimension; }
  }
  let depthToCollision = sampleExponential(toUnit(stratified));
  let bits = hash(stratified);
  let tStart = flight.t;
  let tEnd = flight.segment.tMax;
  let sigmaMaj = flight.segment.sigmaMaj * flight.densityScale;
  let opticalDepth = sigmaMaj * (tEnd - tStart);
  var collides = depthToCollision < opticalDepth;
  flight.t = select(tEnd, tStart + depthToCollision / sigmaMaj, collides);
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
      looksUp = looksUp && tLookup < hit.t;
    }
  }

  var emitted = Spectrum(0.0);
  if (looksUp) {
    @if(STATISTICS) lookupCount++;
    let point = mediumAt(pointOn(flight.ray, tLookup), flight.solid, bits);
    if (gathersEmission(*flight)) {
      let emission = point.emission + weightedFireAt(*flight, tLookup);
      emitted = transmittedBeta(*flight) * emission * (tEnd - tStart) * meanTransmittance(opticalDepth);
    }
    if (collides) { collide(flight, point, toUnit(bits * 0x9e3779b9u)); }
  }
  return emitted;
}

// Takes a round's steps, and returns the emission gathered.
fn trackFlight(flight: ptr<function, Flight>) -> Spectrum {
  let cells = toCellRay(flight.ray);
  var emitted = Spectrum(0.0);
  // Where lanes run under a mask, leaving at the top of a loop costs one more pass through all of it. The test there
  // only shows the compiler that the loop ends, which spares the two registers of its own guard.
  for (var step = 0u; step < STEPS_PER_ROUND; step++) {
    @if(STATISTICS) stepCount++;
    emitted += trackStep(flight, cells);
    if (step + 1u == STEPS_PER_ROUND || flight.state != TRACKING) { break; }
  }
  return emitted;
}
