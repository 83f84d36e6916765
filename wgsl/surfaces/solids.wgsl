// Volumes with a boundary: a shape, or an isosurface of a grid. A solid is named by its medium's index.
import constants::MEDIUM_COUNT;
import package::core::clip::clipFace;
import package::core::geometry::{Face, Ray, boxFace, nearerFace, pointOn};
import package::core::scene::scene;
import package::media::grid::{gridFace, isInsideGrid, sampleLinear, toIndex, worldGradient};
import package::media::medium::{GRID, OPEN_AIR, REFRACTING_SOLID, SPHERE, isInsideShape};
import package::media::missing::isMissing;

// Ways for light to cross a solid, beside the exact random walk.
const DIFFUSED_WALK = 1u;
const DIPOLE_PROFILE = 2u;

struct Boundary {
  ior: f32,
  roughness: f32,
  isovalue: f32,
  // 1 if the inside has the greater values, else −1.
  sense: f32,
  // A step that takes a point clear of the surface.
  rayOffset: f32,
  subsurface: u32,
  meanCosine: f32,
  diameter: f32,
}

fn isInsideSolid(i: u32, world: vec3f) -> bool {
  if (clipFace(world).depth < 0.0) { return false; }
  @if(ISOSURFACES || MATCHED_ISOSURFACES) if (scene.media[i].form == GRID) {
    let index = toIndex(i, world);
    @if(MISSING) if (isMissing(i, index)) { return false; }
    let boundary = scene.boundaries[i];
    return isInsideGrid(i, index) && boundary.sense * (sampleLinear(i, index) - boundary.isovalue) > 0.0;
  }
  return isInsideShape(i, world);
}

// Among the media with this filling.
fn solidAt(world: vec3f, filling: u32) -> i32 {
  var solid = OPEN_AIR;
  for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (scene.media[i].filling == filling && isInsideSolid(i, world)) { solid = i32(i); }
  }
  return solid;
}

// The isosurface that lies between a point that is in `solid` and this one, or OPEN_AIR if there is none.
fn isosurfaceBefore(world: vec3f, solid: i32) -> i32 {
  var crossed = OPEN_AIR;
  for (var i = 0u; i < MEDIUM_COUNT; i++) {
    let isIsosurface = scene.media[i].form == GRID && scene.media[i].filling == REFRACTING_SOLID;
    let matters = isIsosurface && (solid == OPEN_AIR || solid == i32(i));
    if (matters && isInsideSolid(i, world) != (solid == i32(i))) { crossed = i32(i); }
  }
  return crossed;
}

// Where a boundary is, given a span that starts on one side of it and ends on the other.
fn bisect(i: u32, ray: Ray, span: vec2f, startsInside: bool) -> f32 {
  var bracket = span;
  for (var step = 0; step < 24; step++) {
    let middle = 0.5 * (bracket.x + bracket.y);
    if (bracket.y - bracket.x < 0.5 * scene.boundaries[i].rayOffset) { break; }
    if (isInsideSolid(i, pointOn(ray, middle)) == startsInside) { bracket.x = middle; } else { bracket.y = middle; }
  }
  return 0.5 * (bracket.x + bracket.y);
}

fn ownFace(i: u32, world: vec3f) -> Face {
  @if(ISOSURFACES) if (scene.media[i].form == GRID) {
    let index = toIndex(i, world);
    let inward = scene.boundaries[i].sense * worldGradient(i, index);
    let steepness = length(inward);
    if (steepness < 1e-20) { return gridFace(i, index); }
    let depth = scene.boundaries[i].sense * (sampleLinear(i, index) - scene.boundaries[i].isovalue) / steepness;
    return nearerFace(Face(depth, -inward / steepness), gridFace(i, index));
  }
  let rows = scene.media[i].worldToShape;
  let local = vec4f(world, 1.0) * rows;
  if (scene.media[i].form != SPHERE) { return boxFace(local, vec3f(-1.0), vec3f(1.0), rows); }
  let outward = (rows * local).xyz;
  return Face((1.0 - length(local)) / length(outward), normalize(outward));
}

// Points out of the solid, on its own surface or where it has been clipped.
fn solidNormal(i: u32, world: vec3f) -> vec3f {
  return nearerFace(ownFace(i, world), clipFace(world)).normal;
}
