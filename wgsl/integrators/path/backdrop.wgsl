import package::core::scene::scene;
import package::lights::lights::backgroundRadiance;

// The colour and alpha that a camera ray finds if it meets nothing.
fn backdrop(direction: vec3f) -> vec4f {
  return select(scene.settings.backdrop, vec4f(backgroundRadiance(direction), 1.0), scene.settings.showsLights != 0u);
}
