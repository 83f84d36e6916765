// One iteration or batch of random walks, for any part of the cache. place_walks.wgsl finds their starts, trace.wgsl
// follows them, and shade_records.wgsl finishes those for the source function. An invocation takes several walks, one
// after another, so that it does not wait for its neighbours' longer ones.
import package::light_cache::cells::Cells;

// Parts of the cache. 1 is the source function.
const FLUENCE = 0u;
const AIR_PROBES = 2u;

struct Walks {
  // The cells that get the results.
  cells: Cells,
  part: u32,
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
// For each lane, the first of its records that is not in use.
var<storage, read_write> walkEnds: array<u32>;

fn isForFluence() -> bool {
  return walks.part == FLUENCE;
}

fn isForAirProbes() -> bool {
  @if(ATMOSPHERE) { return walks.part == AIR_PROBES; }
  @else { return false; }
}
