// The diffuse light in the atmosphere at a few altitudes, on average over each: all light but the key lights' own.
import package::core::math::PI;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::air::altitudeOf;

const PROBE_COUNT = 8u;
// In scale heights of the molecules. Each probe is twice as far above the last.
const LOWEST_STEP = 0.025;

// Means of the radiance over all directions: alone, times the direction, and times the second Legendre polynomial of
// the direction's cosine to the zenith.
struct AirProbe {
  mean: Spectrum,
  flux: mat3x3f,
  zonal: Spectrum,
}

var<storage, read_write> airProbes: array<AirProbe, PROBE_COUNT>;

fn probeAltitude(probe: u32) -> f32 {
  return (exp2(f32(probe)) - 0.99) * LOWEST_STEP / scene.air.falloff.x;
}

fn legendre2(direction: vec3f) -> f32 {
  let cosine = dot(direction, scene.air.up.xyz);
  return 1.5 * cosine * cosine - 0.5;
}

// The radiance from around `direction`, through a lobe with these first two Legendre moments.
fn blurredRadiance(probe: AirProbe, direction: vec3f, moments: vec2f) -> Spectrum {
  let uneven = 3.0 * moments.x * (probe.flux * direction) + 5.0 * moments.y * legendre2(direction) * probe.zonal;
  return max(probe.mean + uneven, 0.1 * probe.mean);
}

fn diffuseRadianceAt(position: vec3f, direction: vec3f, moments: vec2f) -> Spectrum {
  let level = log2(1.0 + max(altitudeOf(position), 0.0) * scene.air.falloff.x / LOWEST_STEP);
  let below = min(u32(level), PROBE_COUNT - 2u);
  let lower = blurredRadiance(airProbes[below], direction, moments);
  return mix(lower, blurredRadiance(airProbes[below + 1u], direction, moments), saturate(level - f32(below)));
}

// The moments are those of a clamped cosine (Ramamoorthi and Hanrahan 2001).
fn diffuseIrradianceAt(position: vec3f, normal: vec3f) -> Spectrum {
  return PI * diffuseRadianceAt(position, normal, vec2f(2.0 / 3.0, 0.25));
}
