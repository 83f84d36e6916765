// Texture slicing (Cabral, Cam and Foran 1994). Each polygon stands for the slab around it, whose thickness along a
// pixel's ray corrects its opacity.
import package::core::geometry::overlap;
import package::core::scene::scene;
import package::integrators::raster::mesh_depth::meshDepthAt;
import package::integrators::raster::projection::{clipPosition, frameRay};
import package::integrators::ray_march::march::{radianceOf, takeFirst};
import package::integrators::ray_march::sample::{Mixture, VolumeSample, including, opacityOf};
import package::integrators::ray_march::step::{beforeFirstStep, sampleStep, seek};
import package::integrators::ray_march::volume_ray::{VolumeRay, advanceToVolumes, emptyUntil, enterVolume};

struct Slicing {
  normal: vec3f,
  spacing: f32,
}

struct Vertex {
  @builtin(position) position: vec4f,
  // The slice's height over the volumes' centre, and a bit for each of its volumes.
  @location(0) @interpolate(flat, either) slice: vec2f,
}

var<uniform> slicing: Slicing;

@vertex
fn transformVertex(@location(0) world: vec3f, @location(1) slice: vec2f) -> Vertex {
  return Vertex(clipPosition(world), slice);
}

fn sampleSlab(ray: VolumeRay, vertex: Vertex) -> VolumeSample {
  let cosine = dot(slicing.normal, ray.inWorld.direction);
  let height = vertex.slice.x - dot(slicing.normal, ray.inWorld.origin - scene.settings.centre);
  let faces = (height + vec2f(-0.5, 0.5) * sign(cosine) * slicing.spacing) / cosine;
  var slab = overlap(faces, ray.span);
  @if(MESHES || HOST_DEPTH) {
    let ahead = meshDepthAt(vertex.position.xy) - dot(ray.inWorld.origin - scene.camera.position, scene.camera.forward);
    slab.y = min(slab.y, ahead / dot(ray.inWorld.direction, scene.camera.forward));
  }
  if (abs(cosine) < 1e-6 || slab.x >= slab.y || emptyUntil(ray, slab.x) >= slab.y) { return VolumeSample(); }
  var state = seek(ray, beforeFirstStep(), slab.x);
  return sampleStep(ray, &state, slab.x, slab.y);
}

@fragment
fn shadeSlab(vertex: Vertex) -> @location(0) vec4f {
  let inWorld = advanceToVolumes(frameRay(vertex.position.xy));
  var mixture = Mixture();
  var densest: VolumeRay;
  for (var left = u32(vertex.slice.y);;) {
    let ray = enterVolume(takeFirst(&left), inWorld);
    mixture = including(mixture, sampleSlab(ray, vertex));
    if (mixture.sample.volume == ray.volume) { densest = ray; }
    if (left == 0u) { break; }
  }
  if (mixture.sample.opticalDepth == 0.0) { return vec4f(0.0); }
  return opacityOf(mixture.sample.opticalDepth) * vec4f(radianceOf(densest, mixture.sample), 1.0);
}
