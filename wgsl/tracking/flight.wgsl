// A ray on its way through the media, and what each tentative collision does to it.
//
// Each scales the flight's weight by the share of the majorant that is not extinction. Below `level` the weight counts
// as lifted back to it, and pays for that by roulette: one uniform number says where the flight stops. With the level
// at the starting weight that is delta tracking, and a stop is a real collision; with a low level it is ratio tracking.
// Going by the mean of the weight keeps coloured extinction right with bounded weights.
import package::core::geometry::{Ray, pointOn};
import package::core::math::average;
import package::integrators::path::sun_map::sunlightAt;
import package::media::majorant::Segment;
import package::media::medium::Coefficients;

const IDLE = 0u;
const FLYING = 1u;
const ARRIVED = 2u;
const STOPPED = 3u;
// Through the isosurface of the solid in `collision.medium`.
const CROSSED = 4u;

// The importance of a place in deep shade, beside 1 in full sun.
const SHADE_IMPORTANCE = 0.15;

struct Collision {
  // The light that is scattered here, and what it is to be divided by.
  scattered: vec3f,
  share: f32,
  distance: f32,
  medium: u32,
  // The mean extinction.
  @if(LAMPS) extinction: f32,
  @if(CLASSIFIED) albedo: vec3f,
}

struct Flight {
  // Starts where the media do, to keep its distances precise.
  ray: Ray,
  // Not lifted.
  weight: vec3f,
  level: f32,
  stopBelow: f32,
  distance: f32,
  end: f32,
  // The one that the flight is in, or has just come to the end of.
  segment: Segment,
  state: u32,
  // Where the flight scatters. It stands for all the weight that has been lost to collisions, if that is not 0.
  collision: Collision,
  lost: f32,
  solid: i32,
  // The pdf of the ray's direction, to weigh fire against light samples; negative if emission is not gathered.
  pdf: f32,
  // About this many more tentative collisions in a segment, each of less effect, make a flight's outcome less random.
  care: f32,
  // Scales the medium itself.
  thinning: f32,
  // Not 0 if a ratio-tracked flight is to scatter too, at one of all its tentative collisions.
  @if(RESAMPLING) resamples: u32,
  // From the vertex to where `ray` starts.
  @if(SAMPLED_GLOW) lead: f32,
  // Whether nothing but the end of the media limits a flight inside an isosurface.
  @if(ISOSURFACES) endsWithMedia: u32,
}

var<private> flight: Flight;

// `share` is of the starting weight, and `luck` is uniform.
fn setLevel(share: f32, luck: f32) {
  flight.level = share * average(flight.weight);
  flight.stopBelow = flight.level * max(luck, 0x1p-25f);
}

// The weight that is still on its way.
fn carriedWeight() -> vec3f {
  return flight.weight * max(1.0, flight.level / max(average(flight.weight), 1e-30));
}

// The weight that leaves the collision, with its albedo.
fn scatteredWeight() -> vec3f {
  return flight.collision.scattered / flight.collision.share * flight.lost;
}

fn noteCollision(here: Coefficients, scattered: vec3f, share: f32) {
  flight.collision.scattered = scattered;
  flight.collision.share = share;
  flight.collision.distance = flight.distance;
  flight.collision.medium = here.medium;
  @if(CLASSIFIED) { flight.collision.albedo = here.albedo; }
  @if(LAMPS) { flight.collision.extinction = average(here.extinction); }
}

// `u` is uniform.
fn collide(here: Coefficients, inverseMajorant: f32, u: f32) {
  let before = average(flight.weight);
  let scattered = flight.weight * inverseMajorant * here.scattering;
  let taken = flight.weight * min(here.extinction * inverseMajorant, vec3f(1.0));
  var share = average(taken);
  flight.weight -= taken;
  let stops = average(flight.weight) < flight.stopBelow;
  flight.state = select(FLYING, STOPPED, stops);
  var lost = select(0.0, max(before, flight.level), stops);
  var isChosen = stops;
  // A reservoir keeps one collision, picked by the weight that it takes and the sunlight that it gets.
  @if(RESAMPLING) if (flight.resamples != 0u) {
    var importance = 1.0;
    @if(SUN_MAP) { importance = mix(SHADE_IMPORTANCE, 1.0, sunlightAt(pointOn(flight.ray, flight.distance))); }
    lost = importance * select(clamp(before - flight.level, 0.0, share), lost, stops);
    share *= importance;
    isChosen = u * (flight.lost + lost) < lost;
  }
  flight.lost += lost;
  if (isChosen) { noteCollision(here, scattered, share); }
}
