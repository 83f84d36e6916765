// The key lights at one point of a medium.
import package::core::geometry::Ray;
import package::core::math::{PI, average, meanTransmittance};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::light_cache::key_lights::{DEEP_SHADOW, diffusedTransmittance, marchShadow, sampleKeyLight};
import package::light_cache::similarity::{Similarity, remainingCosine, truncatedFraction};
import package::light_cache::source::SourceFeatures;
import package::media::grid::{toIndex, worldGradient};
import package::media::medium::MediumPoint;
import package::phase::henyey_greenstein::henyeyGreenstein;
import package::phase::phase::evaluatePhase;
import package::surfaces::find_interaction::{facingAgainst, surfaceProbability};
import package::surfaces::glossy::evaluateGlossy;

struct Shading {
  // Per unit of the delta-Eddington medium's sigmaS.
  singleScattered: Spectrum,
  features: SourceFeatures,
}

// What the delta-Eddington medium takes away from Henyey and Greenstein's lobe, scaled to an integral of about 1.
fn forwardPeak(g: f32, cosine: f32) -> f32 {
  let remaining = (1.0 - g * g) * henyeyGreenstein(g / (1.0 + g), cosine);
  return 0.94 * max(henyeyGreenstein(g, cosine) - remaining, 0.0) / (g * g);
}

// The true phase function, in the similar medium (Nakajima and Tanaka 1988). Its forward peak stands for all light that
// is only ever deflected by a little. Where light has had several such collisions, the peak is wider. `depth` is the
// optical depth of scattering on its whole way.
fn scaledPhase(medium: u32, cosine: f32, depth: f32) -> Spectrum {
  let f = truncatedFraction(medium, false);
  let wide = henyeyGreenstein(remainingCosine(medium, false), cosine);
  let exact = evaluatePhase(medium, cosine) / (1.0 - f);
  let collisions = depth * f / (1.0 - f);
  var once = exp(-collisions);
  // Half of what a droplet scatters is diffracted by so little that the glory and the fogbow survive it.
  @if(TABLE_LOBES) { once = exp(-collisions * mix(1.0, 0.4, saturate(-2.0 * cosine))); }
  // These numbers were fitted to final pictures of clouds against the sun.
  let g = max(scene.media[medium].similarCosine, 0.01);
  let wider = max(pow(g, 1.5 + 0.6 * collisions), 0.5 * g);
  let flank = 0.8 * (henyeyGreenstein(wider, cosine) / (1.0 - f) - wide);
  let widened = max(forwardPeak(wider, cosine) * f / (1.0 - f), flank);
  let deflected = meanTransmittance(collisions) - exp(-collisions);
  return min(exact, Spectrum(wide)) + once * max(exact - wide, Spectrum(0.0)) + deflected * widened;
}

// `depthToViewer` is an optical depth in the similar medium.
fn shade(point: MediumPoint, position: vec3f, incident: vec3f, depthToViewer: f32, similarity: Similarity) -> Shading {
  let i = point.medium;
  var shading = Shading(Spectrum(0.0), SourceFeatures(vec3f(1.0, 0.0, 0.0), -incident));
  let albedo = min(average(point.sigmaS) / max(average(point.sigmaT), 1e-30), 1.0);
  var origin = position;
  @if(CLASSIFIED) var normal = vec3f(0.0);
  @if(CLASSIFIED) var pSurface = 0.0;
  @if(CLASSIFIED) if (scene.media[i].surfaceProbability > 0.0) {
    let gradient = worldGradient(i, toIndex(i, position));
    pSurface = surfaceProbability(i, length(gradient));
    normal = facingAgainst(incident, gradient / max(length(gradient), 1e-20));
    origin += pSurface * scene.media[i].voxelSize * normal;
    shading.features.direction = mix(-incident, normal, pSurface);
  }
  for (var key = 0u; key < scene.keyLights.count; key++) {
    let light = sampleKeyLight(key, origin);
    let depth = marchShadow(Ray(origin, light.direction), 0.9999 * light.distance, average(point.sigmaT), similarity);
    var cosine = dot(incident, light.direction);
    var scattering = scaledPhase(i, cosine, albedo * (depthToViewer + min(average(depth), DEEP_SHADOW)));
    @if(CLASSIFIED) if (pSurface > 0.0) {
      let glossy = evaluateGlossy(incident, light.direction, normal, point.albedo, scene.media[i].gloss);
      scattering = mix(scattering, glossy.rgb / point.albedo, pSurface);
      cosine = mix(cosine, dot(normal, light.direction), pSurface);
    }
    shading.singleScattered += light.weight * scattering * exp(-min(depth, Spectrum(80.0)));
    // Close to a lamp, light that has scattered grows far more slowly than the lamp's own.
    let irradiance = average(light.weight) / (4.0 * PI * scene.lightCache.radianceUnit);
    shading.features.light += log2(1.0 + irradiance) * diffusedTransmittance(depth) * vec3f(0.0, 1.0, cosine);
    if (key + 1u == scene.keyLights.count) { break; }
  }
  return shading;
}
