struct MeshHit {
  t: f32,
  surface: u32,
  triangle: u32,
}
