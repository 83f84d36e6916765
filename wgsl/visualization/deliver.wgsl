import package::film::batch::{Run, addSample, runSlot, runs};
import package::scene::scene;

// Puts a sample over the background and adds it to a run. `turn` counts the run's samples from 0.
fn deliver(pixel: vec2u, run: u32, turn: u32, light: vec3f, transmittance: f32) {
  let colour = vec4f(light, 1.0 - transmittance) + transmittance * scene.settings.background;
  var sums = Run();
  if (turn > 0u) { sums = runs[runSlot(pixel, run)]; }
  runs[runSlot(pixel, run)] = addSample(sums, colour);
}
