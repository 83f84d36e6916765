// An opaque surface: a Lambertian base under a GGX coat. At gloss 0 there is no coat.
// `normal` faces against `incident`.
import package::core::math::{PI, directionAround};
import package::surfaces::microfacet::{safeNormalize, sampleVisibleFacet, unmaskedOverCosine, visibleFacetDensity};

// Of samples, with a full coat.
const COAT_PROBABILITY = 0.25;
// What a full coat keeps from the base at normal incidence.
const HEAD_ON_LOSS = 0.045;

fn coatAmount(gloss: f32) -> f32 {
  return min(2.5 * gloss, 1.0);
}

fn coatAlpha(gloss: f32) -> f32 {
  let roughness = mix(0.65, 0.15, gloss);
  return roughness * roughness;
}

// What reaches the base. It allows a little more than the coat reflects at any roughness, so no energy is gained.
fn throughCoat(cosine: f32, coat: f32) -> f32 {
  let grazing = (1.0 - cosine) * (1.0 - cosine);
  return 1.0 - coat * mix(HEAD_ON_LOSS, 1.0, grazing * grazing);
}

// BRDF × cosine, and the pdf of `sampleGlossy`. A sample may go below the surface, where only its pdf is above 0.
fn evaluateGlossy(incident: vec3f, outgoing: vec3f, normal: vec3f, albedo: vec3f, gloss: f32) -> vec4f {
  let coat = coatAmount(gloss);
  let alpha = coatAlpha(gloss);
  let cosine = saturate(dot(outgoing, normal));
  let facet = safeNormalize(outgoing - incident);
  let coatPdf = 0.25 * visibleFacetDensity(-incident, facet, normal, alpha);
  // Schlick's Fresnel term for an index of 1.5.
  let grazing = saturate(1.0 + dot(incident, facet));
  let reflected = mix(0.04, 1.0, grazing * grazing * grazing * grazing * grazing);
  let shine = coat * reflected * coatPdf * cosine * unmaskedOverCosine(cosine, alpha);
  // The cosine-weighted mean of (1 − cosine)⁴ is 1 / 15.
  let meanThrough = 1.0 - coat * (HEAD_ON_LOSS + (1.0 - HEAD_ON_LOSS) / 15.0);
  let base = throughCoat(saturate(-dot(incident, normal)), coat) * throughCoat(cosine, coat) / meanThrough;
  return vec4f(albedo * (base * cosine / PI) + shine, max(mix(cosine / PI, coatPdf, COAT_PROBABILITY * coat), 1e-12));
}

// u.z picks the layer.
fn sampleGlossy(incident: vec3f, normal: vec3f, gloss: f32, u: vec3f) -> vec3f {
  if (u.z >= COAT_PROBABILITY * coatAmount(gloss)) { return directionAround(normal, sqrt(1.0 - u.x), u.y); }
  return normalize(reflect(incident, sampleVisibleFacet(-incident, normal, coatAlpha(gloss), u.xy)));
}
