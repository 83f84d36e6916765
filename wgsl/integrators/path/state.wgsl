// All that a fast path remembers between one round and the next, and so between dispatches.
import package::core::geometry::Ray;
import package::core::spectrum::Spectrum;
import package::integrators::path::equiangular::CameraSegment;
import package::integrators::path::flight::Flight;
import package::surfaces::intersect::Hit;

struct Path {
  // The ray that the path is on, or goes on with once its shadow ray is done.
  ray: Ray,
  // The throughput. It is black once the path has ended.
  beta: Spectrum,
  // Of the ray's direction; 0 if no light sample could have found it.
  scatterPdf: f32,
  // The stratified number that decides where the ray's flight stops.
  uFlight: f32,
  // The same for the camera ray's samples of fire.
  @if(FIRE) uFire: f32,
  // Changes of direction: all of them, and those that a bounce limit counts.
  depth: u32,
  bounces: u32,
  solid: i32,
  // These two are the shadow ray's while `isShadow` is not 0.
  flight: Flight,
  hit: Hit,
  isShadow: u32,
  // How many paths wait in the lane's stack.
  @if(SPLITTING) suspendedCount: u32,
  @if(GUIDING) pixelScale: f32,
  @if(EQUIANGULAR) cameraSegment: CameraSegment,
}
