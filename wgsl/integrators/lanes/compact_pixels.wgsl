// Starts a batch by queueing the slots that need paths. Pixels that adaptive sampling has finished need none, and
// those whose whole footprint misses the media get their samples of the background here, at a small part of the cost.
import package::core::camera::{cameraRay, lensPoint};
import package::core::random::latticePoint;
import package::core::scene::{hoistUniforms, scene};
import package::film::bands::sweptPixel;
import package::film::batch::{batch, countInPlane, nextSampleIndex, pixelKey};
import package::film::pixel::{Slot, Sums, addSample, closeSlot, film, filmLayout, isFinished, openSlot, settlingCount};
import package::film::pixel::slotOf;
import package::integrators::lanes::pixel_spans::pixelSpans;
import package::integrators::lanes::work_queue::{Queue, counters, putSlot};
import package::lights::backdrop::backdrop;

struct Compaction {
  // 0 on later passes, which only add samples of a background that varies.
  fillsQueue: u32,
  backgroundSamples: u32,
  backgroundVaries: u32,
}

var<uniform> compaction: Compaction;

@if(ONLY_CELLS)
fn sampleBackground(pixel: vec2u, plane: u32) {
  let slot = slotOf(pixel, plane);
  let wanted = countInPlane(compaction.backgroundSamples, plane);
  for (var count = u32(film[slot].count); count < wanted;) {
    var sums = openSlot(slot);
    for (let end = min(wanted, settlingCount(count)); count < end; count++) {
      let index = nextSampleIndex(count, plane);
      let point = vec2f(filmLayout.origin + pixel) + latticePoint(pixelKey(pixel), index).zw;
      sums = addSample(sums, backdrop(cameraRay(point, lensPoint(pixelKey(pixel), index)).direction));
    }
    closeSlot(slot, sums);
  }
}

@if(ONLY_CELLS)
fn fillWithBackground(pixel: vec2u, plane: u32) {
  let one = addSample(Sums(), backdrop(scene.camera.forward));
  let count = f32(countInPlane(compaction.backgroundSamples, plane));
  film[slotOf(pixel, plane)] = Slot(count * one.colour, vec4f(0.0), count * one.squares, count, 0u);
}

@compute @workgroup_size(8, 8)
fn compactPixels(@builtin(global_invocation_id) id: vec3u) {
  @if(ONLY_CELLS) hoistUniforms();
  let pixel = sweptPixel(id).xy;
  let plane = sweptPixel(id).z;
  if (any(pixel >= filmLayout.size) || isFinished(pixel)) { return; }
  @if(ONLY_CELLS) if (pixelSpans[slotOf(pixel, 0u)] == 0u) {
    if (compaction.backgroundVaries != 0u) {
      sampleBackground(pixel, plane);
    } else {
      fillWithBackground(pixel, plane);
    }
    return;
  }
  let slot = slotOf(pixel, plane);
  let count = u32(film[slot].count);
  if (compaction.fillsQueue == 0u || count >= countInPlane(batch.endSample, plane)) { return; }
  putSlot(Queue(), slot);
  if (count == 0u && plane == 0u) { atomicAdd(&counters[0].firstSamples, 1u); }
}
