// Resampled collisions (after the volumetric resampling of Lin, Wyman and Yuksel 2021, with no reuse among pixels).
//
// In a thin or dark medium, most noise is in whether and where a path's first flights collide. So they are
// ratio-tracked to their end, and each brings back the light behind. Each also scatters, at one of its tentative
// collisions, which a weighted reservoir (Chao 1982) picks by the throughput that it takes and the sunlight it gets.
// The numbers are those that gave the least error in a given time on cloud and smoke.
import package::integrators::path::flight::Flight;
import package::integrators::path::state::Path;
import package::integrators::path::sun_map::sunTransmittanceAt;
import package::surfaces::intersect::NOTHING;

const RESAMPLED_FLIGHTS = 3u;
const RESAMPLED_THRESHOLD = 0.125;
const RESAMPLED_EXTRA_COLLISIONS = 1.0;
// Of a place in deep shade, beside 1 in full sun.
const SHADE_IMPORTANCE = 0.15;

fn isResampling() -> bool {
  @if(RESAMPLING) { return true; }
  @else { return false; }
}

// Returns the roulette threshold for the path's new flight, in place of `threshold`.
fn setUpResampling(flight: ptr<function, Flight>, path: Path, mayScatter: bool, threshold: f32) -> f32 {
  if (path.depth >= RESAMPLED_FLIGHTS + path.isShadow) { return threshold; }
  // A path cannot go on both from a collision and from what lies behind it.
  flight.resamples = u32(mayScatter && path.hit.kind == NOTHING);
  if (threshold == 1.0 && flight.resamples == 0u) { return threshold; }
  flight.extraCollisions = RESAMPLED_EXTRA_COLLISIONS;
  return RESAMPLED_THRESHOLD;
}

fn collisionImportance(position: vec3f) -> f32 {
  @if(SUN_MAP) { return mix(SHADE_IMPORTANCE, 1.0, sunTransmittanceAt(position)); }
  @else { return 1.0; }
}

fn replacesInReservoir(weight: f32, weightSum: f32, u: f32) -> bool {
  return u * (weightSum + weight) < weight;
}
