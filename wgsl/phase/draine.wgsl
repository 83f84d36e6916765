// Draine (2003): Henyey-Greenstein's lobe times 1 + α cos²θ. With g = 0 and α = 1 it is Rayleigh's phase function.
import package::phase::henyey_greenstein::{evaluateHenyeyGreenstein, henyeyGreensteinCosine};
import package::phase::lobe::Lobe;

fn evaluateDraine(lobe: Lobe, cosine: f32) -> f32 {
  return evaluateHenyeyGreenstein(lobe, cosine) * (1.0 + lobe.alpha * cosine * cosine);
}

// In terms of the w of `henyeyGreensteinCosine`, the cumulative distribution is this quartic over 1 − g w, up to
// constants.
fn draineQuartic(lobe: Lobe, w: f32) -> f32 {
  let g = lobe.g;
  return w * (1.0 + lobe.alpha * (0.25 * g * g + w * (0.5 * g + w * (1.0 / 3.0 - w * g * (1.0 / 12.0)))));
}

// The quartic's closed-form root loses all precision for small g, so it is bracketed and then interpolated.
fn sampleDraine(lobe: Lobe, u: f32) -> f32 {
  let cdf = mix(draineQuartic(lobe, -1.0) / (1.0 + lobe.g), draineQuartic(lobe, 1.0) / (1.0 - lobe.g), u);
  var low = -1.0;
  var width = 2.0;
  for (var i = 0; i < 10; i++) {
    width *= 0.5;
    let middle = low + width;
    low = select(low, middle, draineQuartic(lobe, middle) < cdf * (1.0 - lobe.g * middle));
  }
  let below = cdf * (1.0 - lobe.g * low) - draineQuartic(lobe, low);
  let above = draineQuartic(lobe, low + width) - cdf * (1.0 - lobe.g * (low + width));
  return henyeyGreensteinCosine(lobe.g, low + width * saturate(below / max(below + above, 1e-20)));
}
