// What one path has gathered so far, which becomes a sample of its pixel.
import package::core::math::{average, luminance};
import package::core::spectrum::Spectrum;
import package::lights::backdrop::backdrop;

struct Estimate {
  radiance: Spectrum,
  // 1 − alpha.
  transparency: f32,
  // Once the path has met a shadow catcher before a transparent background: what it had gathered, and a 1.
  @if(SHADOW_CATCHER) foreground: vec4f,
}

// All light reaches the film through this.
fn addContribution(estimate: ptr<function, Estimate>, radiance: Spectrum) {
  estimate.radiance += radiance;
}

// For a camera ray that has met nothing.
fn addBackdrop(estimate: ptr<function, Estimate>, beta: Spectrum, direction: vec3f) {
  let seen = backdrop(direction);
  addContribution(estimate, beta * seen.rgb);
  estimate.transparency += (1.0 - seen.a) * average(beta);
}

// Premultiplied colour and alpha.
fn sampleValue(estimate: Estimate) -> vec4f {
  @if(SHADOW_CATCHER) if (estimate.foreground.w != 0.0) {
    return vec4f(estimate.foreground.rgb, 1.0 - luminance(estimate.radiance));
  }
  return vec4f(estimate.radiance, 1.0 - estimate.transparency);
}
