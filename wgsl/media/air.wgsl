// A flat atmosphere of molecules and haze, each of which thins exponentially with height. Its optical depths have a
// closed form. A vec2f here has the molecules in x and the haze in y.
import package::core::geometry::Ray;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;

struct Air {
  // A point's altitude is dot(up, vec4f(point, 1)), in world units.
  up: vec4f,
  // sigmaT at sea level. Molecules absorb nothing.
  molecules: Spectrum,
  hazeAlbedo: f32,
  haze: Spectrum,
  // The altitude at which the air ends.
  top: f32,
  // 1 over the scale heights.
  falloff: vec2f,
}

// The part of a ray that is in the air.
struct AirRay {
  span: vec2f,
  // The altitude where that part starts, and what it gains in a unit of distance.
  altitude: f32,
  climb: f32,
}

fn altitudeOf(position: vec3f) -> f32 {
  return dot(scene.air.up, vec4f(position, 1.0));
}

fn toAirRay(ray: Ray) -> AirRay {
  let given = dot(scene.air.up.xyz, ray.direction);
  let climb = select(given, 1e-6, abs(given) < 1e-6);
  let altitude = altitudeOf(ray.origin);
  let ends = (vec2f(0.0, scene.air.top) - altitude) / climb;
  let span = max(vec2f(min(ends.x, ends.y), max(ends.x, ends.y)), vec2f(0.0));
  return AirRay(span, clamp(altitude, 0.0, scene.air.top), climb);
}

// The integrals of the densities up to `t`, where each is 1 at sea level.
fn airColumns(ray: AirRay, t: f32) -> vec2f {
  let distance = max(min(t, ray.span.y) - ray.span.x, 0.0);
  let lowest = max(ray.altitude + min(ray.climb * distance, 0.0), 0.0);
  let rise = scene.air.falloff * abs(ray.climb * distance);
  let meanDensity = select((1.0 - exp(-rise)) / rise, 1.0 - rise * (0.5 - rise / 6.0), rise < vec2f(0.03));
  return distance * exp(-scene.air.falloff * lowest) * meanDensity;
}

// The inverse of `airColumns` for each of the two; beyond the span's end if the ray never gathers that much.
fn distancesToColumns(ray: AirRay, columns: vec2f) -> vec2f {
  let level = min(columns * exp(scene.air.falloff * ray.altitude), vec2f(1e30));
  let rate = scene.air.falloff * ray.climb;
  let y = level * rate;
  let curved = -log(max(1.0 - y, vec2f(1e-30))) / rate;
  return ray.span.x + select(curved, level * (1.0 + y * (0.5 + y / 3.0)), abs(y) < vec2f(0.01));
}

fn airSigmaT(densities: vec2f) -> Spectrum {
  return densities.x * scene.air.molecules + densities.y * scene.air.haze;
}

fn airSigmaS(densities: vec2f) -> Spectrum {
  return airSigmaT(densities * vec2f(1.0, scene.air.hazeAlbedo));
}

fn airDensities(position: vec3f) -> vec2f {
  return exp(-scene.air.falloff * clamp(altitudeOf(position), 0.0, scene.air.top));
}

fn molecularFraction(position: vec3f) -> Spectrum {
  let densities = airDensities(position);
  return densities.x * scene.air.molecules / airSigmaS(densities);
}

fn airTransmittance(ray: Ray, t: f32) -> Spectrum {
  @if(ATMOSPHERE) if (t > 0.0) { return exp(-airSigmaT(airColumns(toAirRay(ray), t))); }
  return Spectrum(1.0);
}
