// One routine tracks every ray through every medium, a few steps at a time.
// Tentative collisions come at the majorant's rate; flight.wgsl says what they do.
import constants::STEPS_PER_ROUND;
import package::core::clip::clipSpan;
import package::core::geometry::{Ray, overlap, pointOn};
import package::core::math::maxOf;
import package::core::random::{hash, toUnit};
import package::core::sampler::{SEGMENT_BLOCK, draw, drawEvenBits, skipToNext, stream};
import package::core::scene::scene;
import package::lights::fire::glowShareOfRay;
import package::media::majorant::{CellRay, mediaSpan, segmentAt, toCellRay};
import package::media::medium::{Coefficients, GRID, atDensity, glowAt, matterAt};
import package::surfaces::solids::{OPEN_AIR, bisect, isosurfaceBefore};
import package::tracking::flight::{ARRIVED, CROSSED, FLYING, Flight, carriedWeight, collide, flight};

// For benchmarks.
var<private> lookupCount: u32;
var<private> stepCount: u32;

fn exponential(u: f32) -> f32 {
  return -log(1.0 - u);
}

// The part of a ray, up to `limit`, on which a flight that starts in `solid` has anything to track.
fn flightSpan(ray: Ray, limit: f32, solid: i32) -> vec2f {
  @if(SOLIDS) if (solid != OPEN_AIR && scene.media[solid].form != GRID) { return vec2f(0.0, limit); }
  return overlap(overlap(mediaSpan(ray), clipSpan(ray)), vec2f(0.0, limit));
}

// `limits` are distances along the ray. The flight's level is still to be set.
fn startFlight(ray: Ray, limits: vec2f, solid: i32, weight: vec3f, pdf: f32) {
  let span = overlap(flightSpan(ray, limits.y, solid), limits);
  let isClear = span.x >= span.y;
  flight = Flight();
  flight.ray = Ray(pointOn(ray, select(span.x, 0.0, isClear)), ray.direction);
  flight.weight = weight;
  flight.end = select(span.y - span.x, 0.0, isClear);
  flight.state = select(FLYING, ARRIVED, isClear);
  @if(ISOSURFACES) if (solid != OPEN_AIR && scene.media[solid].form == GRID) {
    flight.endsWithMedia = u32(span.y < limits.y);
    flight.state = FLYING;
  }
  flight.solid = solid;
  flight.pdf = pdf;
  flight.thinning = 1.0;
  @if(SAMPLED_GLOW) { flight.lead = span.x; }
}

fn coefficientsAt(world: vec3f, solid: i32, bits: u32) -> Coefficients {
  @if(STATISTICS) lookupCount++;
  @if(SOLIDS) if (solid != OPEN_AIR) { return atDensity(u32(solid), 1.0); }
  return matterAt(world, bits);
}

// 1 − exp(−depth), divided by the depth: the mean transmittance of the majorant over a segment.
fn meanTransmittance(depth: f32) -> f32 {
  return select((1.0 - exp(-depth)) / depth, 1.0 - 0.5 * depth, depth < 1e-3);
}

// Voxels that glow have a majorant, however small.
fn mayGlow(majorant: f32) -> bool {
  @if(SHAPES || SOLIDS) { return true; }
  @else { return majorant > 0.0; }
}

fn glowOnRay(distance: f32) -> vec3f {
  var share = f32(flight.solid == OPEN_AIR);
  @if(SAMPLED_GLOW) { share *= glowShareOfRay(flight.pdf, flight.lead + distance); }
  return share * glowAt(pointOn(flight.ray, distance));
}

// Whether the flight gets through what is left of its segment, with no need to look at it.
fn passesSegment(depthToCollision: f32) -> bool {
  let rest = flight.segment.end - flight.distance;
  @if(EMISSION) if (flight.pdf >= 0.0) { return rest <= 0.0; }
  @if(ISOSURFACES) { return rest <= 0.0; }
  @else { return depthToCollision >= flight.segment.majorant * flight.thinning * rest; }
}

fn enterNextSegment(cells: CellRay) {
  flight.distance = flight.segment.end;
  var segment = segmentAt(flight.ray, cells, flight.distance);
  @if(SOLIDS) if (flight.solid != OPEN_AIR) { segment.majorant = maxOf(scene.media[flight.solid].extinction); }
  segment.end = min(segment.end, flight.end);
  // Care goes where the majorant is low, since one high voxel already makes for many collisions.
  segment.majorant += flight.care * min(1.5 * segment.majorant, 1.0 / max(segment.end - flight.distance, 1e-30));
  flight.segment = segment;
}

// Moves to the next tentative collision or change of majorant, and returns the emission gathered on the way.
fn trackStep(cells: CellRay) -> vec3f {
  // Collisions have no memory, so each step and each segment may draw afresh.
  var even = 0u;
  if (flight.segment.majorant > 0.0) { even = drawEvenBits(); }
  if (passesSegment(exponential(toUnit(even))) && flight.segment.end < flight.end) {
    let dimension = stream.dimension;
    skipToNext(SEGMENT_BLOCK);
    even = drawEvenBits();
    enterNextSegment(cells);
    // Empty space uses up no numbers, so that samples stay in step however they crossed it.
    if (flight.segment.majorant <= 0.0) { stream.dimension = dimension; }
  }
  let depthToCollision = exponential(toUnit(even));
  let bits = hash(even);
  let ray = flight.ray;
  let start = flight.distance;
  let end = flight.segment.end;
  let majorant = flight.segment.majorant;
  let rate = majorant * flight.thinning;
  let depth = rate * (end - start);
  var collides = depthToCollision < depth;
  var reached = select(end, start + depthToCollision / rate, collides);
  flight.state = select(FLYING, ARRIVED, !collides && end >= flight.end);

  // Emission is integrated over every segment, from one point that is distributed as a collision in it would be.
  var lookup = reached;
  var looks = collides;
  @if(EMISSION) if (!collides && flight.pdf >= 0.0 && mayGlow(majorant)) {
    let u = draw();
    let share = select(exponential(u * (1.0 - exp(-depth))) / depth, u, depth < 1e-3);
    lookup = mix(start, end, min(share, 1.0));
    looks = true;
  }

  @if(ISOSURFACES) {
    var crossed = isosurfaceBefore(pointOn(ray, reached), flight.solid);
    // A solid that has been cut off ends where the flight's span does.
    if (flight.state == ARRIVED && flight.endsWithMedia != 0u && crossed == OPEN_AIR) { crossed = flight.solid; }
    if (crossed != OPEN_AIR) {
      reached = bisect(u32(crossed), ray, vec2f(start, reached), crossed == flight.solid);
      collides = false;
      looks = looks && lookup < reached;
      flight.collision.medium = u32(crossed);
      flight.state = CROSSED;
    }
  }
  flight.distance = reached;

  var emitted = vec3f(0.0);
  if (looks) {
    let here = coefficientsAt(pointOn(ray, lookup), flight.solid, bits);
    @if(EMISSION) if (flight.pdf >= 0.0) {
      emitted = carriedWeight() * (here.emission + glowOnRay(lookup)) * (end - start) * meanTransmittance(depth);
    }
    if (collides) { collide(here, 1.0 / majorant, toUnit(bits * 0x9e3779b9u)); }
  }
  return emitted;
}

// Takes a round's steps of a flight that is in the air.
fn fly() -> vec3f {
  let cells = toCellRay(flight.ray);
  var emitted = vec3f(0.0);
  // Where lanes run under a mask, leaving at the top of a loop costs one more pass through all of it. The test there
  // only shows the compiler that the loop ends, which spares the two registers of its own guard.
  for (var step = 0u; step < STEPS_PER_ROUND; step++) {
    @if(STATISTICS) stepCount++;
    emitted += trackStep(cells);
    if (step + 1u == STEPS_PER_ROUND || flight.state != FLYING) { break; }
  }
  return emitted;
}
