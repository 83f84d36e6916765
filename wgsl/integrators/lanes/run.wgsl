// Some samples for one slot of the film, which one lane traces one after another.
import package::core::math::FAR;
import package::film::batch::{batch, countInPlane, nextSampleIndex, pixelKey};
import package::film::estimate::{Estimate, sampleValue};
import package::film::pixel::{Sums, addSample, closeSlot, film, filmLayout, openSlot, settlingCount, slotOf};
import package::integrators::lanes::layer_sums::finishLayerSamples;
import package::integrators::lanes::pixel_spans::{pixelSpans, unpackSpan};
import package::integrators::lanes::work_queue::{Queue, counters, putSlot};

struct Run {
  sums: Sums,
  endCount: f32,
  slot: u32,
  // In the whole picture, as x + 2¹⁶ y.
  pixel: u32,
  // Stands for the pixel and the seed.
  key: u32,
  sampleIndex: u32,
  // As pixel_spans.wgsl packs it.
  span: u32,
}

fn isRunning(run: Run) -> bool {
  return run.sums.count < run.endCount;
}

fn pixelOf(run: Run) -> vec2f {
  return vec2f(vec2u(run.pixel & 0xffffu, run.pixel >> 16u));
}

// The distances between which the pixel's camera rays may meet the media.
fn cameraSpanOf(run: Run) -> vec2f {
  @if(ONLY_CELLS) { return unpackSpan(run.span); }
  @else { return vec2f(0.0, FAR); }
}

fn planeOf(slot: u32) -> u32 {
  return slot / (filmLayout.size.x * filmLayout.size.y);
}

// It takes `length` samples, or more if the slot has fewer than `usualCount`.
fn beginRun(slot: u32, length: u32, usualCount: u32) -> Run {
  let plane = planeOf(slot);
  let place = slot - slotOf(vec2u(0u), plane);
  let pixel = vec2u(place % filmLayout.size.x, place / filmLayout.size.x);
  let sums = openSlot(slot);
  let count = u32(sums.count);
  let endCount = min(max(count + length, usualCount), min(settlingCount(count), countInPlane(batch.endSample, plane)));
  let inPicture = filmLayout.origin + pixel;
  var span = 0u;
  @if(ONLY_CELLS) { span = pixelSpans[place]; }
  let packed = inPicture.x | (inPicture.y << 16u);
  return Run(sums, f32(endCount), slot, packed, pixelKey(pixel), nextSampleIndex(count, plane), span);
}

fn finishSample(run: ptr<function, Run>, estimate: ptr<function, Estimate>) {
  run.sums = addSample(run.sums, sampleValue(*estimate));
  run.sampleIndex += filmLayout.planes;
  var next = Estimate();
  @if(LAYERS) {
    finishLayerSamples(*estimate);
    next.lane = estimate.lane;
  }
  *estimate = next;
}

fn endRun(run: Run, queue: Queue) {
  let plane = planeOf(run.slot);
  let before = film[run.slot].count;
  closeSlot(run.slot, run.sums);
  atomicAdd(&counters[queue.own].samples, u32(run.endCount - before));
  if (before == 0.0 && plane == 0u) { atomicAdd(&counters[queue.own].firstSamples, 1u); }
  if (u32(run.endCount) < countInPlane(batch.endSample, plane)) { putSlot(queue, run.slot); }
}
