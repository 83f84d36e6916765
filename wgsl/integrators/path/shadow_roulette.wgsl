// Russian roulette for shadow rays (Veach 1997, section 10.4.1: efficiency-optimised roulette). From deep in a cloud,
// nearly all rays to the sun would find nothing, so each is traced with a probability that follows what the sun map
// expects of it. The numbers are those that gave the least error in a given time on cloud and smoke.
import package::core::math::average;
import package::core::sampler::get1D;
import package::core::spectrum::Spectrum;
import package::integrators::path::resampling::isResampling;
import package::lights::table::LightSample;

// Returns what the shadow ray is to carry, in place of `unoccluded`.
fn shadowRoulette(unoccluded: Spectrum, sun: LightSample, sqrtTransmittance: f32, depth: u32) -> Spectrum {
  let fractionOfSun = average(unoccluded) / max(average(sun.weight), 1e-30);
  // With resampling there is less other noise for this roulette's own to hide in.
  let rate = select(20.0, 25.0, isResampling());
  // The first vertices of a path make most of a thin medium's light, and are worth more.
  let spread = sqrtTransmittance + select(0.01, 0.02, isResampling());
  let pTrace = min(1.0, rate * fractionOfSun * spread * (1.0 + 12.0 / f32(depth + 1u)));
  return select(Spectrum(0.0), unoccluded / pTrace, get1D() < pTrace);
}
