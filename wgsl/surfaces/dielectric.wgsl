// A smooth or rough boundary between two indices of refraction. `normal` faces against `incident`, and `eta` is the
// far side's index over the near side's. The change of radiance by eta² is left to the caller.
//
// A facet may send light to the wrong side of the surface. Such light is mirrored back instead of being lost, so a
// sample's weight is exactly 1, BSDF × cosine equals the pdf, and hundreds of internal reflections darken nothing.
import package::surfaces::microfacet::{safeNormalize, sampleVisibleFacet, visibleFacetDensity};

struct BoundarySample {
  direction: vec3f,
  // 0 if the boundary is smooth.
  pdf: f32,
}

// Of the refracted ray; 0 beyond the critical angle.
fn refractedCosine(cosine: f32, eta: f32) -> f32 {
  return sqrt(max(eta * eta - 1.0 + cosine * cosine, 0.0)) / eta;
}

// The fraction of unpolarised light that is reflected.
fn fresnel(cosine: f32, eta: f32) -> f32 {
  let near = clamp(cosine, 1e-6, 1.0);
  let far = refractedCosine(near, eta);
  let amplitudes = vec2f(near - eta * far, eta * near - far) / vec2f(near + eta * far, eta * near + far);
  return select(1.0, 0.5 * dot(amplitudes, amplitudes), far > 0.0);
}

// Between equal indices no facet bends light.
fn isSmooth(eta: f32, roughness: f32) -> bool {
  return roughness == 0.0 || abs(eta - 1.0) < 1e-3;
}

fn boundaryAlpha(roughness: f32) -> f32 {
  return max(roughness * roughness, 2e-3);
}

fn reflectionPdf(view: vec3f, outgoing: vec3f, normal: vec3f, eta: f32, alpha: f32) -> f32 {
  let facet = safeNormalize(view + outgoing);
  return 0.25 * fresnel(dot(view, facet), eta) * visibleFacetDensity(view, facet, normal, alpha);
}

fn refractionPdf(view: vec3f, outgoing: vec3f, normal: vec3f, eta: f32, alpha: f32) -> f32 {
  let sum = view + eta * outgoing;
  let facet = safeNormalize(sum) * sign(1.0 - eta);
  let cosine = dot(view, facet);
  let jacobian = eta * eta * max(-dot(outgoing, facet), 0.0) / dot(sum, sum);
  return (1.0 - fresnel(cosine, eta)) * max(cosine, 0.0) * visibleFacetDensity(view, facet, normal, alpha) * jacobian;
}

// Also BSDF × cosine.
fn dielectricPdf(incident: vec3f, outgoing: vec3f, normal: vec3f, eta: f32, roughness: f32) -> f32 {
  if (isSmooth(eta, roughness)) { return 0.0; }
  let alpha = boundaryAlpha(roughness);
  let view = -incident;
  let mirrored = reflect(outgoing, normal);
  if (dot(outgoing, normal) > 0.0) {
    return reflectionPdf(view, outgoing, normal, eta, alpha) + reflectionPdf(view, mirrored, normal, eta, alpha);
  }
  return refractionPdf(view, outgoing, normal, eta, alpha) + refractionPdf(view, mirrored, normal, eta, alpha);
}

// u.xy picks a facet, and u.z reflection or refraction.
fn sampleDielectric(incident: vec3f, normal: vec3f, eta: f32, roughness: f32, u: vec3f) -> BoundarySample {
  let mirrorLike = isSmooth(eta, roughness);
  var facet = normal;
  if (!mirrorLike) { facet = sampleVisibleFacet(-incident, normal, boundaryAlpha(roughness), u.xy); }
  let cosine = -dot(incident, facet);
  let reflects = u.z < fresnel(cosine, eta);
  let refracted = (incident + cosine * facet) / eta - refractedCosine(cosine, eta) * facet;
  var direction = select(refracted, incident + 2.0 * cosine * facet, reflects);
  // Onto its own side, and clear of the surface, so that the side can be told from the direction.
  let height = dot(direction, normal);
  direction = normalize(direction + (select(-1.0, 1.0, reflects) * max(abs(height), 1e-5) - height) * normal);
  if (mirrorLike) { return BoundarySample(direction, 0.0); }
  return BoundarySample(direction, max(dielectricPdf(incident, direction, normal, eta, roughness), 1e-12));
}
