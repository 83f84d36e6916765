// Rules of thumb for where the strongest sun makes effort pay. None changes an expected value; the numbers are those
// that gave the least error in a given time on cloud and smoke.
import package::core::math::{PI, directionAround};
import package::core::scene::scene;
import package::integrators::path::state::isResampling;

fn isSunward(direction: vec3f) -> bool {
  return dot(direction, scene.sunMap.direction) > 0.995;
}

fn sunwardPdf(direction: vec3f) -> f32 {
  let gap = 1.0 - scene.sunMap.lobe * dot(direction, scene.sunMap.direction);
  return (1.0 - scene.sunMap.lobe * scene.sunMap.lobe) / (4.0 * PI * gap * gap);
}

fn sampleSunward(u: vec2f) -> vec3f {
  let even = 2.0 * u.x - 1.0;
  return directionAround(scene.sunMap.direction, (even + scene.sunMap.lobe) / (1.0 + scene.sunMap.lobe * even), u.y);
}

// `sunniness` is the square root of the sun's transmittance, here and below: the spread of a shadow ray's outcome.
fn forkChance(sunniness: f32) -> f32 {
  return min(1.0, scene.sunMap.forkRate * sunniness);
}

// How much more than usual a path in this direction can be expected to gather.
fn sunwardImportance(sunniness: f32, direction: vec3f) -> f32 {
  return 1.0 + 15.0 * forkChance(sunniness) * sunwardPdf(direction);
}

// `worth` is the share of the sun's irradiance that the shadow ray would bring if nothing were in its way. The first
// vertices of a path make most of a thin medium's light, and are worth more.
fn shadowChance(sunniness: f32, worth: f32, turns: u32) -> f32 {
  // With resampling there is less other noise for this roulette's own to hide in.
  let rate = select(15.0, 25.0, isResampling());
  return min(1.0, rate * worth * (sunniness + 0.02) * (1.0 + 12.0 / f32(turns + 1u)));
}
