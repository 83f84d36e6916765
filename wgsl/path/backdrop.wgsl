import package::lights::backgroundRadiance;
import package::path::state::settings;

// The colour and alpha that a camera ray finds if it meets nothing.
fn backdrop(direction: vec3f) -> vec4f {
  return select(settings.backdrop, vec4f(backgroundRadiance(direction), 1.0), settings.showsLights != 0u);
}
