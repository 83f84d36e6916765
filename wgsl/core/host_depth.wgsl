// HOST_DEPTH: another renderer's surfaces end the camera's rays, as holdouts do. No other ray meets them.
import package::core::geometry::Ray;
import package::core::math::FAR;
import package::core::scene::scene;

// For each pixel of the whole picture, along the camera's axis.
var hostDepths: texture_2d<f32>;

fn hostDepthAt(pixel: vec2f) -> f32 {
  @if(HOST_DEPTH) { return textureLoad(hostDepths, vec2i(pixel), 0).x; }
  @else { return FAR; }
}

// Along one of the pixel's camera rays.
fn hostDistance(pixel: vec2f, ray: Ray) -> f32 {
  return min(hostDepthAt(pixel) / dot(ray.direction, scene.camera.forward), FAR);
}
