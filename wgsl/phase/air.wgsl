// The phase function of the atmosphere: Rayleigh's for its molecules, and two lobes for its haze, as in
// src/optics/atmosphere.ts.
import package::core::math::PI;
import package::core::spectrum::Spectrum;
import package::phase::henyey_greenstein::{henyeyGreenstein, henyeyGreensteinCosine};
import package::phase::schlick::sampleSchlick;

const HAZE_G = vec2f(0.65, 0.9);
const WIDE_HAZE = 0.8;

fn rayleigh(cosine: f32) -> f32 {
  return 3.0 / (16.0 * PI) * (1.0 + cosine * cosine);
}

fn hazePhase(cosine: f32) -> f32 {
  return mix(henyeyGreenstein(HAZE_G.y, cosine), henyeyGreenstein(HAZE_G.x, cosine), WIDE_HAZE);
}

// `molecular` is the molecules' fraction of the scattering.
fn evaluateAirPhase(molecular: Spectrum, cosine: f32) -> Spectrum {
  return mix(Spectrum(hazePhase(cosine)), Spectrum(rayleigh(cosine)), molecular);
}

fn sampleAirCosine(molecular: f32, u: f32) -> f32 {
  // Four parts: Rayleigh's constant term and its square, and the haze's two lobes.
  let ends = vec4f(0.75 * molecular, molecular, mix(molecular, 1.0, WIDE_HAZE), 1.0);
  let starts = vec4f(0.0, ends.xyz);
  let part = vec4f(vec4f(u) >= starts) - vec4f(vec3f(vec3f(u) >= ends.xyz), 0.0);
  let v = saturate((u - dot(part, starts)) / max(dot(part, ends - starts), 1e-20));
  let g = dot(part.zw, HAZE_G);
  let cosine = henyeyGreensteinCosine(g, sampleSchlick(g, v));
  return clamp(select(cosine, sign(cosine) * pow(max(abs(cosine), 1e-20), 1.0 / 3.0), part.y > 0.0), -1.0, 1.0);
}
