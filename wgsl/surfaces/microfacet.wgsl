// The GGX distribution of facets. `view` points away from the surface, on the side of `normal`.
import package::core::math::directionAround;

fn facetDensity(facet: vec3f, normal: vec3f, alpha: f32) -> f32 {
  // The cross product keeps the digits of a small angle, which 1 − cosine² does not.
  let tilt = cross(facet, normal);
  let cosine = dot(facet, normal);
  let root = alpha / max(dot(tilt, tilt) + alpha * alpha * cosine * cosine, 1e-12);
  return select(0.0, 0.318309886 * root * root, cosine > 0.0);
}

// Smith's fraction of facets that are not masked, over the cosine.
fn unmaskedOverCosine(cosine: f32, alpha: f32) -> f32 {
  return 2.0 / (cosine + sqrt(mix(cosine * cosine, 1.0, alpha * alpha)));
}

// The pdf of `sampleVisibleFacet`, over the cosine between the facet and the view.
fn visibleFacetDensity(view: vec3f, facet: vec3f, normal: vec3f, alpha: f32) -> f32 {
  let density = facetDensity(facet, normal, alpha) * unmaskedOverCosine(max(dot(view, normal), 0.0), alpha);
  return select(0.0, density, dot(view, facet) > 0.0);
}

fn scaleAlongSurface(v: vec3f, normal: vec3f, factor: f32) -> vec3f {
  return normalize(mix(dot(v, normal) * normal, v, factor));
}

// By a spherical cap, in the space where the facets make a hemisphere (Dupuy and Benyoub 2023).
fn sampleVisibleFacet(view: vec3f, normal: vec3f, alpha: f32, u: vec2f) -> vec3f {
  let stretched = scaleAlongSurface(view, normal, alpha);
  let height = 1.0 - min(u.x, 0.99999) * (1.0 + dot(stretched, normal));
  return scaleAlongSurface(directionAround(normal, height, u.y) + stretched, normal, alpha);
}

// Gives 0 for the half vector of opposite directions.
fn safeNormalize(v: vec3f) -> vec3f {
  return v * inverseSqrt(max(dot(v, v), 1e-30));
}
