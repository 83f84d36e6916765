// A voxel's footprint on the film: a Gaussian of optical depth, lowered so that it ends at zero.
struct Sprite {
  // In pixels (xy), the optical depth at the centre (z), and its depth along the camera's axis (w).
  centre: vec4f,
  // Two steps of one standard deviation, in pixels.
  axes: vec4f,
  // And the standard deviation of that depth.
  colour: vec4f,
}

// In standard deviations.
const CUTOFF = 2.75;
const VALUE_AT_CUTOFF = exp(-0.5 * CUTOFF * CUTOFF);
// What is left of a whole Gaussian's integral.
const TRUNCATED_INTEGRAL = 1.0 - VALUE_AT_CUTOFF * (1.0 + 0.5 * CUTOFF * CUTOFF);
