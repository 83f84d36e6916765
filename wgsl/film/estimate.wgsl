// What one path has gathered so far, which becomes a sample of its pixel.
import package::core::geometry::Ray;
import package::core::math::{average, luminance};
import package::core::spectrum::Spectrum;
import package::film::layers::{ALL_GROUPS, BACKGROUND, Layer};
import package::integrators::lanes::layer_sums::{addToLayer, layerIndices};
import package::lights::any_light::{escapedGroupRadiance, groupAtHit, radianceAtHit};
import package::lights::backdrop::{backdrop, groupBackdrop};
import package::lights::groups::lightGroups;
import package::surfaces::intersect::{Hit, NOTHING};

struct Estimate {
  radiance: Spectrum,
  // 1 − alpha.
  transparency: f32,
  // Once the path has met a shadow catcher before a transparent background: what it had gathered, and a 1.
  @if(SHADOW_CATCHER) foreground: vec4f,
  // Not 0 if the camera ray ended on one.
  @if(OBJECT_CATCHERS) hasMetCatcher: u32,
  // The lane whose memory holds the layers, and a bit for each layer that the path has added to.
  @if(LAYERS) lane: u32,
  @if(LAYERS) touchedLayers: u32,
  @if(LAYERS) layerOfLightSample: Layer,
}

// All light reaches the film through this.
fn addContribution(estimate: ptr<function, Estimate>, layer: Layer, radiance: Spectrum) {
  estimate.radiance += radiance;
  @if(LAYERS) addToLayer(estimate, layerIndices.firstComponent + layer.component, radiance);
  @if(LIGHT_GROUPS) addToLayer(estimate, layer.group, radiance);
}

// A light sample is added once its shadow ray has been traced, and by then the path has moved on.
fn beginLightSample(estimate: ptr<function, Estimate>, layer: Layer) {
  @if(LAYERS) { estimate.layerOfLightSample = layer; }
}

fn addLightSample(estimate: ptr<function, Estimate>, radiance: Spectrum) {
  @if(LAYERS) { addContribution(estimate, estimate.layerOfLightSample, radiance); }
  @else { addContribution(estimate, Layer(), radiance); }
}

// What a ray finds at its end, as `radianceAtHit` weights it.
fn addLightAtHit(estimate: ptr<function, Estimate>, component: u32, beta: Spectrum, ray: Ray, hit: Hit, pdf: f32) {
  addContribution(estimate, Layer(component, groupAtHit(ray, hit)), beta * radianceAtHit(ray, hit, pdf));
  @if(LIGHT_GROUPS) for (var group = 0u; group < lightGroups.count && hit.kind == NOTHING; group++) {
    addToLayer(estimate, group, beta * escapedGroupRadiance(group, ray.direction, pdf));
  }
}

// For a camera ray that has met nothing.
fn addBackdrop(estimate: ptr<function, Estimate>, beta: Spectrum, direction: vec3f) {
  let seen = backdrop(direction);
  addContribution(estimate, Layer(BACKGROUND, ALL_GROUPS), beta * seen.rgb);
  @if(LIGHT_GROUPS) for (var group = 0u; group < lightGroups.count; group++) {
    addToLayer(estimate, group, beta * groupBackdrop(group, direction));
  }
  estimate.transparency += (1.0 - seen.a) * average(beta);
}

// Premultiplied colour and alpha.
fn sampleValue(estimate: Estimate) -> vec4f {
  @if(SHADOW_CATCHER) if (estimate.foreground.w != 0.0) {
    return vec4f(estimate.foreground.rgb, 1.0 - luminance(estimate.radiance));
  }
  return vec4f(estimate.radiance, 1.0 - estimate.transparency);
}
