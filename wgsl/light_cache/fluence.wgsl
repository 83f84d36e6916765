// The mean radiance that arrives at the matter in each cell, from all directions and all sources. Random walks from
// each cell find it, and end by reading what the last iteration found, so that no walk is long.
import package::core::math::average;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::light_cache::cells::{Cells, cellAt, cellIndex, cellOf, toUnitCube};

struct Fluence {
  cells: Cells,
  // The optical depth of a cell is limited, so that a walk can leave it.
  mostSigmaT: f32,
}

var<uniform> fluence: Fluence;
// Radiance times a weight, and that weight.
var<storage, read_write> fluences: array<vec4f>;

fn radianceOf(held: vec4f) -> Spectrum {
  return select(Spectrum(scene.lightCache.firstGuess), held.rgb / held.a, held.a > 1e-30);
}

fn meanRadianceAt(position: vec3f) -> Spectrum {
  return radianceOf(fluences[cellIndex(fluence.cells, cellAt(fluence.cells, position))]);
}

// At the middle of a cell of another grid.
fn fluenceOfCell(cells: Cells, index: u32) -> vec4f {
  let cell = (2u * cellOf(cells, index) + 1u) * fluence.cells.size / (2u * cells.size);
  return fluences[cellIndex(fluence.cells, cell)];
}

// The mean over the channels, trilinear among the cells that hold anything.
fn smoothFluenceAt(position: vec3f) -> f32 {
  let size = vec3f(fluence.cells.size);
  let place = clamp(toUnitCube(position) * size - 0.5, vec3f(0.0), size - 1.001);
  var sum = vec4f(0.0);
  for (var i = 0u; i < 8u; i++) {
    let corner = vec3u(place) + (vec3u(i, i >> 1u, i >> 2u) & vec3u(1u));
    let weights = 1.0 - abs(place - vec3f(corner));
    sum += weights.x * weights.y * weights.z * fluences[cellIndex(fluence.cells, corner)];
  }
  return average(radianceOf(sum));
}
