// Traces the random walks for either part of the cache; the two share a kernel to compile it once. An invocation takes
// several walks, one after another, so that it does not wait for its neighbours' longer ones.
import package::core::geometry::Ray;
import package::core::random::hash;
import package::core::sampler::{skipToNextVertex, startPixelSample};
import package::core::scene::{hoistUniforms, scene};
import package::core::spectrum::Spectrum;
import package::integrators::path::direct_light::ShadowRay;
import package::integrators::path::flight::{TRACKING, hasCollided};
import package::light_cache::cells::{Cells, cellAt, cellIndex};
import package::light_cache::fluence::{fluence, fluenceOfCell, fluences};
import package::light_cache::records::{Record, SLOTS_PER_CELL, recordSlots, records};
import package::light_cache::shade::shade;
import package::light_cache::similarity::{Similarity, similarMediumAt};
import package::light_cache::start::{Start, startInCell, startInView};
import package::light_cache::walk::{TO_LIGHT, TO_START, Walk, WalkSettings, beginWalkFlight, collideAtOrigin};
import package::light_cache::walk::{endShadowFlight, findWalkVertex, hasEnded, scatterWalk, trackWalk};

struct Walks {
  // The cells that get the results.
  cells: Cells,
  isForSource: u32,
  // Counts iterations, or batches.
  index: u32,
  // Of the cells, or of the batch's records. Invocation i takes i, i + lanes, i + 2 lanes and so on.
  count: u32,
  lanes: u32,
  firstLane: u32,
  // For all of an invocation's walks.
  mostRounds: u32,
  firstCached: u32,
  // Of a cell's fluence.
  keptFraction: f32,
}

var<uniform> walks: Walks;

const DELTA_EDDINGTON_VERTICES = 3u;

fn isForSource() -> bool {
  @if(SOURCE_WALKS) { return walks.isForSource != 0u; }
  @else { return false; }
}

// A record holds its walk's start until the walk is done. Those that have one are listed in the lane's first records.
fn placeWalks(lane: u32) -> u32 {
  var end = lane;
  for (var index = lane; index < walks.count; index += walks.lanes) {
    var start = Start();
    if (isForSource()) {
      @if(SOURCE_WALKS) { start = startInView(index, walks.index); }
    } else {
      start = startInCell(walks.cells, index, walks.index);
      fluences[walks.cells.first + index] = walks.keptFraction * fluenceOfCell(walks.cells, index);
    }
    if (start.weight > 0.0) {
      records[end] = Record(start.ray.origin, index, start.ray.direction, Spectrum(0.0), start.weight);
      end += walks.lanes;
    }
  }
  return end;
}

fn startWalk(walk: ptr<function, Walk>, record: Record) {
  walk.ray = Ray(record.position, record.direction);
  walk.beta = Spectrum(1.0);
  walk.radiance = Spectrum(0.0);
  walk.depth = 0u;
  // Stratified over a cell's iterations, or over a batch.
  let keys = select(vec2u(~record.index, walks.index), vec2u(walks.index, record.index), isForSource());
  startPixelSample(hash(keys.x), keys.y);
}

// Returns the shadow ray that is to be traced next, if any.
fn endWalkFlight(walk: ptr<function, Walk>, index: u32, settings: WalkSettings) -> ShadowRay {
  if (walk.purpose == TO_LIGHT) {
    endShadowFlight(walk);
    return ShadowRay();
  }
  let at = findWalkVertex(walk, settings);
  if (walk.purpose == TO_START) {
    records[index].position = at.position;
    if (!hasCollided(walk.flight)) { records[index].weight = 0.0; }
    walk.beta = Spectrum(f32(hasCollided(walk.flight)));
  }
  return scatterWalk(walk, at, settings);
}

// Returns the first record whose walk is not done.
fn traceWalks(lane: u32, end: u32) -> u32 {
  let firstIsotropic = select(0u, DELTA_EDDINGTON_VERTICES, isForSource());
  let settings = WalkSettings(firstIsotropic, walks.firstCached, u32(isForSource()));
  var index = lane;
  var walk: Walk;
  for (var round = 0u; round < walks.mostRounds && index < end; round++) {
    if (walk.flight.state != TRACKING) {
      var shadow = ShadowRay();
      if (round > 0u) { shadow = endWalkFlight(&walk, index, settings); }
      let isNew = hasEnded(walk, shadow);
      if (isNew && round > 0u) {
        records[index].radiance = walk.radiance;
        index += walks.lanes;
      }
      if (isNew) { startWalk(&walk, records[select(lane, index, index < end)]); }
      skipToNextVertex();
      beginWalkFlight(&walk, shadow, settings);
      if (isNew && !isForSource()) { collideAtOrigin(&walk); }
    }
    trackWalk(&walk);
    if (index >= end) { break; }
  }
  return index;
}

fn finishWalk(index: u32) {
  let record = records[index];
  if (!isForSource()) {
    let added = (1.0 - walks.keptFraction) * record.weight * vec4f(record.radiance, 1.0);
    fluences[walks.cells.first + record.index] += added;
  }
  @if(SOURCE_WALKS) if (isForSource() && record.weight > 0.0) {
    let similarity = Similarity(false, fluence.mostSigmaT);
    let point = similarMediumAt(record.position, similarity);
    let features = shade(point, record.position, record.direction, 0.0, similarity).features;
    let radiance = record.radiance / scene.lightCache.radianceUnit;
    records[index] = Record(features.light, index, features.direction, radiance, record.weight);
    let slot = SLOTS_PER_CELL * cellIndex(walks.cells, cellAt(walks.cells, record.position));
    atomicMax(&recordSlots[slot + hash(~index) % SLOTS_PER_CELL], index + 1u);
  }
}

@compute @workgroup_size(64)
fn trace(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let lane = walks.firstLane + id.x;
  let end = traceWalks(lane, placeWalks(lane));
  for (var index = lane; index < end; index += walks.lanes) { finishWalk(index); }
}
