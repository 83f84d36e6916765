// A voxel's footprint on the film: a Gaussian of optical depth, lowered so that it ends at zero.
struct Sprite {
  // In pixels (xy), and the optical depth at the centre (z).
  centre: vec4f,
  // Two steps of one standard deviation, in pixels.
  axes: vec4f,
  colour: vec4f,
}

// In standard deviations.
const REACH = 2.75;
const HEIGHT_AT_REACH = exp(-0.5 * REACH * REACH);
// What is left of a whole Gaussian's integral.
const KEPT = 1.0 - HEIGHT_AT_REACH * (1.0 + 0.5 * REACH * REACH);
