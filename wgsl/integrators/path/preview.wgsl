// The preview quality, which is biased. After its first bounce a path moves through a similar medium (Wyman, Patterson
// and Wilson 1989), thinner and isotropic, which takes far fewer steps. It reads the sunlight from the sun map instead
// of tracing shadows.
import package::core::math::PI;
import package::core::sampler::get2D;
import package::core::scene::scene;
import package::integrators::path::isFirstShadow;
import package::integrators::path::state::Path;
import package::media::medium::OPEN_AIR;
import package::phase::schlick::schlickPdf;
import package::surfaces::interaction::{ISOTROPIC, Interaction, PHASE_FUNCTION};

fn isPreview() -> bool {
  @if(SUN_MAP) { return scene.settings.isPreview != 0u; }
  @else { return false; }
}

fn isInSimilarMedium(path: Path, solid: i32) -> bool {
  return isPreview() && path.bounces > 0u && solid == OPEN_AIR;
}

// For the path's new flight. The first shadow ray is traced through the true medium.
fn previewDensityScale(path: Path, solid: i32) -> f32 {
  return select(1.0, scene.settings.similarDensity, isInSimilarMedium(path, solid) && !isFirstShadow(path));
}

// The path's collision, as the similar medium has it.
fn previewInteraction(path: ptr<function, Path>, collision: Interaction) -> Interaction {
  var at = collision;
  if (isInSimilarMedium(*path, at.solid) && at.kind == PHASE_FUNCTION) {
    at.kind = ISOTROPIC;
    path.beta *= scene.settings.similarAlbedo;
  }
  return at;
}

// The map's depths are those of its texels' sunward faces. The preview wants them where they are, and blurred.
fn previewJitter() -> vec3f {
  return f32(isPreview()) * vec3f(get2D() - 0.5, 0.5);
}

fn readsSunFromMap(at: Interaction) -> bool {
  return isPreview() && (at.kind == PHASE_FUNCTION || at.kind == ISOTROPIC);
}

// The phase function times the transmittance, for the sunlight that no shadow ray is traced for.
fn previewSunlight(at: Interaction, toSun: vec3f, depthToSun: f32) -> f32 {
  let similar = exp(-depthToSun * scene.settings.similarDensity);
  if (at.kind == ISOTROPIC) { return similar / (4.0 * PI); }
  // The first vertex traces the sun itself. What is left has been scattered on its way, into a wider lobe.
  return (similar - exp(-depthToSun)) * schlickPdf(0.7 * scene.sunMap.lobe, dot(at.incident, toSun));
}
