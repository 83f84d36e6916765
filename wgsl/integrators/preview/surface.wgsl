// An opaque surface behind the media.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{PI, average};
import package::core::sampler::skipToNextVertex;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::film::estimate::{Estimate, addContribution, sampleValue};
import package::film::guide::{Guide, brightnessOf};
import package::film::layers::Layer;
import package::film::shadow_catcher::{catchShadows, isShadowCatcher};
import package::integrators::path::direct_light::ShadowRay;
import package::integrators::path::flight::TRACKING;
import package::integrators::path::sun_map::isMappedSun;
import package::integrators::preview::air::mappedVisibility;
import package::integrators::preview::march::UNTHINNED;
import package::light_cache::air_probes::diffuseIrradianceAt;
import package::light_cache::key_lights::{marchShadow, sampleKeyLight};
import package::light_cache::walk::{TO_LIGHT, Walk, WalkSettings, beginWalkFlight, endShadowFlight, findWalkVertex};
import package::light_cache::walk::{hasEnded, scatterWalk, trackWalk};
import package::lights::any_light::{shadowLength, spawnShadowRay};
import package::lights::table::LightSample;
import package::media::medium::OPEN_AIR;
import package::surfaces::find_interaction::hitInteraction;
import package::surfaces::interaction::{Interaction, shadingOrigin};
import package::surfaces::intersect::Hit;

const MOST_SURFACE_ROUNDS = 48u;

fn visibilityFrom(at: Interaction, light: LightSample) -> Spectrum {
  // Under a low sun, a few steps would miss most of a field's clouds.
  @if(SUN_MAP && !SEVERAL_MEDIA && !BODIES) if (isMappedSun(light)) {
    return Spectrum(mappedVisibility(light, at.position));
  }
  let depth = marchShadow(spawnShadowRay(at, light), shadowLength(light, at), 0.0, UNTHINNED);
  return exp(-min(depth, Spectrum(80.0)));
}

fn keyIrradiance(at: Interaction) -> Spectrum {
  var irradiance = Spectrum(0.0);
  for (var key = 0u; key < scene.keyLights.count; key++) {
    let light = sampleKeyLight(key, shadingOrigin(at));
    irradiance += light.weight * max(dot(light.direction, at.normal), 0.0) * visibilityFrom(at, light);
  }
  return irradiance;
}

// The radiance that a white surface reflects, but for what comes straight from the key lights.
fn walkFromSurface(start: Interaction) -> Spectrum {
  let settings = WalkSettings(1u, 1u, 1u);
  var walk: Walk;
  walk.beta = Spectrum(1.0);
  for (var round = 0u; round < MOST_SURFACE_ROUNDS; round++) {
    if (walk.flight.state != TRACKING) {
      var shadow = ShadowRay();
      if (walk.purpose == TO_LIGHT) {
        endShadowFlight(&walk);
      } else {
        var at = start;
        if (round > 0u) { at = findWalkVertex(&walk, settings); }
        shadow = scatterWalk(&walk, at, settings);
      }
      if (hasEnded(walk, shadow)) { break; }
      skipToNextVertex();
      beginWalkFlight(&walk, shadow, settings);
    }
    trackWalk(&walk);
  }
  return walk.radiance;
}

fn seenInteraction(ray: Ray, hit: Hit) -> Interaction {
  var at = hitInteraction(hit, pointOn(ray, hit.t), ray.direction, OPEN_AIR);
  @if(OBJECT_CATCHERS) { at.catchesShadows = isShadowCatcher(hit); }
  return at;
}

// What the key lights do not give a surface comes from one random walk. That is all that the denoiser has to smooth.
// Open ground in an atmosphere has its light from the probes instead.
fn indirectLightAt(ray: Ray, hit: Hit) -> Spectrum {
  var at = seenInteraction(ray, hit);
  at.albedo = Spectrum(1.0);
  @if(SURFACE_WALKS) { return walkFromSurface(at); }
  @else { return diffuseIrradianceAt(at.position, at.normal) / PI; }
}

fn addSurface(estimate: ptr<function, Estimate>, ray: Ray, hit: Hit, seen: Spectrum, indirect: Spectrum) -> Guide {
  var at = seenInteraction(ray, hit);
  var guide: Guide;
  guide.unscattered = sampleValue(*estimate);
  @if(SHADOW_CATCHER) if (isShadowCatcher(hit)) { at.albedo = catchShadows(estimate, seen, at); }
  let direct = keyIrradiance(at) / PI;
  addContribution(estimate, Layer(), seen * at.albedo * (direct + indirect));
  guide.albedo = vec4f(seen * at.albedo, average(seen));
  let brightness = brightnessOf(guide.albedo.rgb, guide.albedo.a);
  guide.volume = brightness * at.normal;
  guide.rest = brightness * vec4f(1.0, average(direct), hit.t, 0.0);
  return guide;
}
