// Henyey and Greenstein (1941): p = (1 − g²) / (4π (1 + g² − 2 g cos θ)^1.5).
import package::core::math::PI;
import package::phase::lobe::Lobe;
import package::phase::schlick::sampleSchlick;

fn evaluateHenyeyGreenstein(lobe: Lobe, cosine: f32) -> f32 {
  let root = inverseSqrt(lobe.gap * lobe.gap + 2.0 * abs(lobe.g * (lobe.peak - cosine)));
  return lobe.scale * (root * root * root);
}

// The same in its plain form, for lobes that are not narrow.
fn henyeyGreenstein(g: f32, cosine: f32) -> f32 {
  let root = inverseSqrt(1.0 + g * g - 2.0 * g * cosine);
  return (1.0 - g * g) / (4.0 * PI) * (root * root * root);
}

// The usual inversion divides by g. The same cosine follows from a sample `w` of Schlick's lobe with k = g.
fn henyeyGreensteinCosine(g: f32, w: f32) -> f32 {
  return w + 0.5 * g * (1.0 - w * w);
}

fn sampleHenyeyGreenstein(lobe: Lobe, u: f32) -> f32 {
  return henyeyGreensteinCosine(lobe.g, sampleSchlick(lobe.g, u));
}
