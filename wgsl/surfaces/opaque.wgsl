// Opaque, diffuse things: ground planes, spheres and boxes. Those that emit come first.
import package::core::geometry::{Ray, UNCHANGED, boxFace, boxSpan, sphereSpan};
import package::core::math::FAR;
import package::core::scene::scene;
import package::surfaces::intersect::{Hit, SURFACE};

const GROUND = 0u;
const BALL = 1u;

// What the camera sees of a surface, if not its colour. To other rays they are all alike.
const CATCHES_SHADOWS = 1u;
const HOLDS_OUT = 2u;

struct Surface {
  // For a ground, any point on it.
  centre: vec3f,
  form: u32,
  // A box's half size, or a ground's normal.
  extent: vec3f,
  // Of the sphere around it.
  radius: f32,
  albedo: vec3f,
  role: u32,
  emission: vec3f,
}

fn isOpaque(hit: Hit) -> bool {
  return hit.kind == SURFACE;
}

// These two are for an opaque hit.
fn emissionAt(hit: Hit, ray: Ray) -> vec3f {
  return scene.surfaces[hit.index].emission;
}

fn roleAt(hit: Hit) -> u32 {
  return scene.surfaces[hit.index].role;
}

// FAR if the ray misses.
fn surfaceDistance(i: u32, ray: Ray) -> f32 {
  let surface = scene.surfaces[i];
  let climb = dot(ray.direction, surface.extent);
  var distance = select(dot(surface.centre - ray.origin, surface.extent) / climb, FAR, abs(climb) < 1e-9);
  @if(BODIES) if (surface.form != GROUND) {
    let box = boxSpan(ray, surface.centre - surface.extent, surface.centre + surface.extent);
    let span = select(box, sphereSpan(ray, surface.centre, surface.radius), surface.form == BALL);
    distance = select(FAR, select(span.y, span.x, span.x > 0.0), span.x < span.y);
  }
  return select(FAR, distance, distance > 0.0);
}

struct SurfacePoint {
  position: vec3f,
  normal: vec3f,
  // A step along the normal that rounding cannot undo.
  rayOffset: f32,
}

// Puts a point that a long ray found only roughly back on the surface.
fn snapToSurface(i: u32, near: vec3f) -> SurfacePoint {
  let surface = scene.surfaces[i];
  var normal = surface.extent;
  var position = near * (1.0 - normal) + surface.centre * normal;
  @if(BODIES) if (surface.form == BALL) {
    normal = normalize(near - surface.centre);
    position = surface.centre + surface.radius * normal;
  } else if (surface.form != GROUND) {
    let face = boxFace(near - surface.centre, -surface.extent, surface.extent, UNCHANGED);
    normal = face.normal;
    position = near + face.depth * normal;
  }
  return SurfacePoint(position, normal, 4e-6 * (dot(abs(surface.centre), abs(normal)) + surface.radius) + 1e-12);
}
