// Marches a camera ray through the media, with no random numbers.
import constants::MEDIUM_COUNT;
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, average};
import package::core::scene::scene;
import package::integrators::path::obstacles::{Obstacle, SOLID};
import package::media::majorant::{segmentAt, toCellRay};
import package::media::medium::{GRID, mediumAt};
import package::surfaces::solids::{OPEN_AIR, bisect, isosurfaceBefore};
import package::tracking::weighted::flightSpan;

const MOST_STEPS = 384;
const FEWEST_STEPS = 24.0;
const LEAST_TRANSMITTANCE = 2e-3;
// Fog in a shape is cheap to shade, and has shafts of light all along a ray.
@if(!SHAPES && !CLASSIFIED) const SHADED_POINTS = 3;
@if(!SHAPES && CLASSIFIED) const SHADED_POINTS = 5;
@if(SHAPES && GRIDS) const SHADED_POINTS = 12;
@if(SHAPES && !GRIDS) const SHADED_POINTS = 48;

// Distances along the ray, at even steps of its opacity.
var<private> shadedPoints: array<f32, SHADED_POINTS>;

struct March {
  transmittance: vec3f,
  emission: vec3f,
  // These two are weighted by opacity.
  albedo: vec3f,
  depth: f32,
  // Nothing before this takes any light.
  front: f32,
  obstacle: Obstacle,
}

fn finestVoxel() -> f32 {
  var size = FAR;
  for (var i = 0u; i < MEDIUM_COUNT; i++) {
    size = min(size, select(FAR, scene.media[i].voxelSize, scene.media[i].form == GRID));
  }
  return size;
}

// From `front` on, notes where the opacity passes `levels.x` and every `levels.y` after that, until it has all points.
fn march(ray: Ray, front: f32, obstacle: Obstacle, levels: vec2f, jitter: f32) -> March {
  var found = March(vec3f(1.0), vec3f(0.0), vec3f(0.0), 0.0, 0.0, obstacle);
  let span = flightSpan(ray, obstacle.distance, OPEN_AIR);
  let inner = Ray(pointOn(ray, span.x), ray.direction);
  let cells = toCellRay(inner);
  let end = span.y - span.x;
  let shortest = max(min(0.6 * finestVoxel(), end / FEWEST_STEPS), end / f32(MOST_STEPS - 64));
  var distance = max(front - span.x, 0.0);
  var longest = FAR;
  var noted = 0;
  for (var step = 0; step < MOST_STEPS; step++) {
    if (distance >= end || noted == SHADED_POINTS || average(found.transmittance) < LEAST_TRANSMITTANCE) { break; }
    if (average(found.transmittance) >= 1.0) { found.front = span.x + distance; }
    let segment = segmentAt(inner, cells, distance);
    var size = min(clamp(0.7 / max(segment.majorant, 1e-20), shortest, 3.0 * shortest), min(longest, end - distance));
    let middle = distance + jitter * size;
    if (segment.majorant <= 0.0) { size = min(segment.end, end) - distance; }
    @if(ISOSURFACES) {
      let crossed = isosurfaceBefore(pointOn(inner, distance + size), OPEN_AIR);
      if (crossed != OPEN_AIR) {
        let reached = bisect(u32(crossed), inner, vec2f(distance, distance + size), false);
        found.obstacle = Obstacle(span.x + reached, SOLID, u32(crossed));
        break;
      }
    }
    if (segment.majorant > 0.0) {
      let here = mediumAt(pointOn(inner, middle), 0x80000000u);
      let depth = here.extinction * size;
      // A scan's colour changes within a voxel of its surface, so a step that runs into one is taken again, shorter.
      @if(CLASSIFIED) {
        let isTooLong = average(depth * found.transmittance) > 0.15 && size > 0.12 * shortest;
        longest = size * select(1.3, 0.3, isTooLong);
        if (isTooLong) { continue; }
      }
      let meanPassed = select((1.0 - exp(-depth)) / depth, 1.0 - 0.5 * depth, depth < vec3f(1e-3));
      let seen = found.transmittance * meanPassed * size;
      let before = 1.0 - average(found.transmittance);
      let stopped = average(seen * here.extinction);
      found.emission += seen * here.emission;
      found.albedo += seen * here.scattering;
      found.depth += stopped * (span.x + middle);
      found.transmittance *= exp(-depth);
      for (var point = noted; point < SHADED_POINTS; point++) {
        let level = levels.x + levels.y * f32(point);
        if (level > before + stopped) { break; }
        let into = log((1.0 - before) / max(1.0 - level, 1e-6)) / max(average(depth), 1e-20);
        shadedPoints[point] = span.x + distance + size * saturate(into);
        noted++;
      }
    }
    distance += size;
  }
  // What is left of an opaque ray must not let the sun through.
  found.transmittance *= smoothstep(LEAST_TRANSMITTANCE, 4.0 * LEAST_TRANSMITTANCE, average(found.transmittance));
  return found;
}
