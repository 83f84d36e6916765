// Whatever stops a ray at a distance that a formula gives.
import constants::{MEDIUM_COUNT, SURFACE_COUNT};
import package::core::clip::clipSpan;
import package::core::geometry::{Ray, overlap};
import package::core::math::FAR;
import package::core::scene::scene;
import package::lights::lights::hitAreaLights;
import package::media::medium::{GRID, shapeSpan};
import package::surfaces::opaque::surfaceDistance;
import package::surfaces::solids::OPEN_AIR;

const NOTHING = 0u;
const SURFACE = 1u;
const SOLID = 2u;
const AREA_LIGHT = 3u;
// Not a thing: the point on a camera ray that was chosen for its nearness to a lamp.
const WAYPOINT = 4u;

struct Obstacle {
  distance: f32,
  kind: u32,
  index: u32,
}

fn keepNearer(nearest: ptr<function, Obstacle>, distance: f32, kind: u32, index: u32) {
  if (distance < (*nearest).distance) { *nearest = Obstacle(distance, kind, index); }
}

fn firstObstacle(ray: Ray, solid: i32) -> Obstacle {
  var nearest = Obstacle(FAR, NOTHING, 0u);
  @if(SURFACES) for (var i = 0u; i < SURFACE_COUNT; i++) { keepNearer(&nearest, surfaceDistance(i, ray), SURFACE, i); }
  @if(AREA_LIGHTS) keepNearer(&nearest, hitAreaLights(ray).distance, AREA_LIGHT, 0u);
  @if(SOLIDS) for (var i = 0u; i < MEDIUM_COUNT; i++) {
    if (scene.media[i].isSolid == 0u || scene.media[i].form == GRID) { continue; }
    let span = overlap(shapeSpan(i, ray), clipSpan(ray));
    if (solid == i32(i)) {
      keepNearer(&nearest, select(0.0, max(span.y, 0.0), span.x < span.y), SOLID, i);
    } else if (solid == OPEN_AIR && span.x < span.y && span.y > 0.0) {
      keepNearer(&nearest, max(span.x, 0.0), SOLID, i);
    }
  }
  return nearest;
}
