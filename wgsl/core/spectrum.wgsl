// Radiance, coefficients and throughput have a value for each of red, green and blue, which never mix.
import package::core::math::maxOf;

alias Spectrum = vec3f;

fn isBlack(value: Spectrum) -> bool {
  return maxOf(value) <= 0.0;
}
