// The camera as a projection, for the modes that rasterise. It is the inverse of `cameraRay`.
import package::core::camera::cameraRay;
import package::core::geometry::Ray;
import package::core::math::PI;
import package::core::scene::scene;
import package::film::pixel::filmLayout;

// All pixels of a frame share one sample's random numbers.
struct Frame {
  // The point in each pixel that is sampled.
  shift: vec2f,
  lens: vec2f,
}

var<uniform> frame: Frame;

// `pixel` is a fragment's position.
fn frameRay(pixel: vec2f) -> Ray {
  return cameraRay(vec2f(filmLayout.origin) + floor(pixel) + frame.shift, frame.lens);
}

// From a point relative to the camera (w = 1), or a direction (w = 0), to homogeneous pixels of the film.
fn project(relative: vec4f) -> vec3f {
  let depth = dot(relative.xyz, scene.camera.forward);
  var across = vec2f(dot(relative.xyz, scene.camera.right), dot(relative.xyz, scene.camera.up));
  if (scene.camera.aperture > 0.0) {
    let angle = 2.0 * PI * frame.lens.y - PI;
    let onLens = scene.camera.aperture * sqrt(frame.lens.x) * vec2f(cos(angle), sin(angle));
    across -= onLens * (relative.w - depth / scene.camera.focusDistance);
  }
  let w = select(relative.w, depth, scene.camera.perspective > 0.0);
  let middle = 0.5 * scene.camera.imageSize * (1.0 - scene.camera.shift) - vec2f(filmLayout.origin) + 0.5 - frame.shift;
  return vec3f(across * vec2f(0.5, -0.5) * scene.camera.imageSize / scene.camera.halfView + w * middle, w);
}

// From homogeneous pixels to the x and y of clip space.
fn toClip(pixel: vec3f) -> vec2f {
  return (2.0 * pixel.xy / vec2f(filmLayout.size) - pixel.z) * vec2f(1.0, -1.0);
}

// Clips what is behind the camera, and nothing in front of it.
fn clipPosition(world: vec3f) -> vec4f {
  let pixel = project(vec4f(world - scene.camera.position, 1.0));
  let depth = dot(world - scene.camera.position, scene.camera.forward);
  let far = 2.0 * (distance(scene.settings.centre, scene.camera.position) + scene.settings.radius);
  return vec4f(toClip(pixel), select(depth / far, 0.5 * depth - 1e-6 * far, scene.camera.perspective > 0.0), pixel.z);
}
