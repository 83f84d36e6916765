// Writes the cells' texels: those of media/majorant.wgsl, or else the ray marcher's distances to occupied cells.
import package::live::cells::linearIndex;

struct Packing {
  size: vec3i,
  // The majorant that a texel of 1 stands for; 0 for the ray marcher.
  unit: f32,
  wordsPerRow: i32,
}

// In cells. Beyond it the search gives up, and a ray takes several steps through a larger void.
const FARTHEST = 4;
// The least normal half, since a GPU may flush what is smaller to zero.
const LEAST_TEXEL = 0x1p-14f;

var<uniform> packing: Packing;
var<storage> sums: array<vec2f>;
var<storage, read_write> texels: array<u32>;

fn stepsToOccupied(cell: vec3i) -> i32 {
  let first = max(cell - FARTHEST + 1, vec3i(0));
  let last = min(cell + FARTHEST - 1, packing.size - 1);
  var steps = FARTHEST;
  for (var z = first.z; z <= last.z; z++) {
    for (var y = first.y; y <= last.y; y++) {
      for (var x = first.x; x <= last.x; x++) {
        let offset = abs(vec3i(x, y, z) - cell);
        let isOccupied = sums[linearIndex(vec3i(x, y, z), packing.size)].x > 0.0;
        steps = select(steps, min(steps, max(offset.x, max(offset.y, offset.z))), isOccupied);
      }
    }
  }
  return steps;
}

@compute @workgroup_size(4, 4, 4)
fn packBounds(@builtin(global_invocation_id) id: vec3u) {
  let cell = vec3i(id);
  if (any(cell >= packing.size)) { return; }
  let sum = sums[linearIndex(cell, packing.size)];
  let steps = stepsToOccupied(cell);
  var word = u32(steps);
  // Adding 1 to a half's bits rounds it up.
  if (packing.unit > 0.0) {
    let held = select(f32(1 - steps), max(sum.x / packing.unit, LEAST_TEXEL), steps == 0);
    word = pack2x16float(vec2f(held, sum.y)) + u32(steps == 0);
  }
  texels[linearIndex(cell, vec3i(packing.wordsPerRow, packing.size.yz))] = word;
}
