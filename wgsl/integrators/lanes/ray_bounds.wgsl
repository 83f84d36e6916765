// Finds the span of each pixel's camera rays outside which none of them meets the media.
import package::core::camera::cameraRay;
import package::core::geometry::{NO_SPAN, Ray, boxSpan, pointOn, transformRay};
import package::core::math::{FAR, maxOf, minOf};
import package::core::scene::{hoistUniforms, scene};
import package::film::bands::sweptPixel;
import package::film::pixel::{filmLayout, slotOf};
import package::integrators::lanes::pixel_spans::{packSpan, pixelSpans};
import package::media::grid::nearest;

// Cells at least as fine as those that rays are tracked through, laid out as in majorant.wgsl.
struct BoundingCells {
  worldToCell: mat3x4f,
  size: vec3f,
  // The most cells that one world unit spans along an axis.
  cellsPerUnit: f32,
}

var<uniform> boundingCells: BoundingCells;
var boundingTexels: texture_3d<f32>;

const MOST_STEPS = 128;

// A pixel's rays, in cells. They stay within base + growth × distance of the central one.
struct Beam {
  ray: Ray,
  speed: f32,
  base: f32,
  growth: f32,
}

// Marches from one distance toward another in strides that are known to be clear, and returns how far it got.
fn clearUntil(beam: Beam, start: f32, end: f32) -> f32 {
  let sense = sign(end - start);
  var distance = start;
  for (var step = 0; step < MOST_STEPS && sense * (end - distance) > 0.0; step++) {
    let point = clamp(pointOn(beam.ray, distance), vec3f(0.0), boundingCells.size - 1e-3);
    let held = textureSampleLevel(boundingTexels, nearest, (floor(point) + 0.5) / boundingCells.size, 0.0).x;
    let room = minOf(min(fract(point), 1.0 - fract(point))) - held - (beam.base + beam.growth * distance);
    if (held > 0.0 || room < 0.1) { break; }
    distance += sense * room / (beam.speed + beam.growth);
  }
  return distance;
}

fn spanOfPixel(pixel: vec2u) -> vec2f {
  let ray = transformRay(cameraRay(vec2f(pixel) + 0.5, vec2f(0.0)), boundingCells.worldToCell);
  let radius = boundingCells.cellsPerUnit * length(scene.camera.halfView / scene.camera.imageSize);
  let growth = radius * scene.camera.perspective;
  let lens = boundingCells.cellsPerUnit * scene.camera.aperture;
  let beam = Beam(ray, maxOf(abs(ray.direction)), radius - growth + lens, growth + lens / scene.camera.focusDistance);
  if (beam.growth >= 0.5 * beam.speed) { return vec2f(0.0, FAR); }
  let corner = maxOf(max(abs(ray.origin), abs(ray.origin - boundingCells.size)));
  let widest = beam.base + beam.growth * (corner + beam.base) / (beam.speed - beam.growth);
  let inBox = max(boxSpan(ray, vec3f(-widest), boundingCells.size + widest), vec2f(0.0));
  if (inBox.x >= inBox.y) { return NO_SPAN; }
  let near = clearUntil(beam, inBox.x, inBox.y);
  if (near >= inBox.y) { return NO_SPAN; }
  return vec2f(near, clearUntil(beam, inBox.y, near));
}

@compute @workgroup_size(8, 8)
fn findSpans(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let pixel = sweptPixel(id).xy;
  if (any(pixel >= filmLayout.size)) { return; }
  pixelSpans[slotOf(pixel, 0u)] = packSpan(spanOfPixel(filmLayout.origin + pixel));
}
