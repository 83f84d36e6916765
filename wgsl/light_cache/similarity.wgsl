// Similar media (Wyman, Patterson and Wilson 1989). A fraction f of the scattered light counts as not scattered at all,
// which leaves a thinner medium with a wider phase function, and nearly the same light in it. With f = g² (the
// delta-Eddington medium of Joseph, Wiscombe and Weinman 1976) that holds near the surface too. With f = g the medium
// is isotropic, and thinnest.
import package::core::math::maxOf;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::medium::{MediumPoint, smoothMediumAt};

struct Similarity {
  isIsotropic: bool,
  // Denser places are thinned to this. That keeps their albedo, and so their colour, but lets more light through.
  mostSigmaT: f32,
}

fn truncatedFraction(medium: u32, isIsotropic: bool) -> f32 {
  let g = scene.media[medium].similarCosine;
  return select(g * max(g, 0.0), g, isIsotropic);
}

// The g of what is left of the phase function.
fn remainingCosine(medium: u32, isIsotropic: bool) -> f32 {
  let f = truncatedFraction(medium, isIsotropic);
  return (scene.media[medium].similarCosine - f) / (1.0 - f);
}

fn toSimilar(own: MediumPoint, similarity: Similarity) -> MediumPoint {
  var point = own;
  let truncated = truncatedFraction(own.medium, similarity.isIsotropic) * own.sigmaS;
  let sigmaT = max(own.sigmaT - truncated, Spectrum(0.0));
  let thinning = min(1.0, similarity.mostSigmaT / max(maxOf(sigmaT), 1e-8));
  point.sigmaT = thinning * sigmaT;
  point.sigmaS = thinning * (own.sigmaS - truncated);
  point.emission *= thinning;
  return point;
}

fn similarMediumAt(position: vec3f, similarity: Similarity) -> MediumPoint {
  return toSimilar(smoothMediumAt(position), similarity);
}

fn similarMajorant(sigmaMaj: f32, similarity: Similarity) -> f32 {
  let scales = scene.lightCache.majorantScales;
  return min(sigmaMaj * select(scales.x, scales.y, similarity.isIsotropic), similarity.mostSigmaT);
}
