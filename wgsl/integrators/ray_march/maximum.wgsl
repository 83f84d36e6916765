// The end of a projection of the maximum.
import package::core::scene::scene;
import package::integrators::ray_march::march::{March, absorb, radianceOf};
import package::integrators::ray_march::step::{opacityOf, takeStep};
import package::integrators::ray_march::track::tracks;

// A thin peak lies between samples, so this climbs from the highest one in ever shorter strides.
fn showMaximum(march: ptr<function, March>) {
  if ((*march).met.opticalDepth == 0.0) { return; }
  let volume = (*march).met.volume;
  let span = tracks[volume].span;
  var stride = 0.5 * scene.settings.stepLength * tracks[volume].voxel;
  for (var i = 0; i < 10; i++) {
    let distance = clamp((*march).met.distance + stride, span.x, span.y);
    absorb(march, takeStep(volume, distance, distance));
    stride *= select(-0.5, -1.0, stride > 0.0);
  }
  let alpha = opacityOf((*march).met.opticalDepth);
  (*march).light = alpha * radianceOf((*march).met);
  (*march).transmittance = 1.0 - alpha;
}
