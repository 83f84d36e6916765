// Next-event estimation: a light is sampled, and a shadow ray then finds how much of it arrives.
import package::core::geometry::Ray;
import package::core::math::FAR;
import package::core::spectrum::Spectrum;
import package::lights::any_light::{lightMisWeight, shadowLength, spawnShadowRay};
import package::lights::table::LightSample;
import package::media::medium::OPEN_AIR;
import package::surfaces::interaction::{Interaction, evaluateScattering, solidToward};
import package::surfaces::subsurface::usesDipole;

// None is needed if `unoccluded` is black.
struct ShadowRay {
  ray: Ray,
  length: f32,
  solid: i32,
  // What it adds if nothing is in the way.
  unoccluded: Spectrum,
}

fn shadowRayTo(light: LightSample, at: Interaction, beta: Spectrum) -> ShadowRay {
  let value = evaluateScattering(at, light.direction);
  let solid = solidToward(at, light.direction);
  // From inside a solid, the way to anything distant leads through its boundary.
  @if(SOLIDS) if (solid != OPEN_AIR && (light.distance >= FAR || usesDipole(solid))) { return ShadowRay(); }
  let unoccluded = beta * value.f * light.weight * lightMisWeight(light, value.pdf);
  return ShadowRay(spawnShadowRay(at, light), shadowLength(light, at), solid, unoccluded);
}
