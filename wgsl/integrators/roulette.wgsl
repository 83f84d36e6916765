// Russian roulette (Arvo and Kirk 1990): a path that is worth little ends at random, and else counts for more.
import package::core::math::maxOf;
import package::core::sampler::get1D;
import package::core::spectrum::Spectrum;

// Where nothing absorbs, a walk has no expected end. Beyond this, half of all paths end at each doubling of depth.
const LONG_WALK = 32768u;

// A path survives for certain if its throughput reaches `threshold`.
fn russianRoulette(beta: Spectrum, threshold: f32, depth: u32) -> Spectrum {
  var pSurvive = min(1.0, maxOf(beta) / threshold);
  if (depth >= LONG_WALK && (depth & (depth - 1u)) == 0u) { pSurvive *= 0.5; }
  return select(Spectrum(0.0), beta / pSurvive, get1D() < pSurvive);
}
