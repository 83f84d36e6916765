// Walks from visible points, on their way to the cells' sums. A cell takes a few of them from each batch. Of those that
// compete for one of its slots the last in the batch wins, so the sums do not depend on the order of execution.
import package::core::spectrum::Spectrum;

const SLOTS_PER_CELL = 16u;

struct Record {
  // The walk's first ray, and then its start. In the end these two are the features there.
  position: vec3f,
  index: u32,
  direction: vec3f,
  radiance: Spectrum,
  weight: f32,
}

// The normal equations. Row k is feature k times the light's features and the mean radiance, and then times the
// direction's. The last places of the first three rows hold the sums of red, of blue and of the squared weights.
alias SourceSums = array<mat2x4f, 6>;

var<storage, read_write> records: array<Record>;
// One more than a record's index, or 0.
var<storage, read_write> recordSlots: array<atomic<u32>>;
var<storage, read_write> sourceSums: array<SourceSums>;
