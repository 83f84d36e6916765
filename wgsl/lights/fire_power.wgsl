// Measures how much each cell that may burn emits, for the table of fire.wgsl.
import package::core::math::average;
import package::core::sampler::setShutterTime;
import package::core::scene::hoistUniforms;
import package::media::fire::fireEmissionAt;
import package::media::medium::OPEN_AIR;

struct FireSurvey {
  cellToWorld: mat3x4f,
  // Along each axis of a cell.
  samples: u32,
}

var<uniform> fireSurvey: FireSurvey;
// A cell's corner, and then in w the root mean square of its emission.
var<storage, read_write> surveyedCells: array<vec4f>;

@compute @workgroup_size(64)
fn measure(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  if (id.x >= arrayLength(&surveyedCells)) { return; }
  let corner = surveyedCells[id.x].xyz;
  let n = fireSurvey.samples;
  var squares = 0.0;
  for (var i = 0u; i < n * n * n; i++) {
    setShutterTime(fract(0.5 + 0.618034 * f32(i)));
    let point = corner + (vec3f(vec3u(i % n, i / n % n, i / (n * n))) + 0.5) / f32(n);
    let emission = min(average(fireEmissionAt(vec4f(point, 1.0) * fireSurvey.cellToWorld, OPEN_AIR)), 1e18);
    squares += emission * emission;
  }
  surveyedCells[id.x].w = sqrt(squares / f32(n * n * n));
}
