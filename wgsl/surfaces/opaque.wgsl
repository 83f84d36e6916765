// Opaque, diffuse things: ground planes, spheres, boxes and meshes. Those that emit come first.
import package::core::geometry::{Ray, UNCHANGED, boxFace, boxSpan, sphereSpan};
import package::core::math::FAR;
import package::core::scene::scene;
import package::meshes::shading::{meshEmissionAlong, meshPoint};
import package::surfaces::intersect::{Hit, SURFACE};

const GROUND = 0u;
const BALL = 1u;
const MESH = 3u;

// A hit's index holds the surface in this many bits, and above them a mesh's triangle.
const SURFACE_BITS = 5u;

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

// All that take a hit from here on are for an opaque one.
fn surfaceIn(hit: Hit) -> u32 {
  @if(MESHES) { return hit.index & ((1u << SURFACE_BITS) - 1u); }
  @else { return hit.index; }
}

fn triangleIn(hit: Hit) -> u32 {
  return hit.index >> SURFACE_BITS;
}

fn isMesh(i: u32) -> bool {
  return scene.surfaces[i].form == MESH;
}

fn emissionAt(hit: Hit, ray: Ray) -> vec3f {
  @if(MESH_EMITTERS) if (isMesh(surfaceIn(hit))) { return meshEmissionAlong(surfaceIn(hit), triangleIn(hit), ray); }
  return scene.surfaces[surfaceIn(hit)].emission;
}

fn roleAt(hit: Hit) -> u32 {
  return scene.surfaces[surfaceIn(hit)].role;
}

// FAR if the ray misses, and for a mesh.
fn surfaceDistance(i: u32, ray: Ray) -> f32 {
  @if(MESHES) if (isMesh(i)) { return FAR; }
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
  // On the side that the ray came from.
  normal: vec3f,
  // A step along the normal that rounding cannot undo.
  rayOffset: f32,
  albedo: vec3f,
  // How far above a triangle the smooth surface lies that its normals stand for.
  bulge: f32,
}

// Puts a point that a long ray found only roughly back on the surface.
fn snapToSurface(hit: Hit, near: vec3f, incident: vec3f) -> SurfacePoint {
  @if(MESHES) if (isMesh(surfaceIn(hit))) { return meshPoint(surfaceIn(hit), triangleIn(hit), near, incident); }
  let surface = scene.surfaces[surfaceIn(hit)];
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
  let rayOffset = 4e-6 * (dot(abs(surface.centre), abs(normal)) + surface.radius) + 1e-12;
  return SurfacePoint(position, select(normal, -normal, dot(normal, incident) > 0.0), rayOffset, surface.albedo, 0.0);
}
