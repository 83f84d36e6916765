// What all visualization passes know of the scene, beyond its voxels and transfer functions.
import package::core::scene::scene;

struct VisualSettings {
  // Premultiplied.
  background: vec4f,
  // Of a sphere around all volumes.
  centre: vec3f,
  radius: f32,
  // In voxels.
  stepLength: f32,
  // 0 or 1.
  jitter: f32,
}

struct Volume {
  // The coarse cells by which empty space is skipped.
  cells: vec3i,
  firstCell: i32,
  cellSide: f32,
  // A box is one voxel, but is stepped through as if it had many.
  longestVoxel: f32,
  // A gradient shorter than this says little about which way a surface faces.
  faintGradient: f32,
  // −1 where high values are inside, 1 where low ones are.
  outward: f32,
  @if(CHANNELS) group: u32,
}

// Counts turns of loops, by which a dispatch is bounded.
var<private> work: i32;

// The world length of a voxel along a unit vector.
fn voxelAlong(volume: u32, direction: vec3f) -> f32 {
  let perWorldUnit = length(vec4f(direction, 0.0) * scene.grids[volume].worldToIndex);
  return min(1.0 / perWorldUnit, scene.volumes[volume].longestVoxel);
}
