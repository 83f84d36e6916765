// The render settings that the path tracers read.

struct PathSettings {
  maxBounces: u32,
  hasEmission: u32,
  // The rest is for the fast one. This is the roulette threshold of flights that only need a transmittance.
  shadowThreshold: f32,
  resamples: u32,
  // Not 0 for the preview, with the factors of its similarity relation.
  isPreview: u32,
  similarDensity: f32,
  similarAlbedo: f32,
}
