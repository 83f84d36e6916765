// Ratio tracking (Novák, Selle and Jarosz 2014) estimates transmittance: each tentative collision multiplies it by the
// probability of a null collision, 1 − sigmaT / sigmaMaj.
import constants::STEPS_PER_ROUND;
import package::core::spectrum::Spectrum;
import package::tracking::free_flight::{Tracker, hasLeftMedia, mediumAtTracker, sampleFreeFlight};

// Goes on from the transmittance so far. The result is final once the tracker has left the media.
fn ratioTrack(tracker: ptr<function, Tracker>, soFar: Spectrum) -> Spectrum {
  var transmittance = soFar;
  for (var step = 0u; step < STEPS_PER_ROUND && !hasLeftMedia(*tracker); step++) {
    let flight = sampleFreeFlight(tracker);
    if (flight.collides) { transmittance *= saturate(1.0 - mediumAtTracker(*tracker).sigmaT / flight.sigmaMaj); }
  }
  return transmittance;
}
