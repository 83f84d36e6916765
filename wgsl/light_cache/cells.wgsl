// The light cache is an estimate of the light inside the media, in world space, which no camera has a part in. It has
// two parts, both on grids over one box: fluence.wgsl, and the source function of source.wgsl.
import package::core::scene::scene;

struct LightCache {
  // To and from the unit cube.
  worldToUnit: mat3x4f,
  unitToWorld: mat3x4f,
  // Radiance is stored in this unit, so that half floats can hold it.
  radianceUnit: f32,
  // The radiance in a cell of which nothing is known yet.
  firstGuess: f32,
  // The greatest factors by which the two similar media change sigmaT.
  majorantScales: vec2f,
  // 1 for each axis along which the box is one period of a medium.
  @if(REPEAT) repeats: vec3f,
}

// One grid's cells within a buffer.
struct Cells {
  size: vec3u,
  first: u32,
}

fn toUnitCube(world: vec3f) -> vec3f {
  let point = vec4f(world, 1.0) * scene.lightCache.worldToUnit;
  @if(REPEAT) { return point - scene.lightCache.repeats * floor(point); }
  @else { return point; }
}

fn fromUnitCube(point: vec3f) -> vec3f {
  return vec4f(point, 1.0) * scene.lightCache.unitToWorld;
}

fn cellCount(cells: Cells) -> u32 {
  return cells.size.x * cells.size.y * cells.size.z;
}

fn cellIndex(cells: Cells, cell: vec3u) -> u32 {
  return cells.first + cell.x + cells.size.x * (cell.y + cells.size.y * cell.z);
}

fn cellAt(cells: Cells, world: vec3f) -> vec3u {
  return vec3u(clamp(toUnitCube(world) * vec3f(cells.size), vec3f(0.0), vec3f(cells.size - 1u)));
}

// `index` counts from the grid's first cell.
fn cellOf(cells: Cells, index: u32) -> vec3u {
  let row = index / cells.size.x;
  return vec3u(index % cells.size.x, row % cells.size.y, row / cells.size.y);
}
