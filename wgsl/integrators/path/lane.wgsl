// What a lane of the path tracer keeps from one dispatch to the next.
import package::core::sampler::Stream;
import package::film::pixel::Sums;
import package::integrators::path::state::{Fork, Path};
import package::tracking::flight::Flight;

const MOST_FORKS = 3u;

// Some samples for one slot of the film, traced one after another.
struct Run {
  sums: Sums,
  endCount: f32,
  slot: u32,
  // In the whole picture, as x + 2¹⁶ y.
  pixel: u32,
  // As pixel_spans.wgsl packs it.
  span: u32,
}

struct Lane {
  run: Run,
  path: Path,
  flight: Flight,
  stream: Stream,
  // A stack. It is seldom touched, and would take a quarter of the registers, so it stays in memory.
  @if(FORKS) forks: array<Fork, MOST_FORKS>,
}

var<storage, read_write> lanes: array<Lane>;

var<private> laneIndex: u32;
