// The light that the atmosphere scatters into a camera ray, with no random numbers. Shadows come from the sun map. The
// denoiser's guides use this too, without the diffuse light.
import package::core::geometry::{Ray, pointOn};
import package::core::math::average;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::integrators::path::sun_map::{isMappedSun, smoothDepthToSun};
import package::light_cache::air_probes::diffuseRadianceAt;
import package::light_cache::key_lights::sampleKeyLight;
import package::light_cache::similarity::truncatedFraction;
import package::lights::table::LightSample;
import package::media::air::{airColumns, airSigmaS, airSigmaT, distancesToColumns, toAirRay};
import package::phase::air::{hazePhase, rayleigh};

// Before the media, and again behind them.
const AIR_STEPS = 14;
// The first two Legendre moments of each phase function.
const MOLECULE_MOMENTS = vec2f(0.0, 0.1);
const HAZE_MOMENTS = vec2f(0.7, 0.5);

struct AirLight {
  // The fraction of the view that scatters.
  albedo: Spectrum,
  // Scattered once, from the key lights, and all the rest.
  direct: Spectrum,
  diffuse: Spectrum,
}

fn mappedVisibility(light: LightSample, position: vec3f) -> f32 {
  @if(SUN_MAP) if (isMappedSun(light)) {
    return exp(-smoothDepthToSun(position) * (1.0 - truncatedFraction(scene.sunMap.medium, false)));
  }
  return 1.0;
}

// `molecules` and `haze` are the fractions of the view that each scatters in this step.
fn addAirStep(sum: ptr<function, AirLight>, position: vec3f, direction: vec3f, molecules: Spectrum, haze: Spectrum) {
  sum.albedo += molecules + haze;
  for (var key = 0u; key < scene.keyLights.count; key++) {
    let light = sampleKeyLight(key, position);
    let cosine = dot(direction, light.direction);
    let scattered = molecules * rayleigh(cosine) + haze * hazePhase(cosine);
    sum.direct += light.weight * scattered * mappedVisibility(light, position);
    if (key + 1u == scene.keyLights.count) { break; }
  }
  @if(LIGHT_CACHE) {
    sum.diffuse += molecules * diffuseRadianceAt(position, direction, MOLECULE_MOMENTS);
    sum.diffuse += haze * diffuseRadianceAt(position, direction, HAZE_MOMENTS);
  }
}

// Up to `end`. The media are taken to lie at `tMedia`, and to let `behind` through. `u` is a place within each step.
fn marchAir(ray: Ray, tMedia: f32, behind: Spectrum, end: f32, u: f32) -> AirLight {
  let inAir = toAirRay(ray);
  var sum = AirLight();
  // Steps go by the column of molecules, as if haze were mixed with them evenly. Near ones show most, and are shorter.
  let whole = airColumns(inAir, end);
  let sigmaT = average(airSigmaT(whole)) / max(whole.x, 1e-30);
  let opacities = 1.0 - exp(-sigmaT * vec2f(airColumns(inAir, tMedia).x, whole.x));
  var before = vec2f(0.0);
  for (var step = 0; step < 2 * AIR_STEPS; step++) {
    let isBehind = step >= AIR_STEPS;
    let range = select(vec2f(0.0, opacities.x), opacities, isBehind);
    let fractions = (f32(step % AIR_STEPS) + vec2f(u, 1.0)) / f32(AIR_STEPS);
    let levels = range.x + (range.y - range.x) * fractions * (0.4 + 0.6 * fractions);
    let columns = -log(max(1.0 - levels, vec2f(1e-4))) / max(sigmaT, 1e-30);
    let t = min(vec2f(distancesToColumns(inAir, columns.xx).x, distancesToColumns(inAir, columns.yy).x), vec2f(end));
    let after = airColumns(inAir, t.y);
    let added = max(after - before, vec2f(0.0));
    let stopped = select(Spectrum(1.0), behind, isBehind) * (exp(-airSigmaT(before)) - exp(-airSigmaT(after)));
    let perDepth = max(stopped, Spectrum(0.0)) / max(airSigmaT(added), Spectrum(1e-20));
    let molecules = perDepth * airSigmaS(vec2f(added.x, 0.0));
    let haze = perDepth * airSigmaS(vec2f(0.0, added.y));
    addAirStep(&sum, pointOn(ray, min(t.x, inAir.span.y)), ray.direction, molecules, haze);
    before = after;
  }
  return sum;
}
