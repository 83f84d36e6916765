// Sums each eight cells into one of twice their side.
import package::light_cache::cells::{Cells, cellIndex};
import package::light_cache::records::sourceSums;

var<uniform> cells: Cells;
var<uniform> finer: Cells;

@compute @workgroup_size(4, 4, 4)
fn merge(@builtin(global_invocation_id) id: vec3u) {
  if (any(id >= cells.size)) { return; }
  for (var k = 0; k < 6; k++) {
    // Firefox zeroes a variable in a loop only once, unless it is given a value.
    var row = mat2x4f();
    for (var i = 0u; i < 8u; i++) {
      let part = 2u * id + (vec3u(i, i >> 1u, i >> 2u) & vec3u(1u));
      if (all(part < finer.size)) { row += sourceSums[cellIndex(finer, part)][k]; }
    }
    sourceSums[cellIndex(cells, id)][k] = row;
  }
}
