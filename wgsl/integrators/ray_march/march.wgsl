// Steps along `worldRay` through all volumes, front to back. It can stop at any point and go on in a later dispatch.
import constants::CLASSIFIED_VOLUMES;
import package::core::geometry::{Ray, overlap, pointOn};
import package::core::math::FAR;
import package::core::scene::scene;
import package::integrators::ray_march::normal::facingOnTrack;
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::shading::{cueDepth, shade};
import package::integrators::ray_march::step::{Matter, opacityOf, passes, resumeTrack, takeStep};
import package::integrators::ray_march::track::{beginTrack, clearUntil, tracks, worldRay};
import package::media::classify::mixMatter;

// Far below the 65535 turns after which llvmpipe ends all loops, even if 16 lanes take theirs one after another.
const WORK_PER_DISPATCH = 3000;
// Clear steps between two looks at the map of empty space.
const STEPS_PER_LOOK = 12;

struct March {
  light: vec3f,
  transmittance: f32,
  distance: f32,
  // The last matter that was met; in a projection of the maximum, the densest.
  @if(MAXIMUM || OCCLUSION) met: Matter,
}

// A part of the ray that can be stepped through without another look at where the volumes are.
struct Stretch {
  // A bit for each volume that may have matter here.
  volumes: u32,
  // Inside all of those, and before the next matter of any other.
  span: vec2f,
  step: f32,
}

fn beginRay(ray: Ray) {
  worldRay = ray;
  @if(ONE_VOLUME) { beginTrack(0u); }
  @if(!ONE_VOLUME) { for (var volume = 0u; volume < CLASSIFIED_VOLUMES; volume++) { beginTrack(volume); } }
}

fn joinStretch(stretch: Stretch, volume: u32, distance: f32) -> Stretch {
  let until = clearUntil(volume, distance);
  if (until > distance) { return Stretch(stretch.volumes, overlap(stretch.span, vec2f(0.0, until)), stretch.step); }
  let step = min(stretch.step, scene.settings.stepLength * tracks[volume].voxel);
  return Stretch(stretch.volumes | (1u << volume), overlap(stretch.span, tracks[volume].span), step);
}

fn stretchAt(distance: f32) -> Stretch {
  var stretch = Stretch(0u, vec2f(0.0, FAR), FAR);
  @if(ONE_VOLUME) { stretch = joinStretch(stretch, 0u, distance); }
  @if(!ONE_VOLUME) {
    for (var volume = 0u; volume < CLASSIFIED_VOLUMES; volume++) { stretch = joinStretch(stretch, volume, distance); }
  }
  return stretch;
}

@if(ONE_VOLUME)
fn resumeTracks(volumes: u32, distance: f32) {
  resumeTrack(0u, distance);
}

@if(!ONE_VOLUME)
fn resumeTracks(volumes: u32, distance: f32) {
  for (var left = volumes; left != 0u; left &= left - 1u) { resumeTrack(firstTrailingBit(left), distance); }
}

@if(ONE_VOLUME)
fn passesAll(volumes: u32, start: f32, end: f32) -> bool {
  return passes(0u, start, end);
}

@if(!ONE_VOLUME)
fn passesAll(volumes: u32, start: f32, end: f32) -> bool {
  var left = volumes;
  while (left != 0u && passes(firstTrailingBit(left), start, end)) { left &= left - 1u; }
  return left == 0u;
}

@if(ONE_VOLUME)
fn matterOn(volumes: u32, start: f32, end: f32) -> Matter {
  return takeStep(0u, start, end);
}

@if(!ONE_VOLUME)
fn matterOn(volumes: u32, start: f32, end: f32) -> Matter {
  var sum = Matter();
  for (var left = volumes; left != 0u; left &= left - 1u) {
    work++;
    sum = combine(sum, takeStep(firstTrailingBit(left), start, end));
  }
  return sum;
}

// Overlapping volumes add, and are lit as the denser one. Of two isosurfaces the nearer is seen.
fn combine(a: Matter, b: Matter) -> Matter {
  var sum = a;
  if (b.opticalDepth > a.opticalDepth) { sum = b; }
  @if(ISOSURFACE) { if (b.opticalDepth > 0.0 && b.distance < a.distance) { sum = b; } }
  @if(!ISOSURFACE && !MAXIMUM) {
    let mixed = mixMatter(vec4f(a.colour, a.opticalDepth), vec4f(b.colour, b.opticalDepth));
    sum = Matter(mixed.rgb, mixed.a, sum.distance, sum.volume);
  }
  return sum;
}

fn facingOf(matter: Matter) -> vec4f {
  @if(ONE_VOLUME) { return facingOnTrack(0u, matter.distance); }
  @if(!ONE_VOLUME) { return facingOnTrack(matter.volume, matter.distance); }
}

fn radianceOf(matter: Matter) -> vec3f {
  var colour = matter.colour;
  @if(SHADED) { colour = shade(colour, facingOf(matter), -worldRay.direction); }
  return cueDepth(colour, pointOn(worldRay, matter.distance));
}

fn absorb(march: ptr<function, March>, matter: Matter) {
  @if(MAXIMUM) { if (matter.opticalDepth > (*march).met.opticalDepth) { (*march).met = matter; } }
  @if(!MAXIMUM) {
    let share = (*march).transmittance * opacityOf(matter.opticalDepth);
    (*march).transmittance -= share;
    @if(OCCLUSION) { (*march).met = matter; }
    @if(!OCCLUSION) { (*march).light += share * radianceOf(matter); }
  }
}

// Steps end at whole multiples of their length plus `phase`, so skipping empty space does not move them.
fn stepStart(stretch: Stretch, distance: f32, phase: f32) -> f32 {
  return (floor(distance / stretch.step - phase + 0.01) + phase) * stretch.step;
}

fn stepEnd(stretch: Stretch, distance: f32, phase: f32) -> f32 {
  // Far along a ray, rounding could swallow a step.
  return min(max(stepStart(stretch, distance, phase) + stretch.step, distance * 1.000001), stretch.span.y);
}

// Moves `distance` to the start of the next step that meets matter. If there is none before `end`, or the work
// allowed runs out, the stretch has no volumes.
fn findMatter(distance: ptr<function, f32>, end: f32, phase: f32) -> Stretch {
  loop {
    let before = *distance;
    var stretch: Stretch;
    loop {
      stretch = stretchAt(*distance);
      if (stretch.volumes != 0u) { break; }
      *distance = stretch.span.y;
      if (*distance >= end || work >= WORK_PER_DISPATCH) { return stretch; }
    }
    stretch.span.y = min(stretch.span.y, end);
    *distance = clamp(stepStart(stretch, *distance, phase), max(before, stretch.span.x), *distance);
    resumeTracks(stretch.volumes, *distance);
    for (var i = 0; i < STEPS_PER_LOOK && *distance < stretch.span.y; i++) {
      let next = stepEnd(stretch, *distance, phase);
      if (!passesAll(stretch.volumes, *distance, next)) { return stretch; }
      *distance = next;
    }
    if (*distance >= end || work >= WORK_PER_DISPATCH) { break; }
  }
  // Firefox's compiler wants a return after a loop, even one that nothing breaks out of.
  return Stretch();
}

// Goes on to the distance `end`, or until the transmittance is down to `least`; false if the work allowed ran out
// first. Searching and lighting are loops of their own, so that neighbouring rays do the costly part together.
fn advance(march: ptr<function, March>, end: f32, least: f32, phase: f32) -> bool {
  var distance = (*march).distance;
  while (distance < end && (*march).transmittance > least && work < WORK_PER_DISPATCH) {
    let stretch = findMatter(&distance, end, phase);
    if (stretch.volumes == 0u) { break; }
    resumeTracks(stretch.volumes, distance);
    loop {
      let next = stepEnd(stretch, distance, phase);
      let matter = matterOn(stretch.volumes, distance, next);
      distance = next;
      if (matter.opticalDepth <= 0.0) { break; }
      absorb(march, matter);
      if (!(distance < stretch.span.y && (*march).transmittance > least && work < WORK_PER_DISPATCH)) { break; }
    }
  }
  (*march).distance = distance;
  return !(distance < end && (*march).transmittance > least);
}
