// Texture slicing (Cabral, Cam and Foran 1994). Each polygon stands for the slab around it, whose thickness along a
// pixel's ray corrects its opacity.
import package::core::geometry::overlap;
import package::core::scene::scene;
import package::integrators::raster::projection::{clipPosition, frameRay};
import package::integrators::ray_march::march::radianceOf;
import package::integrators::ray_march::step::{opacityOf, resumeTrack, takeStep};
import package::integrators::ray_march::track::{approach, beginTrack, clearUntil, tracks, worldRay};

struct Slicing {
  normal: vec3f,
  spacing: f32,
}

struct Corner {
  @builtin(position) position: vec4f,
  // The slice's height over the volumes' centre, and its volume.
  @location(0) @interpolate(flat, either) slice: vec2f,
}

var<uniform> slicing: Slicing;

@vertex
fn placeCorner(@location(0) world: vec3f, @location(1) slice: vec2f) -> Corner {
  return Corner(clipPosition(world), slice);
}

@fragment
fn shadeSlab(corner: Corner) -> @location(0) vec4f {
  var volume = 0u;
  @if(!ONE_VOLUME) { volume = u32(corner.slice.y); }
  worldRay = approach(frameRay(corner.position.xy));
  beginTrack(volume);
  let climb = dot(slicing.normal, worldRay.direction);
  let height = corner.slice.x - dot(slicing.normal, worldRay.origin - scene.settings.centre);
  let faces = (height + vec2f(-0.5, 0.5) * sign(climb) * slicing.spacing) / climb;
  let slab = overlap(faces, tracks[volume].span);
  if (abs(climb) < 1e-6 || slab.x >= slab.y || clearUntil(volume, slab.x) >= slab.y) { return vec4f(0.0); }

  resumeTrack(volume, slab.x);
  let matter = takeStep(volume, slab.x, slab.y);
  if (matter.opticalDepth == 0.0) { return vec4f(0.0); }
  return opacityOf(matter.opticalDepth) * vec4f(radianceOf(matter), 1.0);
}
