// Traces the random walks whose starts are in the records, and leaves there the radiance that each has found.
import package::core::geometry::Ray;
import package::core::random::hash;
import package::core::sampler::{skipToNextVertex, startPixelSample};
import package::core::scene::hoistUniforms;
import package::core::spectrum::Spectrum;
import package::integrators::path::direct_light::ShadowRay;
import package::integrators::path::flight::{TRACKING, hasCollided};
import package::light_cache::fluence::fluences;
import package::light_cache::records::{Record, records};
import package::light_cache::walk::{TO_LIGHT, TO_START, Walk, WalkSettings, beginWalkFlight, collideAtOrigin};
import package::light_cache::walk::{endShadowFlight, findWalkVertex, hasEnded, scatterWalk, trackWalk};
import package::light_cache::walks::{isForAirProbes, isForFluence, walkEnds, walks};

const DELTA_EDDINGTON_VERTICES = 3u;

fn startWalk(walk: ptr<function, Walk>, record: Record) {
  walk.ray = Ray(record.position, record.direction);
  walk.beta = Spectrum(1.0);
  walk.radiance = Spectrum(0.0);
  // A probe's ray is as one that has left a vertex, and that no light sample stands in for.
  walk.depth = u32(isForAirProbes());
  walk.scatterPdf = 0.0;
  // Stratified over a cell's iterations, or over a batch.
  let keys = select(vec2u(walks.index, record.index), vec2u(~record.index, walks.index), isForFluence());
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
  let firstIsotropic = select(DELTA_EDDINGTON_VERTICES, 0u, isForFluence());
  let settings = WalkSettings(firstIsotropic, walks.firstCached, u32(!isForFluence()));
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
      if (isNew && isForFluence()) { collideAtOrigin(&walk); }
    }
    trackWalk(&walk);
    if (index >= end) { break; }
  }
  return index;
}

@compute @workgroup_size(64)
fn trace(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let lane = walks.firstLane + id.x;
  let end = traceWalks(lane, walkEnds[lane]);
  walkEnds[lane] = end;
  for (var index = lane; index < end && isForFluence(); index += walks.lanes) {
    let record = records[index];
    let added = (1.0 - walks.keptFraction) * record.weight * vec4f(record.radiance, 1.0);
    fluences[walks.cells.first + record.index] += added;
  }
}
