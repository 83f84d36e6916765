// Steps along a ray through all volumes, front to back. It can stop at any point and go on in a later dispatch.
import constants::GROUP_COUNT;
import package::core::geometry::{Ray, overlap, pointOn};
import package::core::math::FAR;
import package::core::scene::scene;
import package::integrators::ray_march::normal::normalOnRay;
import package::integrators::ray_march::sample::{Mixture, VolumeSample, including, opacityOf};
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::shading::{cueDepth, shade};
import package::integrators::ray_march::step::{StepState, beforeFirstStep, sampleStep, seek, skipStep};
import package::integrators::ray_march::volume_ray::{VolumeRay, emptyUntil, enterGroup, throughVolume};
import package::media::atlas::storedVoxel;

// Far below the 65535 turns after which llvmpipe ends all loops, even if 16 lanes take theirs one after another.
const WORK_PER_DISPATCH = 3000;
// Empty steps between two look-ups in the map of empty space.
const STEPS_PER_LOOKUP = 12;
// Between two looks at the level of a streamed grid.
const VOXELS_PER_RUN = 16.0;

struct MarchState {
  radiance: vec3f,
  transmittance: f32,
  distance: f32,
  // With MAXIMUM the densest sample; else the last that began with a transmittance above `threshold`.
  @if(MAXIMUM || OCCLUSION) sample: VolumeSample,
  // The group whose projection is being found, and the greatest of each of its channels so far, with their distances.
  @if(ADDITIVE) group: u32,
  @if(ADDITIVE && CHANNELS) maxima: vec4f,
  @if(ADDITIVE && CHANNELS) distances: vec4f,
  @if(OCCLUSION) threshold: f32,
  // The transmittance before and after that sample.
  @if(OCCLUSION) aroundSample: vec2f,
}

// A part of the ray that can be stepped through without another look at where the volumes are.
struct Segment {
  // A bit for each volume, or group of channels, that may be visible here.
  volumes: u32,
  // Inside all of those, and before any other is visible again.
  span: vec2f,
  step: f32,
}

@if(ONE_RAY) const RAY_COUNT = 1;
@if(!ONE_RAY) const RAY_COUNT = GROUP_COUNT;

// A compiler for OpenGL copies an array into and out of each call, so what runs for every step takes one element.
alias VolumeRays = array<VolumeRay, RAY_COUNT>;
alias StepStates = array<StepState, RAY_COUNT>;

fn enterVolumes(ray: Ray) -> VolumeRays {
  var rays: VolumeRays;
  for (var volume = 0u; volume < RAY_COUNT; volume++) { rays[volume] = enterGroup(volume, ray); }
  return rays;
}

// Removes one from a set of volumes that is not empty. With one ray it is constant, and leaves no loop or indexing.
fn takeFirst(volumes: ptr<function, u32>) -> u32 {
  var first = 0u;
  @if(ONE_RAY) { *volumes = 0u; }
  @if(!ONE_RAY) {
    first = firstTrailingBit(*volumes);
    *volumes &= *volumes - 1u;
  }
  return first;
}

// The index of a sample's ray.
fn groupOf(sample: VolumeSample) -> u32 {
  @if(ONE_RAY) { return 0u; }
  @if(!ONE_RAY && CHANNELS) { return scene.volumes[sample.volume].group; }
  @if(!ONE_RAY && !CHANNELS) { return sample.volume; }
}

fn includeVolume(segment: Segment, volume: u32, ray: VolumeRay, distance: f32) -> Segment {
  let until = emptyUntil(ray, distance);
  if (until > distance) { return Segment(segment.volumes, overlap(segment.span, vec2f(0.0, until)), segment.step); }
  var voxel = ray.voxel;
  var span = overlap(segment.span, ray.span);
  @if(TILES) {
    voxel = storedVoxelAlong(ray, distance);
    let run = VOXELS_PER_RUN * voxel;
    span.y = min(span.y, max((floor(distance / run + 0.01) + 1.0) * run, distance * 1.000002));
  }
  return Segment(segment.volumes | (1u << volume), span, min(segment.step, scene.settings.stepLength * voxel));
}

// Where a streamed grid is coarser, the ray's voxel is doubled, so that its steps still end where shorter ones do.
@if(TILES)
fn storedVoxelAlong(ray: VolumeRay, distance: f32) -> f32 {
  work += 2;
  let stored = 1.0 / length(ray.inGrid.direction / storedVoxel(ray.volume, pointOn(ray.inGrid, distance)));
  let ratio = min(stored, scene.volumes[ray.volume].longestVoxel) / ray.voxel;
  return ray.voxel * f32(1u << firstLeadingBit(max(u32(1.1 * ratio), 1u)));
}

fn radianceOf(ofGroup: VolumeRay, sample: VolumeSample) -> vec3f {
  let ray = throughVolume(ofGroup, sample.volume);
  var colour = sample.colour;
  @if(SHADED) { colour = shade(colour, normalOnRay(ray, sample.distance), -ray.inWorld.direction); }
  return cueDepth(colour, pointOn(ray.inWorld, sample.distance));
}

fn composite(march: ptr<function, MarchState>, ray: VolumeRay, sample: VolumeSample) {
  @if(MAXIMUM) { if (sample.opticalDepth > (*march).sample.opticalDepth) { (*march).sample = sample; } }
  @if(!MAXIMUM) {
    let weight = (*march).transmittance * opacityOf(sample.opticalDepth);
    @if(OCCLUSION) if ((*march).transmittance > (*march).threshold) {
      (*march).sample = sample;
      (*march).aroundSample = (*march).transmittance - vec2f(0.0, weight);
    }
    (*march).transmittance -= weight;
    @if(!OCCLUSION) { (*march).radiance += weight * radianceOf(ray, sample); }
  }
}

// Steps end at whole multiples of their length plus `offset`, so skipping empty space does not move them.
fn stepStart(segment: Segment, distance: f32, offset: f32) -> f32 {
  return (floor(distance / segment.step - offset + 0.01) + offset) * segment.step;
}

fn stepEnd(segment: Segment, distance: f32, offset: f32) -> f32 {
  // Far along a ray, rounding could swallow a step.
  return min(max(stepStart(segment, distance, offset) + segment.step, distance * 1.000001), segment.span.y);
}

// Moves `distance` to the start of the next step that is not empty. If there is none before `end`, or the work
// allowed runs out, the segment has no volumes.
fn skipEmptySpace(
  rays: VolumeRays,
  states: ptr<function, StepStates>,
  distance: ptr<function, f32>,
  end: f32,
  offset: f32,
) -> Segment {
  loop {
    let before = *distance;
    var segment: Segment;
    loop {
      segment = Segment(0u, vec2f(0.0, FAR), FAR);
      for (var volume = 0u; volume < RAY_COUNT; volume++) {
        segment = includeVolume(segment, volume, rays[volume], *distance);
      }
      if (segment.volumes != 0u) { break; }
      *distance = segment.span.y;
      if (*distance >= end || work >= WORK_PER_DISPATCH) { return segment; }
    }
    segment.span.y = min(segment.span.y, end);
    *distance = clamp(stepStart(segment, *distance, offset), max(before, segment.span.x), *distance);
    for (var left = segment.volumes;;) {
      let volume = takeFirst(&left);
      (*states)[volume] = seek(rays[volume], (*states)[volume], *distance);
      if (left == 0u) { break; }
    }
    for (var i = 0; i < STEPS_PER_LOOKUP && *distance < segment.span.y; i++) {
      let next = stepEnd(segment, *distance, offset);
      for (var left = segment.volumes;;) {
        let volume = takeFirst(&left);
        var state = (*states)[volume];
        if (!skipStep(rays[volume], &state, *distance, next)) { return segment; }
        (*states)[volume] = state;
        if (left == 0u) { break; }
      }
      *distance = next;
    }
    if (*distance >= end || work >= WORK_PER_DISPATCH) { break; }
  }
  // Firefox's compiler wants a return after a loop, even one that nothing breaks out of.
  return Segment();
}

// Goes on to the distance `end`, or until the transmittance is down to `minTransmittance`; false if the work allowed
// ran out first. Searching and lighting are separate loops, so that neighbouring rays do the costly part together.
fn marchRay(march: ptr<function, MarchState>, rays: VolumeRays, end: f32, minTransmittance: f32, offset: f32) -> bool {
  var states: StepStates;
  for (var volume = 0u; volume < RAY_COUNT; volume++) { states[volume] = beforeFirstStep(); }
  var distance = (*march).distance;
  while (distance < end && (*march).transmittance > minTransmittance && work < WORK_PER_DISPATCH) {
    let segment = skipEmptySpace(rays, &states, &distance, end, offset);
    if (segment.volumes == 0u) { break; }
    for (var left = segment.volumes;;) {
      let volume = takeFirst(&left);
      states[volume] = seek(rays[volume], states[volume], distance);
      if (left == 0u) { break; }
    }
    loop {
      let next = stepEnd(segment, distance, offset);
      var mixture = Mixture();
      for (var left = segment.volumes;;) {
        let volume = takeFirst(&left);
        var state = states[volume];
        let part = sampleStep(rays[volume], &state, distance, next);
        @if(ONE_RAY) { mixture.sample = part; }
        @if(!ONE_RAY) {
          work++;
          mixture = including(mixture, part);
        }
        states[volume] = state;
        if (left == 0u) { break; }
      }
      distance = next;
      let sample = mixture.sample;
      if (sample.opticalDepth <= 0.0) { break; }
      composite(march, rays[groupOf(sample)], sample);
      let isVisible = (*march).transmittance > minTransmittance;
      if (!(distance < segment.span.y && isVisible && work < WORK_PER_DISPATCH)) { break; }
    }
  }
  (*march).distance = distance;
  return !(distance < end && (*march).transmittance > minTransmittance);
}
