// One routine tracks every ray through every medium, a few steps at a time.
//
// Tentative collisions come at the majorant's rate, and each scales the flight's weight by the share of the majorant
// that is not extinction. Whenever the weight's mean falls below `level`, roulette lifts it back or stops the flight.
// With the level at the starting weight that is delta tracking, and a stop is a real collision; with a low level it
// is ratio tracking. Going by the mean of the weight keeps coloured extinction right with bounded weights.
import package::clip::clipSpan;
import package::geometry::{Ray, overlap, pointOn};
import package::glow::glowShareOfRay;
import package::majorant::{CellRay, mediaSpan, segmentAt, toCellRay};
import package::math::{average, maxOf};
import package::medium::{Coefficients, GRID, atDensity, glowAt, matterAt, media};
import package::solids::{OPEN_AIR, bisect, isosurfaceBefore};
import package::stream::{draw, drawBits};

const IDLE = 0u;
const FLYING = 1u;
const ARRIVED = 2u;
const COLLIDED = 3u;
// Through the isosurface of the solid in `medium`.
const CROSSED = 4u;

struct Flight {
  // Starts where the media do, to keep its distances precise.
  ray: Ray,
  // After a collision, this includes the albedo.
  weight: vec3f,
  level: f32,
  distance: f32,
  end: f32,
  // The optical depth of majorant that is left before the next tentative collision.
  depthLeft: f32,
  // One uniform number decides the whole flight's roulette, so that it can be stratified.
  luck: f32,
  state: u32,
  medium: u32,
  solid: i32,
  // The pdf of the ray's direction, to weigh fire against light samples; negative if emission is not gathered.
  pdf: f32,
  // Scales the majorant. More tentative collisions, each of less effect, make a flight's outcome less random.
  thoroughness: f32,
  // Scales the medium itself.
  thinning: f32,
  // From the vertex to where `ray` starts.
  @if(SAMPLED_GLOW) lead: f32,
  // The mean extinction at the last tentative collision.
  @if(LAMPS) extinction: f32,
  @if(CLASSIFIED) albedo: vec3f,
  // Whether nothing but the end of the media limits a flight inside an isosurface.
  @if(ISOSURFACES) endsWithMedia: u32,
}

var<private> flight: Flight;

// For benchmarks.
var<private> lookupCount: u32;
var<private> stepCount: u32;

fn exponential(u: f32) -> f32 {
  return -log(1.0 - u);
}

// The part of a ray, up to `limit`, on which a flight that starts in `solid` has anything to track.
fn flightSpan(ray: Ray, limit: f32, solid: i32) -> vec2f {
  @if(SOLIDS) if (solid != OPEN_AIR && media[solid].form != GRID) { return vec2f(0.0, limit); }
  return overlap(overlap(mediaSpan(ray), clipSpan(ray)), vec2f(0.0, limit));
}

// `level` is a share of the starting weight.
fn startFlight(ray: Ray, limit: f32, solid: i32, weight: vec3f, level: f32, u: vec2f, pdf: f32) {
  let span = flightSpan(ray, limit, solid);
  let isClear = span.x >= span.y;
  flight = Flight();
  flight.ray = Ray(pointOn(ray, select(span.x, 0.0, isClear)), ray.direction);
  flight.weight = weight;
  flight.level = level * average(weight);
  flight.end = select(span.y - span.x, 0.0, isClear);
  flight.depthLeft = exponential(u.x);
  flight.luck = u.y;
  flight.state = select(FLYING, ARRIVED, isClear);
  @if(ISOSURFACES) if (solid != OPEN_AIR && media[solid].form == GRID) {
    flight.endsWithMedia = u32(span.y < limit);
    flight.state = FLYING;
  }
  flight.solid = solid;
  flight.pdf = pdf;
  flight.thoroughness = 1.0;
  flight.thinning = 1.0;
  @if(SAMPLED_GLOW) { flight.lead = span.x; }
}

fn coefficientsAt(world: vec3f, solid: i32, bits: u32) -> Coefficients {
  @if(STATISTICS) lookupCount++;
  @if(SOLIDS) if (solid != OPEN_AIR) { return atDensity(u32(solid), 1.0); }
  return matterAt(world, bits);
}

fn collide(here: Coefficients, majorant: f32) {
  let weight = flight.weight;
  let passed = weight * max(1.0 - here.extinction / majorant, vec3f(0.0));
  let survival = min(1.0, average(passed) / flight.level);
  let survives = flight.luck < survival;
  let chance = select(1.0 - survival, survival, survives);
  flight.weight = select(weight * here.scattering / majorant, passed, survives) / chance;
  flight.luck = min(flight.luck / chance, 1.0 - 0x1p-24f);
  flight.medium = here.medium;
  @if(CLASSIFIED) { flight.albedo = here.albedo; }
  @if(LAMPS) { flight.extinction = average(here.extinction); }
  flight.state = select(COLLIDED, FLYING, survives);
}

// 1 − exp(−depth), divided by the depth: the mean transmittance of the majorant over a segment.
fn meanTransmittance(depth: f32) -> f32 {
  return select((1.0 - exp(-depth)) / depth, 1.0 - 0.5 * depth, depth < 1e-3);
}

fn glowOnRay(distance: f32) -> vec3f {
  var share = f32(flight.solid == OPEN_AIR);
  @if(SAMPLED_GLOW) { share *= glowShareOfRay(flight.pdf, flight.lead + distance); }
  return share * glowAt(pointOn(flight.ray, distance));
}

// Moves to the next tentative collision or change of majorant, and returns the emission gathered on the way.
fn trackStep(cells: CellRay) -> vec3f {
  let ray = flight.ray;
  let start = flight.distance;
  var segment = segmentAt(ray, cells, start);
  @if(SOLIDS) if (flight.solid != OPEN_AIR) { segment.majorant = maxOf(media[flight.solid].extinction); }
  let end = min(segment.end, flight.end);
  let majorant = segment.majorant * flight.thoroughness;
  let rate = majorant * flight.thinning;
  let depth = rate * (end - start);
  var collides = flight.depthLeft < depth;
  var reached = select(end, start + flight.depthLeft / rate, collides);
  let u = draw();
  flight.depthLeft = select(flight.depthLeft - depth, exponential(u), collides);
  flight.state = select(FLYING, ARRIVED, !collides && end >= flight.end);

  // Emission is integrated over every segment, from one point that is distributed as a collision in it would be.
  var lookup = reached;
  var looks = collides;
  @if(EMISSION) if (!collides && flight.pdf >= 0.0) {
    let share = select(exponential(u * (1.0 - exp(-depth))) / depth, u, depth < 1e-3);
    lookup = mix(start, end, min(share, 1.0));
    looks = true;
    @if(!SHAPES && !SOLIDS) { looks = majorant > 0.0; }
  }

  @if(ISOSURFACES) {
    var crossed = isosurfaceBefore(pointOn(ray, reached), flight.solid);
    // A solid that has been cut off ends where the flight's span does.
    if (flight.state == ARRIVED && flight.endsWithMedia != 0u && crossed == OPEN_AIR) { crossed = flight.solid; }
    if (crossed != OPEN_AIR) {
      reached = bisect(u32(crossed), ray, vec2f(start, reached), crossed == flight.solid);
      collides = false;
      looks = looks && lookup < reached;
      flight.medium = u32(crossed);
      flight.state = CROSSED;
    }
  }
  flight.distance = reached;

  var emitted = vec3f(0.0);
  if (looks) {
    let here = coefficientsAt(pointOn(ray, lookup), flight.solid, drawBits());
    @if(EMISSION) if (flight.pdf >= 0.0) {
      emitted = flight.weight * (here.emission + glowOnRay(lookup)) * (end - start) * meanTransmittance(depth);
    }
    if (collides) { collide(here, majorant); }
  }
  return emitted;
}

// Takes up to `steps` steps of a flight that is in the air.
fn fly(steps: u32) -> vec3f {
  let cells = toCellRay(flight.ray);
  var emitted = vec3f(0.0);
  // Where lanes run under a mask, a test at the top of a loop costs one more pass through all of it.
  for (var taken = 1u;; taken++) {
    @if(STATISTICS) stepCount++;
    emitted += trackStep(cells);
    if (taken == steps || flight.state != FLYING) { break; }
  }
  return emitted;
}
