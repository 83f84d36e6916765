// Equiangular sampling (Kulla and Fajardo 2012). Light from a lamp peaks where a ray passes closest to it, which
// collisions know nothing of, so each camera ray also stops once at a point picked by angle as seen from a lamp.
// A ray that gets as far as a point stops there with density sigmaT by collision and `equiangularPdf` by this rule,
// and the two are weighted by the balance heuristic.
import package::core::geometry::pointOn;
import package::core::math::average;
import package::core::random::{hash, latticePoint};
import package::core::sampler::{get1D, getBits};
import package::core::scene::scene;
import package::film::estimate::{Estimate, beginLightSample};
import package::film::layers::{DIRECT, Layer};
import package::integrators::lanes::run::Run;
import package::integrators::path::direct_light::{ShadowRay, shadowRayTo};
import package::integrators::path::flight::hasCollided;
import package::integrators::path::state::Path;
import package::lights::lights::{LAMP_COUNT, groupOfLamp, lampPosition, sampleLamp};
import package::lights::table::LightSample;
import package::media::majorant::mediaSpan;
import package::media::medium::{OPEN_AIR, mediumAt};
import package::surfaces::find_interaction::mediumInteraction;
import package::surfaces::interaction::{Interaction, shadingOrigin};
import package::surfaces::intersect::Hit;

// A kind of hit that is no thing. Its index is the lamp's.
const EQUIANGULAR_SAMPLE = 5u;

// The part of the camera ray on which the sample was placed.
struct CameraSegment {
  origin: vec3f,
  span: vec2f,
}

// That segment as seen from a lamp.
struct LampView {
  // The distance along the ray at which it is closest to the lamp, and how close that is.
  tClosest: f32,
  distance: f32,
  // Of the segment's ends.
  angles: vec2f,
}

fn viewFromLamp(lamp: u32, segment: CameraSegment, direction: vec3f) -> LampView {
  let toLamp = lampPosition(lamp) - segment.origin;
  let tClosest = dot(toLamp, direction);
  let reach = segment.span - tClosest;
  // A ray straight at the lamp would leave no angle to pick from.
  let distance = max(length(toLamp - tClosest * direction), 1e-3 * max(abs(reach.x), abs(reach.y)));
  return LampView(tClosest, distance, atan(reach / distance));
}

// Per unit of distance along the camera ray.
fn equiangularPdf(lamp: u32, segment: CameraSegment, at: Interaction) -> f32 {
  let view = viewFromLamp(lamp, segment, at.incident);
  let along = dot(at.position - segment.origin, at.incident) - view.tClosest;
  return view.distance / (max(view.angles.y - view.angles.x, 1e-9) * (view.distance * view.distance + along * along));
}

// For a new path: puts the sample in the place of its hit.
fn placeEquiangularSample(path: ptr<function, Path>, run: Run) {
  if (path.solid != OPEN_AIR || scene.settings.maxBounces == 0u) { return; }
  let span = mediaSpan(path.ray, path.hit.t, OPEN_AIR);
  path.cameraSegment = CameraSegment(path.ray.origin, span);
  if (span.x >= span.y) { return; }
  let u = latticePoint(hash(run.key), run.sampleIndex);
  let lamp = min(u32(u.y * f32(LAMP_COUNT)), u32(LAMP_COUNT - 1));
  let view = viewFromLamp(lamp, path.cameraSegment, path.ray.direction);
  let t = view.tClosest + view.distance * tan(mix(view.angles.x, view.angles.y, u.x));
  path.hit = Hit(clamp(t, span.x, span.y), EQUIANGULAR_SAMPLE, lamp);
}

// Samples the lamp from there, and sends the camera ray on unchanged.
fn passEquiangularSample(path: ptr<function, Path>, estimate: ptr<function, Estimate>) -> ShadowRay {
  let lamp = path.hit.index;
  let position = pointOn(path.ray, path.hit.t);
  path.ray.origin = position;
  path.uFlight = get1D();
  let point = mediumAt(position, OPEN_AIR, getBits());
  let at = mediumInteraction(point.medium, point.albedo, position, path.ray.direction, OPEN_AIR);
  let light = sampleLamp(lamp, shadingOrigin(at), vec2f(0.5));
  // A lamp with an area has no peak to find.
  if (light.pdf > 0.0) { return ShadowRay(); }
  let density = average(point.sigmaT) + equiangularPdf(lamp, path.cameraSegment, at);
  beginLightSample(estimate, Layer(DIRECT, groupOfLamp(lamp)));
  return shadowRayTo(light, at, path.beta * point.sigmaS * f32(LAMP_COUNT) / density);
}

// For a light sample at a vertex of the path.
fn equiangularMisWeight(path: Path, at: Interaction, light: LightSample) -> f32 {
  let segment = path.cameraSegment;
  let wasSampled = path.depth == 0u && segment.span.x < segment.span.y && light.lamp >= 0 && light.pdf == 0.0;
  if (!wasSampled || !hasCollided(path.flight)) { return 1.0; }
  let sigmaT = path.flight.collision.sigmaT;
  return sigmaT / (sigmaT + equiangularPdf(u32(light.lamp), segment, at));
}
