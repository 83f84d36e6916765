// The majorants of a medium that repeats. Each such medium has a grid of its own, whose cells divide its period.
import package::core::geometry::{NO_SPAN, Ray, boxSpan, pointOn, transformRay};
import package::core::math::maxOf;
import package::core::scene::scene;
import package::media::grid::nearest;
import package::media::majorant::{MajorantSegment, NUDGE, cellRayOf, emptySegment, narrowSegment, segmentInCell};

struct Tiling {
  worldToCell: mat3x4f,
  // The box that holds anything, in cells. It has no end along an axis that repeats.
  low: vec3f,
  // The majorant that a texel of 1 stands for.
  unit: f32,
  high: vec3f,
  // A ray is followed through the medium no farther than this, since one along an empty lane would never end.
  reach: f32,
  size: vec3f,
  // Where its cells start in the texture.
  firstLayer: f32,
  // 0 along an axis that does not repeat.
  inversePeriod: vec3f,
  texelSize: vec3f,
}

// As the majorants of majorant.wgsl, one grid after another along z.
var tiledMajorants: texture_3d<f32>;

// The branch also keeps a compiler from holding these uniforms in registers through all the loops that follow.
fn tilingSpan(i: u32, ray: Ray, tMax: f32) -> vec2f {
  if (tMax <= 0.0) { return NO_SPAN; }
  let tiling = scene.tilings[i];
  let span = boxSpan(transformRay(ray, tiling.worldToCell), tiling.low, tiling.high);
  return vec2f(span.x, min(span.y, max(span.x, 0.0) + tiling.reach));
}

fn tilingSegment(i: u32, ray: Ray, t: f32) -> MajorantSegment {
  let tiling = scene.tilings[i];
  var local = transformRay(ray, tiling.worldToCell);
  // A ray that starts many periods away would have too few digits left for short steps.
  local.origin -= tiling.size * floor(local.origin * tiling.inversePeriod);
  var outside = emptySegment();
  @if(SEVERAL_MEDIA) if (!narrowSegment(&outside, boxSpan(local, tiling.low, tiling.high), t)) { return outside; }
  let cells = cellRayOf(local);
  let point = pointOn(local, t);
  let cell = floor(point + (NUDGE + 0x1p-21f * maxOf(abs(point))) * cells.sense);
  let stored = clamp(cell - tiling.size * floor((cell + 0.5) * tiling.inversePeriod), vec3f(0.0), tiling.size - 1.0);
  let place = (stored + vec3f(0.5, 0.5, tiling.firstLayer + 0.5)) * tiling.texelSize;
  var segment = segmentInCell(cells, t, cell, textureSampleLevel(tiledMajorants, nearest, place, 0.0).xy, tiling.unit);
  segment.tMax = min(segment.tMax, outside.tMax);
  return segment;
}
