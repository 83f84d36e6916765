// Adds the samples of the visualization modes to the film. `sample` counts from the film's first.
import package::film::pixel::{addSample, closeSlot, film, filmLayout, isFinished, openSlot, slotOf};

// A pixel may have the sample already, from a batch that was left unfinished.
fn needsSample(pixel: vec2u, sample: u32) -> bool {
  if (any(pixel >= filmLayout.size) || isFinished(pixel)) { return false; }
  return u32(film[slotOf(pixel, sample % filmLayout.planes)].count) == sample / filmLayout.planes;
}

// `radiance` and `background` are premultiplied.
fn accumulate(pixel: vec2u, sample: u32, radiance: vec3f, transmittance: f32, background: vec4f) {
  let slot = slotOf(pixel, sample % filmLayout.planes);
  closeSlot(slot, addSample(openSlot(slot), vec4f(radiance, 1.0 - transmittance) + transmittance * background));
}
