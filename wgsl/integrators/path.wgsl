// The path tracer. A fixed pool of lanes works through a batch: each claims a run of one pixel's samples, traces them
// one after another, and claims the next. A dispatch takes a bounded number of rounds, and a lane's state is stored
// in between, so no path is ever cut short and no sample depends on how the work was scheduled.
import constants::{ROUNDS_PER_CLAIM, STEPS_PER_ROUND};
import package::film::batch::{Run, batch, pixelKey, runSamples, runs};
import package::math::{luminance, maxOf};
import package::path::bounce::{hasEnded, land, sampleValue, startPath, takeOff};
import package::path::direct::ShadowRay;
import package::path::state::{Path, path};
import package::random::Random;
import package::stream::stream;
import package::tracking::{FLYING, Flight, IDLE, flight, fly, lookupCount, stepCount};

struct Task {
  run: Run,
  pixel: vec2u,
  slot: u32,
  endSample: u32,
}

struct Lane {
  task: Task,
  path: Path,
  flight: Flight,
  stream: Random,
}

// Read back after each dispatch. All but `claimed` count that dispatch alone.
struct Tally {
  claimed: atomic<u32>,
  busyLanes: atomic<u32>,
  rounds: atomic<u32>,
  steps: atomic<u32>,
  lookups: atomic<u32>,
}

@group(0) @binding(0) var<uniform> roundsPerDispatch: vec4u;
@group(0) @binding(1) var<storage, read_write> lanes: array<Lane>;
@group(0) @binding(2) var<storage, read_write> tally: Tally;

var<private> task: Task;

fn claimRun() -> bool {
  let pixels = batch.filmSize.x * batch.filmSize.y;
  task.slot = atomicAdd(&tally.claimed, 1u);
  if (task.slot >= pixels * batch.runsPerPixel) { return false; }
  let place = task.slot % pixels;
  let samples = runSamples(task.slot / pixels);
  task.pixel = vec2u(place % batch.filmSize.x, place / batch.filmSize.x);
  task.run = Run();
  task.endSample = samples.y;
  path.sampleIndex = samples.x;
  path.key = pixelKey(task.pixel);
  return true;
}

fn finishSample() {
  let value = sampleValue();
  task.run.sum += value;
  task.run.squares += luminance(value.rgb) * luminance(value.rgb);
  task.run.count += 1.0;
  path.sampleIndex++;
}

// Returns the rounds taken, which are fewer than `most` if the run has ended.
fn traceRun(most: u32) -> u32 {
  for (var round = 1u; round <= most; round++) {
    path.radiance += fly(STEPS_PER_ROUND);
    if (flight.state == FLYING) { continue; }
    var shadow: ShadowRay;
    if (flight.state != IDLE) { shadow = land(); }
    let isNew = flight.state == IDLE || (hasEnded() && maxOf(shadow.light) <= 0.0);
    if (isNew) {
      if (flight.state != IDLE) { finishSample(); }
      if (path.sampleIndex == task.endSample) {
        flight.state = IDLE;
        return round;
      }
      startPath(batch.filmOrigin + task.pixel, path.key, path.sampleIndex);
    }
    takeOff(shadow, isNew);
  }
  return most;
}

@compute @workgroup_size(64)
fn trace(@builtin(global_invocation_id) id: vec3u) {
  let saved = lanes[id.x];
  task = saved.task;
  path = saved.path;
  flight = saved.flight;
  stream = saved.stream;
  var rounds = 0u;
  for (var turn = 0u; turn < roundsPerDispatch.x; turn += ROUNDS_PER_CLAIM) {
    if (flight.state == IDLE && !claimRun()) { break; }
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
