// Equiangular sampling (Kulla and Fajardo 2012). Light from a lamp peaks where a ray passes closest to it, which
// collisions know nothing of, so each camera ray also stops once at a point picked by angle as seen from a lamp.
// A ray that gets as far as a point stops there with density `extinction` by collision and `waypointPdf` by this
// rule, and the two are weighted by the balance heuristic.
import package::integrators::path::state::path;
import package::lights::lights::lampPosition;

struct Passage {
  // The distance along the ray at which it is closest to the lamp, and how close that is.
  closest: f32,
  miss: f32,
  // Of the ends of the waypoint's span.
  angles: vec2f,
}

fn passage(lamp: u32, direction: vec3f) -> Passage {
  let toLamp = lampPosition(lamp) - path.eye;
  let closest = dot(toLamp, direction);
  let reach = path.waypointSpan - closest;
  // A ray straight at the lamp would leave no angle to pick from.
  let miss = max(length(toLamp - closest * direction), 1e-3 * max(abs(reach.x), abs(reach.y)));
  return Passage(closest, miss, atan(reach / miss));
}

fn sampleWaypoint(lamp: u32, direction: vec3f, u: f32) -> f32 {
  let way = passage(lamp, direction);
  let distance = way.closest + way.miss * tan(mix(way.angles.x, way.angles.y, u));
  return clamp(distance, path.waypointSpan.x, path.waypointSpan.y);
}

// Per unit of distance along the camera ray.
fn waypointPdf(lamp: u32, direction: vec3f, position: vec3f) -> f32 {
  let way = passage(lamp, direction);
  let along = dot(position - path.eye, direction) - way.closest;
  let sweep = max(way.angles.y - way.angles.x, 1e-9);
  return way.miss / (sweep * (way.miss * way.miss + along * along));
}
