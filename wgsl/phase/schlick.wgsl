// Schlick's approximation (Blasi, Le Saëc and Schlick 1993): p = (1 − k²) / (4π (1 − k cos θ)²).
import package::core::math::PI;
import package::phase::lobe::Lobe;

fn evaluateSchlick(lobe: Lobe, cosine: f32) -> f32 {
  let base = lobe.gap + abs(lobe.g * (lobe.peak - cosine));
  return lobe.scale / (base * base);
}

// The same in its plain form, for lobes that are not narrow.
fn schlickPdf(k: f32, cosine: f32) -> f32 {
  let base = 1.0 - k * cosine;
  return (1.0 - k * k) / (4.0 * PI * base * base);
}

fn sampleSchlick(k: f32, u: f32) -> f32 {
  let isotropic = 2.0 * u - 1.0;
  return (isotropic + k) / max(1.0 + k * isotropic, 1.0 - abs(k));
}
