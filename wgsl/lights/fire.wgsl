// Fire as a light: points are picked in cells of the majorant grid, by a rough guess of how much each cell glows.
import package::core::scene::scene;

struct GlowCell {
  // An entry of an alias table.
  keep: f32,
  otherwise: u32,
  corner: vec3f,
  // Per unit of volume.
  pdf: f32,
}

struct Glow {
  cellToWorld: mat3x4f,
  // About the area that the bright part of the fire shows to a viewer.
  area: f32,
}

var<storage, read> glowCells: array<GlowCell>;

// A point, and in w its pdf.
fn sampleGlow(bits: u32, u: vec4f) -> vec4f {
  let slot = bits % arrayLength(&glowCells);
  let cell = glowCells[select(glowCells[slot].otherwise, slot, u.w < glowCells[slot].keep)];
  return vec4f(vec4f(cell.corner + u.xyz, 1.0) * scene.glow.cellToWorld, cell.pdf);
}

// The share of the glow at this distance that is left to a scattered ray; light samples take the rest. This is the
// power heuristic, for a fire that is taken to be evenly bright. A `pdf` of 0 leaves all to the ray.
fn glowShareOfRay(pdf: f32, distance: f32) -> f32 {
  let ratio = min(distance * distance / max(pdf * scene.glow.area, 1e-30), 1e18);
  return select(1.0, 1.0 / (1.0 + ratio * ratio), pdf > 0.0);
}
