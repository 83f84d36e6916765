// Fire as a light: points are picked in cells of the majorant grid, by a rough guess of how much each cell emits.
import package::core::clip::clipFace;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::lights::lights::misWeight;
import package::lights::table::{A_FIRE, LightSample};
import package::media::fire::fireEmissionAt;
import package::media::medium::{OPEN_AIR, REFRACTING_SOLID};
import package::surfaces::solids::solidAt;

struct FireCell {
  aliasThreshold: f32,
  aliasIndex: u32,
  corner: vec3f,
  // Per unit of volume.
  pdf: f32,
}

struct FireLight {
  cellToWorld: mat3x4f,
  // About the area that the bright part of the fire shows to a viewer.
  area: f32,
}

var<storage, read> fireCells: array<FireCell>;

// A ray gathers fire all along its length, so the sample has no pdf per steradian: see `fireMisWeight`.
fn sampleFire(position: vec3f, bits: u32, u: vec4f) -> LightSample {
  let slot = bits % arrayLength(&fireCells);
  let cell = fireCells[select(fireCells[slot].aliasIndex, slot, u.w < fireCells[slot].aliasThreshold)];
  let point = vec4f(cell.corner + u.xyz, 1.0) * scene.fireLight.cellToWorld;
  let distance = max(length(point - position), 1e-12);
  var solid = OPEN_AIR;
  @if(SOLIDS) { solid = solidAt(point, REFRACTING_SOLID); }
  let emission = select(Spectrum(0.0), fireEmissionAt(point, solid), clipFace(point).depth > 0.0);
  return LightSample((point - position) / distance, distance, emission / (cell.pdf * distance * distance), 0.0, A_FIRE);
}

// For the fire that a scattered ray finds at this distance; light samples take the rest. This is the power heuristic,
// for a fire that is taken to be evenly bright. A `scatterPdf` of 0 leaves all to the ray.
fn fireMisWeight(scatterPdf: f32, distance: f32) -> f32 {
  return misWeight(scatterPdf, distance * distance / scene.fireLight.area);
}
