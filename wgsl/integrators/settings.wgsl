// The render settings that the path tracers read.

struct PathSettings {
  maxBounces: u32,
  // Of any kind, and apart from fire.
  hasEmission: u32,
  hasOwnEmission: u32,
  // The rest is for the fast one. This is the roulette threshold of flights that only need a transmittance.
  shadowThreshold: f32,
  stepsPerRound: u32,
  // Of the majorants' cells in world units, and no more than a small part of their box.
  cellSide: f32,
}
