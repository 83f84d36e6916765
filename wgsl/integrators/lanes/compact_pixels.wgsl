// Starts a batch by queueing the slots that need paths. Pixels that adaptive sampling has finished need none, and
// those whose whole footprint misses the media get their samples of the background here, at a small part of the cost.
import package::core::camera::{cameraRay, lensPoint};
import package::core::random::latticePoint;
import package::core::scene::{hoistUniforms, scene};
import package::film::bands::sweptPixel;
import package::film::batch::{batch, countInPlane, nextSampleIndex, pixelKey};
import package::film::layers::BACKGROUND;
import package::film::pixel::{Slot, Sums, addSample, closeSlot, film, filmLayout, isFinished, openSlot, settlingCount};
import package::film::pixel::{layerSlot, slotOf};
import package::integrators::lanes::layer_sums::layerIndices;
import package::integrators::lanes::pixel_spans::pixelSpans;
import package::integrators::lanes::work_queue::{Queue, counters, putSlot};
import package::lights::backdrop::{backdrop, groupBackdrop};
import package::lights::groups::lightGroups;

struct Compaction {
  // 0 on later passes, which only add samples of a background that varies.
  fillsQueue: u32,
  backgroundSamples: u32,
  backgroundVaries: u32,
}

var<uniform> compaction: Compaction;

// In place of a layer's index.
const PICTURE = 0xffffu;

@if(ONLY_CELLS)
fn backdropIn(layer: u32, direction: vec3f) -> vec4f {
  @if(LIGHT_GROUPS) if (layer < lightGroups.count) { return vec4f(groupBackdrop(layer, direction), 0.0); }
  @if(LAYERS) if (layer != PICTURE) {
    return select(vec4f(0.0), vec4f(backdrop(direction).rgb, 0.0), layer == layerIndices.firstComponent + BACKGROUND);
  }
  return backdrop(direction);
}

@if(ONLY_CELLS)
fn sampleBackground(pixel: vec2u, plane: u32, layer: u32, slot: u32) {
  let wanted = countInPlane(compaction.backgroundSamples, plane);
  for (var count = u32(film[slot].count); count < wanted;) {
    var sums = openSlot(slot);
    for (let end = min(wanted, settlingCount(count)); count < end; count++) {
      let index = nextSampleIndex(count, plane);
      let point = vec2f(filmLayout.origin + pixel) + latticePoint(pixelKey(pixel), index).zw;
      sums = addSample(sums, backdropIn(layer, cameraRay(point, lensPoint(pixelKey(pixel), index)).direction));
    }
    closeSlot(slot, sums);
  }
}

@if(ONLY_CELLS)
fn addBackground(pixel: vec2u, plane: u32, layer: u32, slot: u32) {
  if (compaction.backgroundVaries != 0u) {
    sampleBackground(pixel, plane, layer, slot);
    return;
  }
  let one = addSample(Sums(), backdropIn(layer, scene.camera.forward));
  let count = f32(countInPlane(compaction.backgroundSamples, plane));
  film[slot] = Slot(count * one.colour, vec4f(0.0), count * one.squares, count, 0u);
}

@compute @workgroup_size(8, 8)
fn compactPixels(@builtin(global_invocation_id) id: vec3u) {
  @if(ONLY_CELLS) hoistUniforms();
  let pixel = sweptPixel(id).xy;
  let plane = sweptPixel(id).z;
  if (any(pixel >= filmLayout.size) || isFinished(pixel)) { return; }
  let slot = slotOf(pixel, plane);
  @if(ONLY_CELLS) if (pixelSpans[slotOf(pixel, 0u)] == 0u) {
    addBackground(pixel, plane, PICTURE, slot);
    @if(LAYERS) for (var layer = 0u; layer < layerIndices.count; layer++) {
      addBackground(pixel, plane, layer, layerSlot(slot, layer));
    }
    return;
  }
  let count = u32(film[slot].count);
  if (compaction.fillsQueue == 0u || count >= countInPlane(batch.endSample, plane)) { return; }
  putSlot(Queue(), slot);
  if (count == 0u && plane == 0u) { atomicAdd(&counters[0].firstSamples, 1u); }
}
