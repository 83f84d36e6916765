// A run's sums for the film's layers. They would take many registers, so they stay in the lane's memory, and like the
// run's own sums they reach the film only when it ends.
import package::core::geometry::Ray;
import package::core::math::luminance;
import package::core::scene::scene;
import package::film::estimate::Estimate;
import package::film::pixel::{Sums, closeSlot, layerSlot, openSlot};
import package::integrators::lanes::lane::lanes;

// The light groups come first. A layer that the film lacks has an index past its last.
struct LayerIndices {
  firstComponent: u32,
  depth: u32,
  // As a constant, it would have llvmpipe unroll the loops over the layers.
  count: u32,
}

var<uniform> layerIndices: LayerIndices;

struct LayerSums {
  // Of the path that is being traced.
  sample: vec3f,
  // Of those that have ended.
  colour: vec3f,
  squares: f32,
}

fn addToLayer(estimate: ptr<function, Estimate>, layer: u32, value: vec3f) {
  // What a shadow catcher gathers before a transparent background becomes alpha.
  @if(SHADOW_CATCHER) if (estimate.foreground.w != 0.0) { return; }
  if (layer >= layerIndices.count || all(value == vec3f(0.0))) { return; }
  lanes[estimate.lane].layers[layer].sample += value;
  estimate.touchedLayers |= 1u << layer;
}

// For a camera ray's throughput that ends at distances along `ray`: its sum times those distances, and its sum.
// The layer holds the same two sums for distances along the camera's axis.
fn addDepth(estimate: ptr<function, Estimate>, ray: Ray, sums: vec2f) {
  let axis = scene.camera.forward;
  let depth = dot(ray.origin - scene.camera.position, axis) * sums.y + dot(ray.direction, axis) * sums.x;
  addToLayer(estimate, layerIndices.depth, vec3f(depth, sums.y, 0.0));
}

fn openLayers(lane: u32, slot: u32) {
  for (var layer = 0u; layer < layerIndices.count; layer++) {
    let sums = openSlot(layerSlot(slot, layer));
    lanes[lane].layers[layer] = LayerSums(vec3f(0.0), sums.colour.rgb, sums.squares);
  }
}

fn finishLayerSamples(estimate: Estimate) {
  for (var left = estimate.touchedLayers; left != 0u; left &= left - 1u) {
    let sums = &lanes[estimate.lane].layers[firstTrailingBit(left)];
    let sample = sums.sample;
    *sums = LayerSums(vec3f(0.0), sums.colour + sample, sums.squares + luminance(sample) * luminance(sample));
  }
}

fn closeLayers(lane: u32, slot: u32, count: f32) {
  for (var layer = 0u; layer < layerIndices.count; layer++) {
    let sums = lanes[lane].layers[layer];
    closeSlot(layerSlot(slot, layer), Sums(vec4f(sums.colour, 0.0), sums.squares, count));
  }
}
