// The nearest thing that stops a ray.
import constants::{MEDIUM_COUNT, SURFACE_COUNT};
import package::core::clip::clipSpan;
import package::core::geometry::{Ray, overlap, pointOn};
import package::core::host_depth::hostDistance;
import package::core::math::FAR;
import package::core::scene::scene;
import package::lights::lights::hitAreaLights;
import package::media::majorant::mediaSpan;
import package::media::medium::{GRID, OPEN_AIR, REFRACTING_SOLID, shapeSpan};
import package::meshes::bvh::intersectMeshes;
import package::surfaces::opaque::{SURFACE_BITS, surfaceDistance};
import package::surfaces::solids::{bisect, isosurfaceBefore};

// Kinds of hit.
const NOTHING = 0u;
const SURFACE = 1u;
const SOLID = 2u;
const AREA_LIGHT = 3u;
// Never found by `intersect`: see tracking/air.wgsl.
const AIR_COLLISION = 4u;

struct Hit {
  t: f32,
  kind: u32,
  // Of the surface, as `surfaceIn` reads it, or of the solid's medium.
  index: u32,
}

fn keepNearer(nearest: ptr<function, Hit>, t: f32, kind: u32, index: u32) {
  if (t < nearest.t) { *nearest = Hit(t, kind, index); }
}

// For a ray that starts inside `solid`, or in OPEN_AIR. No formula gives the distance to an isosurface, so whatever
// steps along the ray must also call `intersectIsosurfaces`.
fn intersect(ray: Ray, solid: i32) -> Hit {
  var hit = Hit(FAR, NOTHING, 0u);
  @if(SURFACES) for (var i = 0u; i < SURFACE_COUNT; i++) { keepNearer(&hit, surfaceDistance(i, ray), SURFACE, i); }
  @if(AREA_LIGHTS) keepNearer(&hit, hitAreaLights(ray).distance, AREA_LIGHT, 0u);
  @if(SOLIDS) for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (scene.media[i].filling != REFRACTING_SOLID || scene.media[i].form == GRID) { continue; }
    let span = overlap(shapeSpan(i, ray), clipSpan(ray));
    if (solid == i32(i)) {
      keepNearer(&hit, select(0.0, max(span.y, 0.0), span.x < span.y), SOLID, i);
    } else if (solid == OPEN_AIR && span.x < span.y && span.y > 0.0) {
      keepNearer(&hit, max(span.x, 0.0), SOLID, i);
    }
  }
  // A grid's solid ends at the latest where the voxels do, or where they are clipped.
  @if(ISOSURFACES) if (solid != OPEN_AIR && scene.media[solid].form == GRID) {
    let span = mediaSpan(ray, FAR, solid);
    keepNearer(&hit, select(0.0, span.y, span.x < span.y), SOLID, u32(solid));
  }
  @if(MESHES) {
    let found = intersectMeshes(ray, hit.t);
    keepNearer(&hit, found.t, SURFACE, found.surface | (found.triangle << SURFACE_BITS));
  }
  return hit;
}

// For a camera ray, which sees the backdrop where another renderer has a surface.
fn beforeHost(hit: Hit, pixel: vec2f, ray: Ray) -> Hit {
  var nearest = hit;
  @if(HOST_DEPTH) keepNearer(&nearest, hostDistance(pixel, ray), NOTHING, 0u);
  return nearest;
}

// Within a step that is no longer than the majorant grid allows.
fn intersectIsosurfaces(ray: Ray, step: vec2f, solid: i32) -> Hit {
  let crossed = isosurfaceBefore(pointOn(ray, step.y), solid);
  if (crossed == OPEN_AIR) { return Hit(FAR, NOTHING, 0u); }
  return Hit(bisect(u32(crossed), ray, step, crossed == solid), SOLID, u32(crossed));
}
