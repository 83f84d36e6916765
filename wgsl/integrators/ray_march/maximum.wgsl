// The end of a projection of the maximum.
import package::core::scene::scene;
import package::integrators::ray_march::march::{MarchState, composite, radianceOf};
import package::integrators::ray_march::step::{beforeFirstStep, opacityOf, sampleStep};
import package::integrators::ray_march::volume_ray::VolumeRay;

// A thin peak lies between samples, so this climbs from the highest one in ever shorter strides.
// `ray` is the one through that sample's volume, and is seen as far as `end`.
fn resolveMaximum(march: ptr<function, MarchState>, ray: VolumeRay, end: f32) {
  if ((*march).sample.opticalDepth == 0.0) { return; }
  var state = beforeFirstStep();
  var stride = 0.5 * scene.settings.stepLength * ray.voxel;
  for (var i = 0; i < 10; i++) {
    let distance = clamp((*march).sample.distance + stride, ray.span.x, min(ray.span.y, end));
    composite(march, ray, sampleStep(ray, &state, distance, distance));
    stride *= select(-0.5, -1.0, stride > 0.0);
  }
  let alpha = opacityOf((*march).sample.opticalDepth);
  (*march).radiance = alpha * radianceOf(ray, (*march).sample);
  (*march).transmittance = 1.0 - alpha;
}
