// Starts a batch by listing the pixels that need paths. Those that adaptive sampling has finished need none, and
// those whose whole footprint misses the media get their samples of the background here, at a small part of the cost.
import package::camera::{camera, cameraRay};
import package::film::batch::{Run, addSample, batch, pixelKey, runSamples, runSlot, runs};
import package::film::pixel::film;
import package::geometry::{boxSpan, pointOn, transformRay};
import package::grid::nearest;
import package::math::{maxOf, minOf};
import package::path::backdrop::backdrop;
import package::path::tally::tally;
import package::random::latticePoint;

// The finest cells of the majorant grid, laid out as in majorant.wgsl.
struct Outline {
  worldToCell: mat3x4f,
  size: vec3f,
  // The most cells that one world unit spans along an axis.
  stretch: f32,
}

@group(0) @binding(0) var<storage, read_write> listedPixels: array<u32>;
@if(ONLY_CELLS) @group(0) @binding(1) var<uniform> outline: Outline;
@if(ONLY_CELLS) @group(0) @binding(2) var clearances: texture_3d<f32>;

const MOST_STEPS = 128;

// Marches the pixel's central ray in strides that are known to be clear by more than the pixel's own radius.
@if(ONLY_CELLS)
fn missesMedia(pixel: vec2u) -> bool {
  let ray = transformRay(cameraRay(vec2f(pixel) + 0.5, vec2f(0.0)), outline.worldToCell);
  let speed = maxOf(abs(ray.direction));
  let radius = outline.stretch * length(camera.halfView / camera.imageSize);
  // The footprint's radius in cells is base + growth × distance.
  let base = radius * (1.0 - camera.perspective);
  let growth = radius * camera.perspective;
  if (growth >= 0.5 * speed) { return false; }
  let farthest = (maxOf(max(abs(ray.origin), abs(ray.origin - outline.size))) + base) / (speed - growth);
  let widest = base + growth * farthest;
  let span = boxSpan(ray, vec3f(-widest), outline.size + widest);
  var distance = max(span.x, 0.0);
  for (var step = 0; step < MOST_STEPS && distance < span.y; step++) {
    let point = clamp(pointOn(ray, distance), vec3f(0.0), outline.size - 1e-3);
    let held = textureSampleLevel(clearances, nearest, (floor(point) + 0.5) / outline.size, 0.0).x;
    let room = minOf(min(fract(point), 1.0 - fract(point))) - held - (base + growth * distance);
    if (held > 0.0 || room < 0.1) { return false; }
    distance += room / (speed + growth);
  }
  return distance >= span.y;
}

@if(ONLY_CELLS)
fn backgroundRun(pixel: vec2u, index: u32) -> Run {
  var run: Run;
  let samples = runSamples(index);
  for (var sample = samples.x; sample < samples.y; sample++) {
    let point = vec2f(batch.filmOrigin + pixel) + latticePoint(pixelKey(pixel), sample).zw;
    run = addSample(run, backdrop(cameraRay(point, vec2f(0.0)).direction));
  }
  return run;
}

// z counts the runs of a pixel.
@compute @workgroup_size(8, 8)
fn triage(@builtin(global_invocation_id) id: vec3u) {
  if (any(id.xy >= batch.filmSize) || film[runSlot(id.xy, 0u)].finished != 0u) { return; }
  @if(ONLY_CELLS) if (missesMedia(batch.filmOrigin + id.xy)) {
    runs[runSlot(id.xy, id.z)] = backgroundRun(id.xy, id.z);
    return;
  }
  if (id.z == 0u) { listedPixels[atomicAdd(&tally.listed, 1u)] = id.x | (id.y << 16u); }
}
