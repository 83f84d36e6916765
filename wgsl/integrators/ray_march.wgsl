// One sample for each pixel of some tiles, in the modes composite, xray, mip (MAXIMUM) and isosurface.
import package::camera::cameraRay;
import package::film::batch::{batch, pixelKey, runSamples};
import package::math::FAR;
import package::random::{latticePoint, toUnit};
import package::scene::{hoistUniforms, scene};
import package::visualization::deliver::deliver;
import package::visualization::march::{March, advance, beginRay};
import package::visualization::maximum::showMaximum;
import package::visualization::occlusion::{Journey, travel};
import package::visualization::track::approach;

// A ray ends once less than this much of what lies behind could be seen.
const OPAQUE = 0.001;

// The tiles of 8 × 8 pixels that a dispatch works on. They count through the film, and then through the runs.
struct Band {
  firstTile: u32,
  // Neighbours in the count are this far apart in the film, so that any band costs about as much as any other.
  stride: u32,
  // Which of its run's samples each ray is.
  turn: u32,
  // Not 0 if the rays go on from the last dispatch.
  resumes: u32,
  // Counts dispatches.
  serial: u32,
}

struct Paused {
  march: March,
  @if(OCCLUSION) journey: Journey,
}

@group(0) @binding(4) var<uniform> band: Band;
// A finished ray has a negative distance.
@group(0) @binding(5) var<storage, read_write> paused: array<Paused>;
// The last dispatch that left a ray unfinished.
@group(0) @binding(6) var<storage, read_write> unfinished: atomic<u32>;

// Roberts' additive sequence. All pixels share it and start at their centres, so that edges are never ragged.
fn pixelPoint(sampleIndex: u32) -> vec2f {
  let bits = 0x80000000u + sampleIndex * vec2u(0xc13fa9a9u, 0x91e10da5u);
  return vec2f(toUnit(bits.x), toUnit(bits.y));
}

@compute @workgroup_size(8, 8)
fn rayMarch(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  hoistUniforms();
  let tiles = (batch.filmSize + 7u) / 8u;
  let run = (band.firstTile + group.x) / (tiles.x * tiles.y);
  let tile = ((band.firstTile + group.x) % (tiles.x * tiles.y)) * band.stride % (tiles.x * tiles.y);
  let pixel = 8u * vec2u(tile % tiles.x, tile / tiles.x) + lane.xy;
  let sampleIndex = runSamples(run).x + band.turn;
  if (any(pixel >= batch.filmSize) || sampleIndex >= runSamples(run).y) { return; }

  let slot = 64u * group.x + 8u * lane.y + lane.x;
  var state = Paused();
  state.march.transmittance = 1.0;
  if (band.resumes != 0u) { state = paused[slot]; }
  if (state.march.distance < 0.0) { return; }

  let key = pixelKey(pixel);
  let random = latticePoint(key, sampleIndex);
  let view = approach(cameraRay(vec2f(batch.filmOrigin + pixel) + pixelPoint(sampleIndex), random.yz));
  let phase = scene.settings.jitter * random.x;

  var march = state.march;
  var isDone: bool;
  @if(OCCLUSION) {
    var journey = state.journey;
    isDone = travel(&march, &journey, view, OPAQUE, phase, key, sampleIndex);
    state.journey = journey;
  }
  @if(!OCCLUSION) {
    beginRay(view);
    isDone = advance(&march, FAR, OPAQUE, phase);
  }
  if (isDone) {
    @if(MAXIMUM) { showMaximum(&march); }
    deliver(pixel, run, band.turn, march.light, march.transmittance);
    paused[slot].march.distance = -1.0;
  } else {
    state.march = march;
    paused[slot] = state;
    atomicMax(&unfinished, band.serial);
  }
}
