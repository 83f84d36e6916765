// Marches a camera ray through the media, with no random numbers.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, average};
import package::media::fire::fireEmissionAt;
import package::media::majorant::{majorantAt, mediaSpan, toCellRay};
import package::media::medium::{OPEN_AIR, finestVoxel, smoothMediumAt, stepInField};
import package::surfaces::intersect::{Hit, NOTHING, SOLID, intersectIsosurfaces};

const MOST_STEPS = 384;
const FEWEST_STEPS = 24.0;
const LEAST_TRANSMITTANCE = 2e-3;
// Fog in a shape is cheap to shade, and has shafts of light all along a ray.
@if(!SHAPES && !CLASSIFIED) const SHADED_POINTS = 3;
@if(!SHAPES && CLASSIFIED) const SHADED_POINTS = 5;
@if(SHAPES && GRIDS) const SHADED_POINTS = 12;
@if(SHAPES && !GRIDS) const SHADED_POINTS = 48;

struct March {
  transmittance: vec3f,
  emission: vec3f,
  // These two are weighted by opacity.
  albedo: vec3f,
  depth: f32,
  // Nothing before this takes any light.
  front: f32,
  hit: Hit,
  // Distances along the ray, at even steps of its opacity.
  shadedPoints: array<f32, SHADED_POINTS>,
}

// From `front` on, notes where the opacity passes `levels.x` and every `levels.y` after that, until it has all points.
fn march(ray: Ray, front: f32, hit: Hit, levels: vec2f, jitter: f32) -> March {
  var found: March;
  found.transmittance = vec3f(1.0);
  found.hit = hit;
  let span = mediaSpan(ray, hit.t, OPEN_AIR);
  let inner = Ray(pointOn(ray, span.x), ray.direction);
  let cells = toCellRay(inner);
  let end = span.y - span.x;
  var shortest = max(min(0.6 * finestVoxel(), end / FEWEST_STEPS), end / f32(MOST_STEPS - 64));
  var distance = max(front - span.x, 0.0);
  var longest = FAR;
  var shadedPoints: array<f32, SHADED_POINTS>;
  var noted = 0;
  for (var step = 0; step < MOST_STEPS; step++) {
    if (distance >= end || noted == SHADED_POINTS || average(found.transmittance) < LEAST_TRANSMITTANCE) { break; }
    if (average(found.transmittance) >= 1.0) { found.front = span.x + distance; }
    @if(REPEAT || INSTANCES) { shortest = 0.7 * stepInField(span.x + distance, step, end); }
    let segment = majorantAt(inner, cells, distance, OPEN_AIR);
    var size = min(clamp(0.7 / max(segment.sigmaMaj, 1e-20), shortest, 3.0 * shortest), min(longest, end - distance));
    let middle = distance + jitter * size;
    if (segment.sigmaMaj <= 0.0) { size = min(segment.tMax, end) - distance; }
    @if(ISOSURFACES) {
      let crossing = intersectIsosurfaces(inner, vec2f(distance, distance + size), OPEN_AIR);
      if (crossing.kind != NOTHING) {
        found.hit = Hit(span.x + crossing.t, SOLID, crossing.index);
        break;
      }
    }
    if (segment.sigmaMaj > 0.0) {
      let point = smoothMediumAt(pointOn(inner, middle));
      let depth = point.sigmaT * size;
      // A scan's colour changes within a voxel of its surface, so a step that runs into one is taken again, shorter.
      // So does the light in a cloud with carved edges.
      @if(CLASSIFIED || DETAIL) {
        let isTooLong = average(depth * found.transmittance) > 0.15 && size > 0.12 * shortest;
        longest = size * select(1.3, 0.3, isTooLong);
        if (isTooLong) { continue; }
      }
      let meanPassed = select((1.0 - exp(-depth)) / depth, 1.0 - 0.5 * depth, depth < vec3f(1e-3));
      let seen = found.transmittance * meanPassed * size;
      let before = 1.0 - average(found.transmittance);
      let stopped = average(seen * point.sigmaT);
      found.emission += seen * (point.emission + fireEmissionAt(pointOn(inner, middle), OPEN_AIR));
      found.albedo += seen * point.sigmaS;
      found.depth += stopped * (span.x + middle);
      found.transmittance *= exp(-depth);
      for (var i = noted; i < SHADED_POINTS; i++) {
        let level = levels.x + levels.y * f32(i);
        if (level > before + stopped) { break; }
        let into = log((1.0 - before) / max(1.0 - level, 1e-6)) / max(average(depth), 1e-20);
        shadedPoints[i] = span.x + distance + size * saturate(into);
        noted++;
      }
    }
    distance += size;
  }
  // What is left of an opaque ray must not let the sun through.
  found.transmittance *= smoothstep(LEAST_TRANSMITTANCE, 4.0 * LEAST_TRANSMITTANCE, average(found.transmittance));
  found.shadedPoints = shadedPoints;
  return found;
}
