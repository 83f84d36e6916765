// Where light is kept besides the picture: in one of four components, and in the group of the light that it came from.
const BACKGROUND = 0u;
const EMITTED = 1u;
const DIRECT = 2u;
const INDIRECT = 3u;

// For light that may come from several groups, which are then added to one by one.
const ALL_GROUPS = 0xffffu;

struct Layer {
  component: u32,
  group: u32,
}

// Of light that a path finds after so many changes of direction, of which `bounces` are not at a solid's boundary.
fn componentAfter(depth: u32, bounces: u32) -> u32 {
  return select(select(INDIRECT, DIRECT, bounces <= 1u), EMITTED, depth == 0u);
}
