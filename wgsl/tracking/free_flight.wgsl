// Tentative collisions along a ray. They come at the rate of the majorant, sigmaMaj, as if the medium were filled up
// to it with null particles that leave light as it is. Delta and ratio tracking differ in what they do at one.
import package::core::geometry::{Ray, pointOn};
import package::core::math::sampleExponential;
import package::core::sampler::{get1D, get3D, getBits};
import package::media::majorant::{majorantAt, mediaSpan, toCellRay};
import package::media::medium::{MediumPoint, mediumAt};
import package::surfaces::intersect::{Hit, NOTHING, intersect, intersectIsosurfaces};
import package::tracking::air::{EVEN_CHANNELS, sampleAirCollision};

// Where a ray has got to. No dispatch may run long, so tracking stops after some steps and goes on from this.
struct Tracker {
  // Starts where the media do, to keep its distances precise. `hit.t` counts from there too.
  ray: Ray,
  t: f32,
  tMax: f32,
  hit: Hit,
  solid: i32,
}

struct FreeFlight {
  tStart: f32,
  sigmaMaj: f32,
  // If not, it has come to the end of its majorant's segment.
  collides: bool,
}

fn trackUpTo(ray: Ray, end: Hit, solid: i32) -> Tracker {
  var hit = end;
  let span = mediaSpan(ray, hit.t, solid);
  if (span.x >= span.y) { return Tracker(ray, 0.0, 0.0, hit, solid); }
  hit.t -= span.x;
  return Tracker(Ray(pointOn(ray, span.x), ray.direction), 0.0, span.y - span.x, hit, solid);
}

// For a transmittance. Whatever lies beyond `distance` is ignored.
fn beginTracking(ray: Ray, distance: f32, solid: i32) -> Tracker {
  var hit = intersect(ray, solid);
  if (hit.t >= distance) { hit = Hit(distance, NOTHING, 0u); }
  return trackUpTo(ray, hit, solid);
}

// For a path's own ray, which may also collide with the air before its `end`.
fn beginScatteredRay(ray: Ray, end: Hit, solid: i32) -> Tracker {
  var hit = end;
  @if(ATMOSPHERE) { hit = sampleAirCollision(ray, solid, hit, EVEN_CHANNELS, get3D()); }
  return trackUpTo(ray, hit, solid);
}

fn hasLeftMedia(tracker: Tracker) -> bool {
  return tracker.t >= tracker.tMax;
}

// Moves the tracker on by a distance whose pdf is sigmaMaj exp(−sigmaMaj t), but not past the segment's end.
fn sampleFreeFlight(tracker: ptr<function, Tracker>) -> FreeFlight {
  let tStart = tracker.t;
  let segment = majorantAt(tracker.ray, toCellRay(tracker.ray), tStart, tracker.solid);
  let tEnd = min(segment.tMax, tracker.tMax);
  let opticalDepth = sampleExponential(get1D());
  var collides = opticalDepth < segment.sigmaMaj * (tEnd - tStart);
  tracker.t = select(tEnd, tStart + opticalDepth / segment.sigmaMaj, collides);
  @if(ISOSURFACES) {
    let hit = intersectIsosurfaces(tracker.ray, vec2f(tStart, tracker.t), tracker.solid);
    if (hit.kind != NOTHING) {
      *tracker = Tracker(tracker.ray, hit.t, hit.t, hit, tracker.solid);
      collides = false;
    }
  }
  return FreeFlight(tStart, segment.sigmaMaj, collides);
}

fn mediumAtTracker(tracker: Tracker) -> MediumPoint {
  return mediumAt(pointOn(tracker.ray, tracker.t), tracker.solid, getBits());
}
