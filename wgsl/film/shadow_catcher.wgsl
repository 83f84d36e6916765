// A surface that shows the backdrop times the fraction of its light that is left, which is linear in what a path
// gathers.
import package::core::math::{PI, luminance};
import package::core::spectrum::Spectrum;
import package::film::estimate::{Estimate, addBackdrop};
import package::lights::backdrop::backdrop;
import package::lights::lights::unshadowedIrradiance;
import package::surfaces::interaction::Interaction;
import package::surfaces::intersect::Hit;
import package::surfaces::opaque::{CATCHES_SHADOWS, HOLDS_OUT, isOpaque, roleAt};

fn isShadowCatcher(hit: Hit) -> bool {
  return isOpaque(hit) && roleAt(hit) == CATCHES_SHADOWS;
}

// The camera sees the backdrop in its place, and nothing that lies behind it.
fn isHoldout(hit: Hit) -> bool {
  @if(HOLDOUTS) { return isOpaque(hit) && roleAt(hit) == HOLDS_OUT; }
  @else { return false; }
}

// For a camera ray that has met one. Returns the albedo with which the path is to go on.
fn catchShadows(estimate: ptr<function, Estimate>, beta: Spectrum, ground: Interaction) -> Spectrum {
  let unshadowed = unshadowedIrradiance(ground.position, ground.normal) / PI;
  let behind = backdrop(ground.incident);
  @if(OBJECT_CATCHERS) { estimate.hasMetCatcher = 1u; }
  if (behind.a == 0.0 && luminance(unshadowed) > 0.0) {
    estimate.foreground = vec4f(estimate.radiance, 1.0);
    estimate.radiance = Spectrum(0.0);
    return Spectrum(1.0 / luminance(unshadowed));
  }
  // With no light to cast a shadow, there is only the emission of the volumes to add.
  let isLit = unshadowed > Spectrum(0.0);
  addBackdrop(estimate, select(beta, Spectrum(0.0), isLit), ground.incident);
  estimate.transparency = 1.0 - behind.a;
  return select(ground.albedo, behind.rgb / unshadowed, isLit);
}
