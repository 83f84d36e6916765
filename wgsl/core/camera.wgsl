import constants::POSE_COUNT;
import package::core::geometry::Ray;
import package::core::math::PI;
import package::core::random::latticePoint;
import package::core::sampler::shutterTime;
import package::core::scene::scene;

struct Camera {
  position: vec3f,
  aperture: f32,
  forward: vec3f,
  focusDistance: f32,
  right: vec3f,
  // 1 for perspective, 0 for orthographic.
  perspective: f32,
  up: vec3f,
  // Half the view's width and height: at distance 1 in perspective, else in world units.
  halfView: vec2f,
  imageSize: vec2f,
  // Of the view's centre from the axis, in half views: right and down.
  shift: vec2f,
}

struct Pose {
  position: vec3f,
  // Scales the view.
  zoom: f32,
  forward: vec3f,
  up: vec3f,
}

// At the moment of the sample.
fn currentCamera() -> Camera {
  var camera = scene.camera;
  @if(CAMERA_MOTION) {
    let place = shutterTime() * f32(POSE_COUNT - 1);
    let first = min(i32(place), POSE_COUNT - 2);
    let before = scene.poses[first];
    let after = scene.poses[first + 1];
    let weight = place - f32(first);
    camera.position = mix(before.position, after.position, weight);
    camera.forward = normalize(mix(before.forward, after.forward, weight) + 1e-12 * before.up);
    camera.right = normalize(cross(camera.forward, mix(before.up, after.up, weight)) + 1e-12 * camera.right);
    camera.up = cross(camera.right, camera.forward);
    camera.halfView *= mix(before.zoom, after.zoom, weight);
  }
  return camera;
}

// `point` is in pixels from the picture's top left corner. `lens` is uniform in the unit square.
fn cameraRay(point: vec2f, lens: vec2f) -> Ray {
  let camera = currentCamera();
  let view = (2.0 * point / camera.imageSize - 1.0 + camera.shift) * camera.halfView;
  let across = view.x * camera.right - view.y * camera.up;
  var ray = Ray(camera.position + (1.0 - camera.perspective) * across, camera.forward + camera.perspective * across);
  @if(DEPTH_OF_FIELD) if (camera.aperture > 0.0) {
    let angle = 2.0 * PI * lens.y - PI;
    let shift = camera.aperture * sqrt(lens.x) * (cos(angle) * camera.right + sin(angle) * camera.up);
    ray = Ray(ray.origin + shift, ray.direction - shift / camera.focusDistance);
  }
  return Ray(ray.origin, normalize(ray.direction));
}

// For the physical modes' samples, which `key` and `sampleIndex` name.
fn lensPoint(key: u32, sampleIndex: u32) -> vec2f {
  @if(DEPTH_OF_FIELD) if (scene.camera.aperture > 0.0) { return latticePoint(~key, sampleIndex).xy; }
  return vec2f(0.0);
}
