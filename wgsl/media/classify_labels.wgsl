// Labels, looked up on their own grid and never interpolated.
import package::core::scene::scene;
import package::media::classify_table::tableEntry;

// The voxels of all label grids end to end, 1024 to a row and 1024 rows to a layer.
var labelVoxels: texture_3d<u32>;

struct Label {
  colour: vec3f,
  extinction: f32,
  // The fraction of the transfer function's extinction that is added to the label's own.
  kept: f32,
  recolours: bool,
}

// A position at which the label grid's voxel centres are whole numbers.
fn toLabelIndex(volume: u32, world: vec3f) -> vec3f {
  return vec4f(world, 1.0) * scene.transfers[volume].worldToLabel;
}

// Labels are numbered from 0 without gaps. Number 0 is the label 0, which also surrounds the grid.
fn labelNumber(volume: u32, voxel: vec3i) -> i32 {
  let size = scene.transfers[volume].labelSize;
  if (any(voxel < vec3i(0)) || any(voxel >= size)) { return 0; }
  let place = scene.transfers[volume].firstLabelVoxel + voxel.x + size.x * (voxel.y + size.y * voxel.z);
  return i32(textureLoad(labelVoxels, vec3i(place & 1023, (place >> 10u) & 1023, place >> 20u), 0).x);
}

fn labelOf(volume: u32, number: i32) -> Label {
  let place = scene.transfers[volume].firstLabel + 2 * number;
  let own = tableEntry(place);
  let blend = tableEntry(place + 1);
  return Label(own.rgb, own.a, blend.x, blend.y > 0.0);
}

fn labelAt(volume: u32, world: vec3f) -> Label {
  return labelOf(volume, labelNumber(volume, vec3i(floor(toLabelIndex(volume, world) + 0.5))));
}
