// The random numbers of the path that this invocation is tracing.
import package::random::{Random, nextBits, toUnit};

var<private> stream: Random;

fn drawBits() -> u32 {
  var random = stream;
  let bits = nextBits(&random);
  stream = random;
  return bits;
}

fn draw() -> f32 {
  return toUnit(drawBits());
}

fn draw2() -> vec2f {
  return vec2f(draw(), draw());
}

fn draw3() -> vec3f {
  return vec3f(draw(), draw(), draw());
}
