// How carefully each flight is tracked. A path's first flights decide most of a pixel, the more so the thinner or
// darker the medium. The numbers are those that gave the least error in a given time on cloud and smoke.
import package::core::scene::scene;
import package::integrators::path::obstacles::NOTHING;
import package::integrators::path::preview::isInSimilarMedium;
import package::integrators::path::state::{isResampling, path};
import package::surfaces::solids::OPEN_AIR;
import package::tracking::flight::{flight, setLevel};

const FIRST_SHADOW_CARE = 3.0;
const EARLY_FLIGHTS = 3u;
const EARLY_CARE = 1.0;
const EARLY_LEVEL = 0.125;

// For the flight that has just been started.
fn setEffort(inShadow: bool, luck: f32) {
  // A flight that may not scatter again is only after a transmittance, as a shadow ray is.
  let mayScatter = !inShadow && path.bounces < scene.settings.maxBounces;
  var level = select(scene.settings.shadowLevel, 1.0, mayScatter);
  let tracksRatios = level < 1.0;
  @if(RESAMPLING) if (isResampling() && path.turns < EARLY_FLIGHTS + u32(inShadow)) {
    // A path cannot go on both from a collision and from what lies behind it.
    flight.resamples = u32(mayScatter && path.obstacle.kind == NOTHING);
    if (tracksRatios || flight.resamples != 0u) {
      level = EARLY_LEVEL;
      flight.care = EARLY_CARE;
    }
  }
  setLevel(level, luck);

  let isFirstShadow = inShadow && path.turns <= 1u;
  if (isFirstShadow && tracksRatios) { flight.care = FIRST_SHADOW_CARE; }
  if (isInSimilarMedium() && !isFirstShadow && flight.solid == OPEN_AIR) {
    flight.thinning = scene.settings.similarExtinction;
  }
}
