// Upper bounds of the extinction along a ray: a coarse grid for all voxel media together, and exact spans for shapes.
import constants::MEDIUM_COUNT;
import package::core::geometry::{NO_SPAN, Ray, boxSpan, pointOn, reciprocal, transformRay};
import package::core::math::{FAR, maxOf, minOf};
import package::core::scene::scene;
import package::media::grid::nearest;
import package::media::medium::{GRID, shapeSpan};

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

// x is the majorant; in an empty cell, minus the number of empty cells on every side. y marks an isosurface.
var majorants: texture_3d<f32>;

// In cells. A point this close to a face counts as through it, so that rounding cannot hold a ray there.
const NUDGE = 5e-4;

struct Segment {
  majorant: f32,
  end: f32,
}

// A ray with what every step along it needs.
struct CellRay {
  ray: Ray,
  inverse: vec3f,
  sense: vec3f,
}

fn toCellRay(ray: Ray) -> CellRay {
  @if(CELLS) {
    let local = transformRay(ray, scene.majorantGrid.worldToCell);
    let inverse = reciprocal(local.direction);
    return CellRay(local, inverse, select(vec3f(-1.0), vec3f(1.0), inverse > vec3f(0.0)));
  }
  @else { return CellRay(); }
}

fn enclose(a: vec2f, b: vec2f) -> vec2f {
  return select(a, vec2f(min(a.x, b.x), max(a.y, b.y)), b.x < b.y);
}

// The part of a ray on which there may be any medium.
fn mediaSpan(ray: Ray) -> vec2f {
  var span = NO_SPAN;
  @if(CELLS) {
    span = boxSpan(transformRay(ray, scene.majorantGrid.worldToCell), scene.majorantGrid.low, scene.majorantGrid.high);
  }
  @if(SHAPES) {
    span = enclose(NO_SPAN, span);
    for (var i = 0u; i < MEDIUM_COUNT; i++) {
      if (scene.media[i].form != GRID && scene.media[i].isSolid == 0u) { span = enclose(span, shapeSpan(i, ray)); }
    }
  }
  return span;
}

fn cellSegment(cells: CellRay, distance: f32) -> Segment {
  let point = pointOn(cells.ray, distance);
  let cell = floor(point + NUDGE * cells.sense);
  let held = textureSampleLevel(majorants, nearest, (cell + 0.5) * scene.majorantGrid.texelSize, 0.0);
  let exit = cell + 0.5 + cells.sense * (0.5 - min(held.x, 0.0));
  var reach = minOf((exit - point) * cells.inverse);
  @if(ISOSURFACES) if (held.y > 0.0) { reach = min(reach, scene.majorantGrid.surfaceStep); }
  return Segment(scene.majorantGrid.unit * max(held.x, 0.0), distance + reach);
}

// Narrows a segment to where a medium that fills `span` is either all there or all absent, and says which.
fn split(segment: ptr<function, Segment>, span: vec2f, distance: f32) -> bool {
  if (span.x >= span.y || distance >= span.y) { return false; }
  (*segment).end = min((*segment).end, select(span.y, span.x, distance < span.x));
  return distance >= span.x;
}

// The stretch from `distance` on over which one majorant holds.
fn segmentAt(ray: Ray, cells: CellRay, distance: f32) -> Segment {
  var segment = Segment(0.0, FAR);
  @if(CELLS && !SHAPES && !SOLIDS) { segment = cellSegment(cells, distance); }
  @if(CELLS && (SHAPES || SOLIDS)) {
    if (split(&segment, boxSpan(cells.ray, scene.majorantGrid.low, scene.majorantGrid.high), distance)) {
      let inCells = cellSegment(cells, distance);
      segment = Segment(inCells.majorant, min(inCells.end, segment.end));
    }
  }
  @if(SHAPES) for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (scene.media[i].form != GRID && scene.media[i].isSolid == 0u && split(&segment, shapeSpan(i, ray), distance)) {
      segment.majorant += maxOf(scene.media[i].extinction);
    }
  }
  // Far along a ray, a short segment could be rounded to nothing.
  segment.end = max(segment.end, distance * (1.0 + 0x1p-22f));
  return segment;
}
