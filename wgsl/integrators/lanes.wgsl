// The kernel of both path tracers. Each of a pool of lanes takes a slot of the film from the work queue, traces a run
// of its samples, and takes the next. Lanes work in turns of a few rounds, and a lane's state is stored between
// dispatches, so no path is ever cut short and no sample depends on how the work was scheduled.
//
// A dispatch has one budget of turns for all its lanes. Those that the device runs at once use it up together, and
// the others find it spent, so a dispatch ends evenly without anyone knowing how wide the device is.
import constants::ROUNDS_PER_TURN;
import package::core::sampler::samplerState;
import package::core::scene::hoistUniforms;
import package::film::estimate::Estimate;
import package::integrators::lanes::lane::lanes;
import package::integrators::lanes::layer_sums::{closeLayers, openLayers};
import package::integrators::lanes::run::{beginRun, endRun, isRunning};
import package::integrators::lanes::work_queue::{NO_SLOT, counters, openQueue, takeSlot};
import package::integrators::path::advanceFastPath;
import package::integrators::path::state::Path;
import package::integrators::path::tracking::{lookupCount, stepCount};
import package::integrators::reference::{ReferencePath, advancePath};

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

@compute @workgroup_size(64)
fn trace(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let lane = id.x;
  let queue = openQueue(dispatch.parity);
  let own = &counters[queue.own];
  if (lane == 0u) {
    own.head = queue.head;
    own.queued = queue.queued;
  }
  var run = lanes[lane].run;
  @if(REFERENCE) var path: ReferencePath;
  @if(!REFERENCE) var path: Path;
  var estimate: Estimate;
  if (isRunning(run)) {
    path = lanes[lane].path;
    estimate = lanes[lane].estimate;
    samplerState = lanes[lane].samplerState;
  }
  @if(LAYERS) { estimate.lane = lane; }

  var turns = 0u;
  var rounds = 0u;
  let mostTurns = dispatch.mostTurns;
  for (var turn = 0u; turn < mostTurns; turn++) {
    if (!isRunning(run) && queue.queued == 0u) { break; }
    let isGranted = atomicAdd(&own.asked, 1u) < dispatch.budget;
    if (!isGranted && (!isRunning(run) || turn >= dispatch.leastTurns)) { break; }
    if (!isRunning(run)) {
      let slot = takeSlot(queue);
      if (slot == NO_SLOT) { break; }
      run = beginRun(slot, dispatch.runLength, dispatch.usualCount);
      @if(LAYERS) openLayers(lane, slot);
    }
    if (isGranted && turn == 0u) { atomicAdd(&own.workingLanes, 1u); }
    for (var round = 0u; round < ROUNDS_PER_TURN; round++) {
      @if(REFERENCE) advancePath(&path, &estimate, &run);
      @if(!REFERENCE) advanceFastPath(&path, &estimate, &run, lane);
      rounds++;
      if (round + 1u == ROUNDS_PER_TURN || !isRunning(run)) { break; }
    }
    turns++;
    if (!isRunning(run)) {
      @if(LAYERS) closeLayers(lane, run.slot, run.sums.count);
      endRun(run, queue);
    }
  }
  if (turns == 0u) { return; }

  lanes[lane].run = run;
  lanes[lane].path = path;
  lanes[lane].estimate = estimate;
  lanes[lane].samplerState = samplerState;
  if (isRunning(run)) { atomicAdd(&own.busyLanes, 1u); }
  atomicAdd(&own.turns, turns);
  @if(STATISTICS) {
    atomicAdd(&own.rounds, rounds);
    atomicAdd(&own.steps, stepCount);
    atomicAdd(&own.lookups, lookupCount);
  }
}
