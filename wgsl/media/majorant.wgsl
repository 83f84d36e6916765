// Upper bounds of sigmaT along a ray: a coarse grid for all bounded voxel media together, one for each medium that
// repeats, and exact spans for shapes.
import constants::{MEDIUM_COUNT, TILING_COUNT};
import package::core::clip::clipSpan;
import package::core::geometry::{NO_SPAN, Ray, boxSpan, overlap, pointOn, reciprocal, transformRay};
import package::core::math::{FAR, maxOf, minOf};
import package::core::scene::scene;
import package::media::grid::nearest;
import package::media::medium::{GRID, OPEN_AIR, REFRACTING_SOLID, shapeSpan};
import package::media::tiling::{tilingSegment, tilingSpan};

struct MajorantGrid {
  worldToCell: mat3x4f,
  // The box that holds anything, in cells.
  low: vec3f,
  // The longest step that will not miss an isosurface.
  surfaceStep: f32,
  high: vec3f,
  // The majorant that a texel of 1 stands for.
  unit: f32,
  texelSize: vec3f,
}

// x is the majorant; in an empty cell, minus the number of empty cells on every side. y sums these marks.
var majorants: texture_3d<f32>;
const HAS_SURFACE = 1u;
const BURNS = 2u;

// In cells. A point this close to a face counts as through it, so that rounding cannot hold a ray there.
const NUDGE = 5e-4;

// A part of a ray over which one majorant holds.
struct MajorantSegment {
  sigmaMaj: f32,
  tMax: f32,
  // Not 0 if there may be fire.
  @if(FIRE) burns: u32,
}

fn emptySegment() -> MajorantSegment {
  var segment: MajorantSegment;
  segment.tMax = FAR;
  return segment;
}

// A ray with what every step along it needs.
struct CellRay {
  ray: Ray,
  inverse: vec3f,
  sense: vec3f,
}

fn cellRayOf(local: Ray) -> CellRay {
  let inverse = reciprocal(local.direction);
  return CellRay(local, inverse, select(vec3f(-1.0), vec3f(1.0), inverse > vec3f(0.0)));
}

fn toCellRay(ray: Ray) -> CellRay {
  @if(CELLS) { return cellRayOf(transformRay(ray, scene.majorantGrid.worldToCell)); }
  @else { return CellRay(); }
}

fn enclose(a: vec2f, b: vec2f) -> vec2f {
  return select(a, vec2f(min(a.x, b.x), max(a.y, b.y)), b.x < b.y);
}

fn isTrackedShape(i: u32) -> bool {
  return scene.media[i].form != GRID && scene.media[i].filling != REFRACTING_SOLID;
}

// The part of a ray, up to `tMax`, on which there may be any medium. It starts inside `solid`, or in OPEN_AIR.
fn mediaSpan(ray: Ray, tMax: f32, solid: i32) -> vec2f {
  @if(SOLIDS) if (solid != OPEN_AIR && scene.media[solid].form != GRID) { return vec2f(0.0, tMax); }
  var span = NO_SPAN;
  @if(CELLS) {
    span = boxSpan(transformRay(ray, scene.majorantGrid.worldToCell), scene.majorantGrid.low, scene.majorantGrid.high);
  }
  @if(SHAPES || REPEAT) { span = enclose(NO_SPAN, span); }
  @if(SHAPES) for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (isTrackedShape(i)) { span = enclose(span, shapeSpan(i, ray)); }
  }
  @if(REPEAT) for (var i = 0u; i < TILING_COUNT; i++) { span = enclose(span, tilingSpan(i, ray, tMax)); }
  return overlap(overlap(span, clipSpan(ray)), vec2f(0.0, tMax));
}

// `held` is the cell's texel.
fn segmentInCell(cells: CellRay, t: f32, cell: vec3f, held: vec2f, unit: f32) -> MajorantSegment {
  let exit = cell + 0.5 + cells.sense * (0.5 - min(held.x, 0.0));
  var reach = minOf((exit - pointOn(cells.ray, t)) * cells.inverse);
  @if(ISOSURFACES) if ((u32(held.y) & HAS_SURFACE) != 0u) { reach = min(reach, scene.majorantGrid.surfaceStep); }
  var segment: MajorantSegment;
  segment.sigmaMaj = unit * max(held.x, 0.0);
  segment.tMax = t + reach;
  @if(FIRE) { segment.burns = u32(held.y) & BURNS; }
  return segment;
}

fn cellSegment(cells: CellRay, t: f32) -> MajorantSegment {
  let cell = floor(pointOn(cells.ray, t) + NUDGE * cells.sense);
  let held = textureSampleLevel(majorants, nearest, (cell + 0.5) * scene.majorantGrid.texelSize, 0.0);
  return segmentInCell(cells, t, cell, held.xy, scene.majorantGrid.unit);
}

// Shortens a segment to where a medium that fills `span` is either all there or all absent, and says which.
fn narrowSegment(segment: ptr<function, MajorantSegment>, span: vec2f, t: f32) -> bool {
  if (span.x >= span.y || t >= span.y) { return false; }
  segment.tMax = min(segment.tMax, select(span.y, span.x, t < span.x));
  return t >= span.x;
}

// The next distance after `t` at which a shape begins or ends.
fn shapeSegmentEnd(ray: Ray, t: f32) -> f32 {
  var segment = emptySegment();
  for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (isTrackedShape(i)) { narrowSegment(&segment, shapeSpan(i, ray), t); }
  }
  return segment.tMax;
}

// The segment that starts at `t`.
fn majorantAt(ray: Ray, cells: CellRay, t: f32, solid: i32) -> MajorantSegment {
  var segment = emptySegment();
  @if(CELLS && !SHAPES && !SOLIDS && !REPEAT) { segment = cellSegment(cells, t); }
  @if(CELLS && (SHAPES || SOLIDS || REPEAT)) {
    if (narrowSegment(&segment, boxSpan(cells.ray, scene.majorantGrid.low, scene.majorantGrid.high), t)) {
      let tMax = segment.tMax;
      segment = cellSegment(cells, t);
      segment.tMax = min(segment.tMax, tMax);
    }
  }
  @if(SHAPES) for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (isTrackedShape(i) && narrowSegment(&segment, shapeSpan(i, ray), t)) {
      segment.sigmaMaj += maxOf(scene.media[i].sigmaT);
    }
  }
  @if(REPEAT) for (var i = 0u; i < TILING_COUNT; i++) {
    let tiled = tilingSegment(i, ray, t);
    segment.sigmaMaj += tiled.sigmaMaj;
    segment.tMax = min(segment.tMax, tiled.tMax);
    @if(FIRE) { segment.burns |= tiled.burns; }
  }
  @if(SOLIDS) if (solid != OPEN_AIR) { segment.sigmaMaj = maxOf(scene.media[solid].sigmaT); }
  // Far along a ray, a short segment could be rounded to nothing.
  segment.tMax = max(segment.tMax, t * (1.0 + 0x1p-22f));
  return segment;
}
