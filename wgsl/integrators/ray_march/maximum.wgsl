// Projections of the maximum. ADDITIVE: each volume has its own, and their light adds.
import constants::GROUP_COUNT;
import package::core::geometry::{Ray, pointOn};
import package::core::math::FAR;
import package::core::scene::scene;
import package::integrators::ray_march::march::{MarchState, STEPS_PER_LOOKUP, Segment, VolumeRays, WORK_PER_DISPATCH};
import package::integrators::ray_march::march::{composite, marchRay, radianceOf, stepEnd, stepStart};
import package::integrators::ray_march::sample::{VolumeSample, opacityOf};
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::step::{beforeFirstStep, sampleStep};
import package::integrators::ray_march::volume_ray::{VolumeRay, emptyUntil, enterGroup, throughVolume};
import package::media::channel_groups::{bitsOf, channelValues, firstOf, floatAt, integerAt, mayBeVisible};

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
  (*march).radiance += alpha * radianceOf(ray, (*march).sample);
  (*march).transmittance *= 1.0 - alpha;
}

// As `marchRay`, for all of a group's projections. They rise with the values, so only their ends are classified.
@if(CHANNELS)
fn projectGroup(march: ptr<function, MarchState>, ray: VolumeRay, end: f32, offset: f32) -> bool {
  let segment = Segment(1u, vec2f(ray.span.x, min(ray.span.y, end)), scene.settings.stepLength * ray.voxel);
  var distance = (*march).distance;
  var maxima = select((*march).maxima, vec4f(-FAR), distance == 0.0);
  var distances = (*march).distances;
  while (distance < segment.span.y && work < WORK_PER_DISPATCH) {
    let until = emptyUntil(ray, distance);
    if (until > distance) {
      distance = until;
      continue;
    }
    distance = clamp(stepStart(segment, distance, offset), segment.span.x, distance);
    for (var i = 0; i < STEPS_PER_LOOKUP && distance < segment.span.y; i++) {
      work++;
      let next = stepEnd(segment, distance, offset);
      let values = channelValues(ray.group, pointOn(ray.inGrid, 0.5 * (distance + next)));
      distances = select(distances, vec4f(0.5 * (distance + next)), values > maxima);
      maxima = max(maxima, values);
      distance = next;
    }
  }
  (*march).distance = distance;
  (*march).maxima = maxima;
  (*march).distances = distances;
  if (distance < segment.span.y) { return false; }
  for (var left = bitsOf(mayBeVisible(ray.group, maxima, maxima)); left != 0u; left &= left - 1u) {
    let own = throughVolume(ray, integerAt(scene.channelGroups[ray.group].volumes, firstOf(left)));
    var state = beforeFirstStep();
    let highest = floatAt(distances, firstOf(left));
    (*march).sample = sampleStep(own, &state, highest, highest);
    resolveMaximum(march, own, end);
  }
  return true;
}

@if(!CHANNELS)
fn projectGroup(march: ptr<function, MarchState>, ray: VolumeRay, end: f32, offset: f32) -> bool {
  // What other volumes hide of the background does not end this one's ray.
  if (!marchRay(march, VolumeRays(ray), end, -1.0, offset)) { return false; }
  resolveMaximum(march, ray, end);
  return true;
}

// As `marchRay`, one group after another.
fn addProjections(march: ptr<function, MarchState>, primary: Ray, end: f32, offset: f32) -> bool {
  for (; (*march).group < GROUP_COUNT; (*march).group++) {
    if (!projectGroup(march, enterGroup((*march).group, primary), end, offset)) { return false; }
    (*march).distance = 0.0;
    (*march).sample = VolumeSample();
  }
  return true;
}
