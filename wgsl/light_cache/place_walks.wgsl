// Finds where walks start. Those that have a start are listed in their lane's first records.
import package::core::clip::clipFace;
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, average, directionAround};
import package::core::random::{hash, latticePoint};
import package::core::scene::{hoistUniforms, scene};
import package::core::spectrum::Spectrum;
import package::light_cache::air_probes::{PROBE_COUNT, probeAltitude};
import package::light_cache::cells::{Cells, cellOf, fromUnitCube};
import package::light_cache::fluence::{fluence, fluenceOfCell, fluences};
import package::light_cache::records::{Record, records};
import package::light_cache::similarity::{Similarity, toSimilar};
import package::light_cache::walks::{isForAirProbes, isForFluence, walkEnds, walks};
import package::media::air::altitudeOf;
import package::media::majorant::{majorantAt, mediaSpan, toCellRay};
import package::media::medium::{OPEN_AIR, mediumAt};

const CANDIDATES = 4u;
const AIMS = 6u;
// So that a camera among the media finds light too, some rays start there. They count for less.
const INSIDE_PERIOD = 8u;
const INSIDE_WEIGHT = 0.05;

struct Start {
  ray: Ray,
  // 0 if there is nothing to start from.
  weight: f32,
}

fn uniformDirection(u: vec2f) -> vec3f {
  return directionAround(vec3f(0.0, 0.0, 1.0), 2.0 * u.x - 1.0, u.y);
}

// A point of the cell, by the density there.
fn startInCell(cells: Cells, index: u32, iteration: u32) -> Start {
  var start = Start(Ray(vec3f(0.0), vec3f(0.0, 0.0, 1.0)), 0.0);
  for (var i = 0u; i < CANDIDATES; i++) {
    let u = latticePoint(index, CANDIDATES * iteration + i);
    let position = fromUnitCube((vec3f(cellOf(cells, index)) + u.xyz) / vec3f(cells.size));
    let bits = hash(bitcast<u32>(u.w));
    let point = toSimilar(mediumAt(position, OPEN_AIR, bits), Similarity(true, fluence.mostSigmaT));
    let weight = average(point.sigmaS) * f32(clipFace(position).depth > 0.0);
    start.weight += weight;
    if (u.w * start.weight < weight) { start.ray.origin = position; }
    if (i + 1u == CANDIDATES) { break; }
  }
  return start;
}

// A random ray through the media. The walk starts at its first collision.
fn startInView(index: u32, batchIndex: u32) -> Start {
  var ray = Ray(vec3f(0.0), uniformDirection(latticePoint(~batchIndex, index).xy));
  // Most rays through the box would miss a plume of smoke.
  for (var i = 0u; i < AIMS; i++) {
    ray.origin = fromUnitCube(latticePoint(AIMS * batchIndex + i, index).xyz);
    if (i + 1u == AIMS || majorantAt(ray, toCellRay(ray), 0.0, OPEN_AIR).sigmaMaj > 0.0) { break; }
  }
  if (hash(index) % INSIDE_PERIOD == 0u) { return Start(ray, INSIDE_WEIGHT); }
  let behind = mediaSpan(Ray(ray.origin, -ray.direction), FAR, OPEN_AIR);
  return Start(Ray(pointOn(ray, -max(behind.y, 0.0)), ray.direction), 1.0);
}

// Anywhere at a probe's altitude, within a few scale heights of the media.
@if(ATMOSPHERE)
fn startInAir(index: u32) -> Start {
  let probe = index % PROBE_COUNT;
  let u = latticePoint(probe, index / PROBE_COUNT);
  let offset = latticePoint(~probe, index / PROBE_COUNT).xyz - 0.5;
  let near = fromUnitCube(vec3f(0.5)) + 4.0 * offset / scene.air.falloff.x;
  let position = near + (probeAltitude(probe) - altitudeOf(near)) * scene.air.up.xyz;
  return Start(Ray(position, uniformDirection(u.xy)), 1.0);
}

@compute @workgroup_size(64)
fn placeWalks(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let lane = walks.firstLane + id.x;
  var end = lane;
  for (var index = lane; index < walks.count; index += walks.lanes) {
    var start = Start();
    if (isForAirProbes()) {
      @if(ATMOSPHERE) { start = startInAir(index); }
    } else if (!isForFluence()) {
      start = startInView(index, walks.index);
    } else {
      start = startInCell(walks.cells, index, walks.index);
      fluences[walks.cells.first + index] = walks.keptFraction * fluenceOfCell(walks.cells, index);
    }
    if (start.weight > 0.0) {
      records[end] = Record(start.ray.origin, index, start.ray.direction, Spectrum(0.0), start.weight);
      end += walks.lanes;
    }
  }
  walkEnds[lane] = end;
}
