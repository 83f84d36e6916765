// The path tracer. Each of a pool of lanes takes a slot of the film from the work queue, traces a run of its samples,
// and takes the next. Lanes work in turns of a few rounds, and a lane's state is stored between dispatches, so no path
// is ever cut short and no sample depends on how the work was scheduled.
//
// A dispatch has one budget of turns for all its lanes. Those that the device runs at once use it up together, and
// the others find it spent, so a dispatch ends evenly without anyone knowing how wide the device is.
import constants::ROUNDS_PER_TURN;
import package::core::math::{FAR, maxOf};
import package::core::sampler::stream;
import package::core::scene::hoistUniforms;
import package::film::batch::{batch, countInPlane, nextSampleIndex, pixelKey};
import package::film::pixel::{addSample, closeSlot, film, filmLayout, openSlot, settlingCount, slotOf};
import package::integrators::path::bounce::{hasEnded, land, sampleValue, startPath, takeOff};
import package::integrators::path::direct::ShadowRay;
import package::integrators::path::lane::{Run, laneIndex, lanes};
import package::integrators::path::pixel_spans::{pixelSpans, unpackSpan};
import package::integrators::path::state::path;
import package::integrators::path::turn::{isBranch, resumeFork};
import package::integrators::path::work_queue::{NO_SLOT, Queue, counters, openQueue, putSlot, takeSlot};
import package::tracking::flight::{FLYING, IDLE, flight};
import package::tracking::weighted::{fly, lookupCount, stepCount};

struct Dispatch {
  // Its index in `counters`.
  parity: u32,
  // In turns, for all lanes together.
  budget: u32,
  // For one lane. One that holds a slot takes the least even if the budget is spent.
  leastTurns: u32,
  mostTurns: u32,
  runLength: u32,
  // A slot with fewer samples than this gets a longer run, so that costly pixels keep up with the others.
  usualCount: u32,
}

var<uniform> dispatch: Dispatch;

var<private> run: Run;

fn planeOf(slot: u32) -> u32 {
  return slot / (filmLayout.size.x * filmLayout.size.y);
}

fn beginRun(slot: u32) {
  let plane = planeOf(slot);
  let place = slot - slotOf(vec2u(0u), plane);
  let pixel = vec2u(place % filmLayout.size.x, place / filmLayout.size.x);
  let sums = openSlot(slot);
  let count = u32(sums.count);
  let wanted = max(count + dispatch.runLength, dispatch.usualCount);
  let endCount = min(wanted, min(settlingCount(count), countInPlane(batch.endSample, plane)));
  let inPicture = filmLayout.origin + pixel;
  run = Run(sums, f32(endCount), slot, inPicture.x | (inPicture.y << 16u), 0u);
  @if(ONLY_CELLS) { run.span = pixelSpans[place]; }
  path.sampleIndex = nextSampleIndex(count, plane);
  path.key = pixelKey(pixel);
}

fn endRun(queue: Queue) {
  let plane = planeOf(run.slot);
  let before = film[run.slot].count;
  closeSlot(run.slot, run.sums);
  atomicAdd(&counters[queue.own].samples, u32(run.endCount - before));
  if (before == 0.0 && plane == 0u) { atomicAdd(&counters[queue.own].firstSamples, 1u); }
  if (u32(run.endCount) < countInPlane(batch.endSample, plane)) { putSlot(queue, run.slot); }
}

fn finishSample() {
  run.sums = addSample(run.sums, sampleValue());
  path.sampleIndex += filmLayout.planes;
}

// Starts the next flight: of this path, of one that forked, or of the next sample. After the last, the lane is idle.
fn changeFlight() {
  var shadow: ShadowRay;
  if (flight.state != IDLE) { shadow = land(); }
  @if(FORKS) if (hasEnded() && isBranch()) { resumeFork(); }
  let isNew = flight.state == IDLE || (hasEnded() && maxOf(shadow.light) <= 0.0);
  if (isNew) {
    if (flight.state != IDLE) { finishSample(); }
    startPath(vec2u(run.pixel & 0xffffu, run.pixel >> 16u), path.key, path.sampleIndex);
  }
  var span = vec2f(0.0, FAR);
  @if(ONLY_CELLS) { span = unpackSpan(run.span); }
  takeOff(shadow, isNew, span);
  if (run.sums.count == run.endCount) { flight.state = IDLE; }
}

// Returns the rounds taken, which are fewer than a turn's if the run has ended.
fn takeTurn() -> u32 {
  var rounds = 0u;
  for (var round = 0u; round < ROUNDS_PER_TURN; round++) {
    if (flight.state != FLYING) { changeFlight(); }
    if (flight.state == FLYING) { path.radiance += fly(); }
    rounds = round + 1u;
    if (rounds == ROUNDS_PER_TURN || flight.state == IDLE) { break; }
  }
  return rounds;
}

fn loadLane() {
  run = lanes[laneIndex].run;
  path = lanes[laneIndex].path;
  flight = lanes[laneIndex].flight;
  stream = lanes[laneIndex].stream;
}

fn storeLane() {
  lanes[laneIndex].run = run;
  lanes[laneIndex].path = path;
  lanes[laneIndex].flight = flight;
  lanes[laneIndex].stream = stream;
}

@compute @workgroup_size(64)
fn trace(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  laneIndex = id.x;
  let queue = openQueue(dispatch.parity);
  let own = &counters[queue.own];
  if (laneIndex == 0u) {
    (*own).head = queue.head;
    (*own).queued = queue.queued;
  }
  if (lanes[laneIndex].flight.state != IDLE) { loadLane(); }
  var turns = 0u;
  var rounds = 0u;
  let mostTurns = dispatch.mostTurns;
  for (var turn = 0u; turn < mostTurns; turn++) {
    if (flight.state == IDLE && queue.queued == 0u) { break; }
    let isGranted = atomicAdd(&(*own).asked, 1u) < dispatch.budget;
    if (!isGranted && (flight.state == IDLE || turn >= dispatch.leastTurns)) { break; }
    if (flight.state == IDLE) {
      let slot = takeSlot(queue);
      if (slot == NO_SLOT) { break; }
      beginRun(slot);
    }
    if (isGranted && turn == 0u) { atomicAdd(&(*own).workingLanes, 1u); }
    rounds += takeTurn();
    turns++;
    if (flight.state == IDLE) { endRun(queue); }
  }
  if (turns == 0u) { return; }
  storeLane();
  if (flight.state != IDLE) { atomicAdd(&(*own).busyLanes, 1u); }
  atomicAdd(&(*own).turns, turns);
  @if(STATISTICS) {
    atomicAdd(&(*own).rounds, rounds);
    atomicAdd(&(*own).steps, stepCount);
    atomicAdd(&(*own).lookups, lookupCount);
  }
}
