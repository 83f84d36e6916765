// The preview quality, which is biased. After its first bounce a path moves through a similar medium, thinner and
// scattering evenly, which takes far fewer steps, and reads the sunlight from the map instead of tracing shadows.
import package::core::math::PI;
import package::core::scene::scene;
import package::integrators::path::state::path;

fn isPreview() -> bool {
  @if(SUN_MAP) { return scene.settings.isPreview != 0u; }
  @else { return false; }
}

fn isInSimilarMedium() -> bool {
  return isPreview() && path.bounces > 0u;
}

// The phase function times the transmittance, for the sunlight that no shadow ray is traced for.
fn previewSunlight(sunDepth: f32, cosine: f32) -> f32 {
  let similar = exp(-sunDepth * scene.settings.similarExtinction);
  if (path.bounces > 0u) { return similar / (4.0 * PI); }
  // The first vertex traces the sun itself. What is left has been scattered on its way, into a wider lobe.
  let k = 0.7 * scene.sunMap.lobe;
  return (similar - exp(-sunDepth)) * (1.0 - k * k) / (4.0 * PI * (1.0 - k * cosine) * (1.0 - k * cosine));
}
