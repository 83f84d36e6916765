// The further grids of a volume, which need not cover a point that its own grid does.
import package::media::grid::{isInsideGrid, toIndex};
import package::media::interpolation::sampleInterpolated;
import package::media::missing::isMissing;

// A colour or a vector, whose components are grids in consecutive slots.
struct VectorGrid {
  outside: vec3f,
  firstSlot: u32,
  // 3; 1 for a scalar grid that stands for grey; 0 for none.
  count: u32,
}

fn channelAt(slot: u32, world: vec3f, outside: f32) -> f32 {
  let index = toIndex(slot, world);
  @if(MISSING) if (isMissing(slot, index)) { return outside; }
  if (!isInsideGrid(slot, index)) { return outside; }
  return sampleInterpolated(slot, index);
}

fn vectorAt(grid: VectorGrid, world: vec3f) -> vec3f {
  var value = grid.outside;
  for (var c = 0u; c < grid.count; c++) {
    value = vec3f(value.yz, channelAt(grid.firstSlot + c, world, value.x));
    if (c + 1u == grid.count) { break; }
  }
  return select(value, value.zzz, grid.count == 1u);
}
