// Starts a batch by queueing the slots that need paths. Pixels that adaptive sampling has finished need none, and
// those whose whole footprint misses the media get their samples of the background here, at a small part of the cost.
import package::core::camera::cameraRay;
import package::core::random::latticePoint;
import package::core::scene::{hoistUniforms, scene};
import package::film::bands::sweptPixel;
import package::film::batch::{batch, countInPlane, nextSampleIndex, pixelKey};
import package::film::pixel::{Slot, Sums, addSample, closeSlot, film, filmLayout, isFinished, openSlot, settlingCount};
import package::film::pixel::slotOf;
import package::integrators::path::backdrop::backdrop;
import package::integrators::path::pixel_spans::pixelSpans;
import package::integrators::path::work_queue::{Queue, counters, putSlot};

struct Triage {
  // 0 on later passes, which only add samples of a background that varies.
  fillsQueue: u32,
  backgroundSamples: u32,
}

var<uniform> triage: Triage;

@if(VARYING_BACKGROUND)
fn sampleBackground(pixel: vec2u, plane: u32) {
  let slot = slotOf(pixel, plane);
  let wanted = countInPlane(triage.backgroundSamples, plane);
  for (var count = u32(film[slot].count); count < wanted;) {
    var sums = openSlot(slot);
    for (let end = min(wanted, settlingCount(count)); count < end; count++) {
      let point = vec2f(filmLayout.origin + pixel) + latticePoint(pixelKey(pixel), nextSampleIndex(count, plane)).zw;
      sums = addSample(sums, backdrop(cameraRay(point, vec2f(0.0)).direction));
    }
    closeSlot(slot, sums);
  }
}

@if(ONLY_CELLS && !VARYING_BACKGROUND)
fn sampleBackground(pixel: vec2u, plane: u32) {
  let one = addSample(Sums(), backdrop(scene.camera.forward));
  let count = f32(countInPlane(triage.backgroundSamples, plane));
  film[slotOf(pixel, plane)] = Slot(count * one.colour, vec4f(0.0), count * one.squares, count, 0u);
}

@compute @workgroup_size(8, 8)
fn triagePixels(@builtin(global_invocation_id) id: vec3u) {
  @if(ONLY_CELLS) hoistUniforms();
  let pixel = sweptPixel(id).xy;
  let plane = sweptPixel(id).z;
  if (any(pixel >= filmLayout.size) || isFinished(pixel)) { return; }
  @if(ONLY_CELLS) if (pixelSpans[slotOf(pixel, 0u)] == 0u) {
    sampleBackground(pixel, plane);
    return;
  }
  let slot = slotOf(pixel, plane);
  let count = u32(film[slot].count);
  if (triage.fillsQueue == 0u || count >= countInPlane(batch.endSample, plane)) { return; }
  putSlot(Queue(), slot);
  if (count == 0u && plane == 0u) { atomicAdd(&counters[0].firstSamples, 1u); }
}
