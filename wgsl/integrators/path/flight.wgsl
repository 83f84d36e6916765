// A ray on its way through the media, and what each tentative collision does to it. One rule gives both delta and
// ratio tracking, so that lanes with paths and lanes with shadow rays run the same code.
//
// Each tentative collision scales the throughput by 1 − sigmaT / sigmaMaj. Below `rouletteThreshold` the throughput
// counts as lifted back to it, and pays for that by roulette: one uniform number says where the flight stops. With the
// threshold at the starting throughput that is delta tracking, and a stop is a real collision; with a low threshold it
// is ratio tracking. Going by the mean over the channels keeps coloured media right with bounded weights.
import package::core::geometry::{Ray, overlap, pointOn};
import package::core::math::average;
import package::core::spectrum::{Spectrum, channelPmfOf};
import package::integrators::path::fire_samples::FireSamples;
import package::integrators::path::resampling::{collisionImportance, replacesInReservoir};
import package::media::majorant::{MajorantSegment, mediaSpan};
import package::media::medium::MediumPoint;
import package::media::tint::tintAt;
import package::surfaces::find_interaction::mediumInteraction;
import package::surfaces::interaction::Interaction;
import package::surfaces::intersect::{AIR_COLLISION, Hit};
import package::tracking::air::airWeight;

// States of a flight.
const IDLE = 0u;
const TRACKING = 1u;
const TRANSMITTED = 2u;
const STOPPED = 3u;
// Through the isosurface of the solid in `collision.medium`.
const CROSSED = 4u;

struct Collision {
  // The throughput that scatters here, and the weight with which this collision is picked.
  scattered: Spectrum,
  weight: f32,
  t: f32,
  medium: u32,
  // The mean over the channels.
  @if(EQUIANGULAR) sigmaT: f32,
  @if(CLASSIFIED) albedo: Spectrum,
}

struct Flight {
  // Starts where the media do, to keep its distances precise.
  ray: Ray,
  // Not lifted.
  beta: Spectrum,
  rouletteThreshold: f32,
  stopBelow: f32,
  t: f32,
  tMax: f32,
  // The one that the flight is in, or has just come to the end of.
  segment: MajorantSegment,
  state: u32,
  // Where the flight scatters, if `weightSum` is not 0. It stands for all the collisions in that sum.
  collision: Collision,
  weightSum: f32,
  solid: i32,
  // To weigh fire against light samples. It is negative if the flight gathers no emission.
  scatterPdf: f32,
  // About this many more tentative collisions in a segment, each of less effect, make a flight's outcome less random.
  extraCollisions: f32,
  // Not 0 if a ratio-tracked flight is to scatter too: see resampling.wgsl.
  @if(RESAMPLING) resamples: u32,
  @if(FIRE) fire: FireSamples,
  // From the vertex to where `ray` starts.
  @if(SAMPLED_FIRE || ATMOSPHERE) tOrigin: f32,
  // With which the channel was picked that has placed the collision with the air.
  @if(ATMOSPHERE) channelPmf: Spectrum,
  // Which of the light cache's similar media it is in.
  @if(LIGHT_CACHE) isIsotropic: u32,
  // For the depth layer, over its collisions: the lifted throughput that each took times its `t`, and that alone.
  @if(LAYERS) depthSums: vec2f,
}

// `limits` are distances along the ray. The roulette threshold is still to be set.
fn newFlight(ray: Ray, limits: vec2f, solid: i32, beta: Spectrum, scatterPdf: f32) -> Flight {
  let span = overlap(mediaSpan(ray, limits.y, solid), limits);
  let isClear = span.x >= span.y;
  var flight: Flight;
  flight.ray = Ray(pointOn(ray, select(span.x, 0.0, isClear)), ray.direction);
  flight.beta = beta;
  flight.tMax = select(span.y - span.x, 0.0, isClear);
  flight.state = select(TRACKING, TRANSMITTED, isClear);
  flight.solid = solid;
  @if(ATMOSPHERE) { flight.channelPmf = channelPmfOf(beta); }
  flight.scatterPdf = scatterPdf;
  @if(SAMPLED_FIRE || ATMOSPHERE) { flight.tOrigin = select(span.x, 0.0, isClear); }
  return flight;
}

// `fraction` is of the starting throughput.
fn setRouletteThreshold(flight: ptr<function, Flight>, fraction: f32, u: f32) {
  flight.rouletteThreshold = fraction * average(flight.beta);
  flight.stopBelow = flight.rouletteThreshold * max(u, 0x1p-25f);
}

// The throughput that is still on its way.
fn transmittedBeta(flight: Flight) -> Spectrum {
  return flight.beta * max(1.0, flight.rouletteThreshold / max(average(flight.beta), 1e-30));
}

fn hasCollided(flight: Flight) -> bool {
  return flight.weightSum > 0.0;
}

// The throughput that leaves the collision, with its albedo.
fn scatteredBeta(flight: Flight) -> Spectrum {
  var beta = flight.collision.scattered / flight.collision.weight * flight.weightSum;
  // A similar medium's sigmaT depends on the tint, so there it is applied at every tentative collision.
  @if(!LIGHT_CACHE) { beta *= tintAt(flight.collision.medium, pointOn(flight.ray, flight.collision.t)); }
  return beta;
}

// For what the flight finds at `t` of its own ray. The light cache does without this slight tint.
fn airWeightAlong(flight: Flight, t: f32) -> Spectrum {
  @if(ATMOSPHERE && !LIGHT_CACHE) {
    let fromVertex = Ray(pointOn(flight.ray, -flight.tOrigin), flight.ray.direction);
    return airWeight(fromVertex, flight.solid, flight.tOrigin + t, false, flight.channelPmf);
  }
  @else { return Spectrum(1.0); }
}

// For a flight along `ray` that has ended, in the media or else at `hit`.
fn airWeightAtEnd(flight: Flight, ray: Ray, hit: Hit) -> Spectrum {
  @if(ATMOSPHERE) {
    let isAtHit = flight.state == TRANSMITTED;
    let t = select(flight.tOrigin + flight.t, hit.t, isAtHit);
    return airWeight(ray, flight.solid, t, isAtHit && hit.kind == AIR_COLLISION, flight.channelPmf);
  }
  @else { return Spectrum(1.0); }
}

fn collisionInteraction(flight: Flight) -> Interaction {
  var albedo = Spectrum(1.0);
  @if(CLASSIFIED) { albedo = flight.collision.albedo; }
  let position = pointOn(flight.ray, flight.collision.t);
  return mediumInteraction(flight.collision.medium, albedo, position, flight.ray.direction, flight.solid);
}

fn collide(flight: ptr<function, Flight>, point: MediumPoint, u: f32) {
  let inverseMajorant = 1.0 / flight.segment.sigmaMaj;
  let before = average(flight.beta);
  let scattered = flight.beta * inverseMajorant * point.sigmaS;
  let collided = flight.beta * min(point.sigmaT * inverseMajorant, Spectrum(1.0));
  flight.beta -= collided;
  let stops = average(flight.beta) < flight.stopBelow;
  flight.state = select(TRACKING, STOPPED, stops);
  @if(LAYERS) {
    let left = select(max(average(flight.beta), flight.rouletteThreshold), 0.0, stops);
    flight.depthSums += (max(before, flight.rouletteThreshold) - left) * vec2f(flight.t, 1.0);
  }

  var weight = average(collided);
  var added = select(0.0, max(before, flight.rouletteThreshold), stops);
  var isChosen = stops;
  @if(RESAMPLING) if (flight.resamples != 0u) {
    let importance = collisionImportance(pointOn(flight.ray, flight.t));
    added = importance * select(clamp(before - flight.rouletteThreshold, 0.0, weight), added, stops);
    weight *= importance;
    isChosen = replacesInReservoir(added, flight.weightSum, u);
  }
  flight.weightSum += added;
  if (!isChosen) { return; }
  flight.collision.scattered = scattered;
  flight.collision.weight = weight;
  flight.collision.t = flight.t;
  flight.collision.medium = point.medium;
  @if(CLASSIFIED) { flight.collision.albedo = point.albedo; }
  @if(EQUIANGULAR) { flight.collision.sigmaT = average(point.sigmaT); }
}
