// The path tracer. A fixed pool of lanes works through a batch: each claims a run of one pixel's samples, traces them
// one after another, and claims the next. A dispatch takes a bounded number of rounds, and a lane's state is stored
// in between, so no path is ever cut short and no sample depends on how the work was scheduled.
import constants::{ROUNDS_PER_CLAIM, STEPS_PER_ROUND};
import package::film::batch::{Run, addSample, batch, pixelKey, runSamples, runSlot, runs};
import package::flight::{FLYING, Flight, IDLE, flight};
import package::math::{FAR, maxOf};
import package::path::bounce::{hasEnded, land, sampleValue, startPath, takeOff};
import package::path::direct::ShadowRay;
import package::path::pixel_spans::pixelSpans;
import package::path::state::{Path, path};
import package::path::tally::tally;
import package::path::turn::{isBranch, resumeFork};
import package::scene::hoistUniforms;
import package::stream::{Stream, stream};
import package::tracking::{fly, lookupCount, stepCount};

struct Task {
  run: Run,
  pixel: vec2u,
  slot: u32,
  endSample: u32,
  // Of the camera rays.
  span: vec2f,
}

struct Lane {
  task: Task,
  path: Path,
  flight: Flight,
  stream: Stream,
}

@group(0) @binding(0) var<uniform> roundsPerDispatch: vec4u;
@group(0) @binding(1) var<storage, read_write> lanes: array<Lane>;
@group(0) @binding(2) var<storage, read> listedPixels: array<u32>;

var<private> task: Task;

fn claimRun(pixelCount: u32) -> bool {
  let claim = atomicAdd(&tally.claimed, 1u);
  if (claim >= pixelCount * batch.runsPerPixel) { return false; }
  let listed = listedPixels[claim % pixelCount];
  let pixel = vec2u(listed & 0xffffu, listed >> 16u);
  let samples = runSamples(claim / pixelCount);
  task = Task(Run(), pixel, runSlot(pixel, claim / pixelCount), samples.y, vec2f(0.0, FAR));
  @if(ONLY_CELLS) { task.span = pixelSpans[runSlot(pixel, 0u)]; }
  path.sampleIndex = samples.x;
  path.key = pixelKey(pixel);
  return true;
}

fn finishSample() {
  task.run = addSample(task.run, sampleValue());
  path.sampleIndex++;
}

// Starts the next flight: of this path, of one that forked, or of the next sample. After the last, the lane is idle.
fn changeFlight() {
  var shadow: ShadowRay;
  if (flight.state != IDLE) { shadow = land(); }
  @if(FORKS) if (hasEnded() && isBranch()) { resumeFork(); }
  let isNew = flight.state == IDLE || (hasEnded() && maxOf(shadow.light) <= 0.0);
  if (isNew) {
    if (flight.state != IDLE) { finishSample(); }
    startPath(batch.filmOrigin + task.pixel, path.key, path.sampleIndex);
  }
  takeOff(shadow, isNew, task.span);
  if (path.sampleIndex == task.endSample) { flight.state = IDLE; }
}

// Returns the rounds taken, which are fewer than `most` if the run has ended.
fn traceRun(most: u32) -> u32 {
  var rounds = 0u;
  loop {
    if (flight.state != FLYING) { changeFlight(); }
    if (flight.state == FLYING) { path.radiance += fly(STEPS_PER_ROUND); }
    rounds++;
    if (rounds == most || flight.state == IDLE) { break; }
  }
  return rounds;
}

@compute @workgroup_size(64)
fn trace(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let saved = lanes[id.x];
  task = saved.task;
  path = saved.path;
  flight = saved.flight;
  stream = saved.stream;
  let pixelCount = atomicLoad(&tally.listed);
  var rounds = 0u;
  for (var turn = 0u; turn < roundsPerDispatch.x; turn += ROUNDS_PER_CLAIM) {
    if (flight.state == IDLE && !claimRun(pixelCount)) { break; }
    rounds += traceRun(ROUNDS_PER_CLAIM);
    if (flight.state == IDLE) { runs[task.slot] = task.run; }
  }
  lanes[id.x] = Lane(task, path, flight, stream);
  if (flight.state != IDLE) { atomicAdd(&tally.busyLanes, 1u); }
  atomicAdd(&tally.rounds, rounds);
  @if(STATISTICS) {
    atomicAdd(&tally.steps, stepCount);
    atomicAdd(&tally.lookups, lookupCount);
  }
}
