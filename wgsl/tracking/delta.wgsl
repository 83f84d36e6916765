// Delta tracking (Woodcock and others 1965) finds where a ray next collides: at each tentative collision, the collision
// is real with probability sigmaT / sigmaMaj, and else it is a null collision and the ray goes on. Where sigmaT differs
// by channel, the choice follows the mean over the throughput, and the throughput makes up for it (spectral tracking:
// Kutz, Habel, Li and Novák 2017).
import constants::STEPS_PER_ROUND;
import package::core::geometry::pointOn;
import package::core::math::average;
import package::core::sampler::{get1D, getBits};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::fire::fireEmissionAt;
import package::media::medium::{MediumPoint, mediumAt};
import package::tracking::air::airWeightAt;
import package::tracking::free_flight::{Tracker, hasLeftMedia, mediumAtTracker, sampleFreeFlight};

// What delta tracking has come to.
const UNFINISHED = 0u;
const COLLIDED = 1u;
const PASSED_THROUGH = 2u;

struct TrackingResult {
  event: u32,
  // The throughput. After a real collision it holds the albedo, sigmaS / sigmaT.
  beta: Spectrum,
  // On the way, times the throughput there.
  emitted: Spectrum,
  // At the real collision.
  point: MediumPoint,
}

// The integral of emission over the step just taken, from one random point of it.
fn emissionAlong(tracker: Tracker, origin: vec3f, tStart: f32) -> Spectrum {
  let position = pointOn(tracker.ray, mix(tStart, tracker.t, get1D()));
  let bits = getBits();
  if (scene.settings.hasEmission == 0u) { return Spectrum(0.0); }
  let emission = mediumAt(position, tracker.solid, bits).emission + fireEmissionAt(position, tracker.solid);
  return emission * (tracker.t - tStart) * airWeightAt(origin, position, tracker.ray.direction, tracker.solid);
}

// `origin` is the vertex from which the ray came.
fn deltaTrack(tracker: ptr<function, Tracker>, origin: vec3f, throughput: Spectrum) -> TrackingResult {
  var beta = throughput;
  var emitted = Spectrum(0.0);
  for (var step = 0u; step < STEPS_PER_ROUND && !hasLeftMedia(*tracker); step++) {
    let flight = sampleFreeFlight(tracker);
    emitted += beta * emissionAlong(*tracker, origin, flight.tStart);
    if (!flight.collides) { continue; }

    let point = mediumAtTracker(*tracker);
    let sigmaN = max(flight.sigmaMaj - point.sigmaT, Spectrum(0.0));
    let pNull = average(beta * sigmaN) / (average(beta) * flight.sigmaMaj);
    if (get1D() >= pNull) {
      return TrackingResult(COLLIDED, beta * point.sigmaS / (flight.sigmaMaj * (1.0 - pNull)), emitted, point);
    }
    beta *= sigmaN / (flight.sigmaMaj * pNull);
  }
  return TrackingResult(select(UNFINISHED, PASSED_THROUGH, hasLeftMedia(*tracker)), beta, emitted, MediumPoint());
}
