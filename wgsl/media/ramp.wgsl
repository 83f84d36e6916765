// Piecewise linear functions, which are constant past their ends.
import constants::RAMP_ROWS;

// Its first row, and how many it has. None means that there is no ramp.
alias Ramp = vec2u;

// A value, and the colour or three times the number that it maps to.
var<uniform> rampRows: array<vec4f, RAMP_ROWS>;

fn hasRows(ramp: Ramp) -> bool {
  return ramp.y > 0u;
}

fn rampAt(ramp: Ramp, value: f32) -> vec3f {
  var before = rampRows[ramp.x];
  for (var i = 1u; i < ramp.y; i++) {
    let after = rampRows[ramp.x + i];
    if (value < after.x) {
      return mix(before.yzw, after.yzw, saturate((value - before.x) / max(after.x - before.x, 1e-30)));
    }
    before = after;
  }
  return before.yzw;
}
