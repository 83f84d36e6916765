// What a lane keeps from one dispatch to the next.
import constants::LAYER_COUNT;
import package::core::sampler::SamplerState;
import package::film::estimate::Estimate;
import package::integrators::lanes::layer_sums::LayerSums;
import package::integrators::lanes::run::Run;
import package::integrators::path::splitting::{MOST_SUSPENDED, SuspendedPath};
import package::integrators::path::state::Path;
import package::integrators::reference::ReferencePath;

@if(REFERENCE)
struct Lane {
  run: Run,
  path: ReferencePath,
  estimate: Estimate,
  samplerState: SamplerState,
  @if(LAYERS) layers: array<LayerSums, LAYER_COUNT>,
}

@if(!REFERENCE)
struct Lane {
  run: Run,
  path: Path,
  estimate: Estimate,
  samplerState: SamplerState,
  // A stack. It is seldom touched, and would take a quarter of the registers, so it stays in memory.
  @if(SPLITTING) suspended: array<SuspendedPath, MOST_SUSPENDED>,
  @if(LAYERS) layers: array<LayerSums, LAYER_COUNT>,
}

var<storage, read_write> lanes: array<Lane>;
