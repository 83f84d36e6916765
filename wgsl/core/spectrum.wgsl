// Radiance, coefficients and throughput have a value for each of red, green and blue, which never mix.
import package::core::math::maxOf;

alias Spectrum = vec3f;

fn isBlack(value: Spectrum) -> bool {
  return maxOf(value) <= 0.0;
}

// To pick channels by the throughput keeps its sum the same, however many coloured events a path meets.
fn channelPmfOf(beta: Spectrum) -> Spectrum {
  return (beta + 1e-30) / (beta.r + beta.g + beta.b + 3e-30);
}

// 1 in one channel, which is picked with these probabilities, and 0 in the others.
fn sampleChannel(pmf: Spectrum, u: f32) -> Spectrum {
  let isPast = vec2f(u) >= vec2f(pmf.r, pmf.r + pmf.g);
  return Spectrum(vec3(!isPast.x, isPast.x && !isPast.y, isPast.y));
}
