// What a camera ray finds if it meets nothing.
import package::core::scene::scene;
import package::lights::groups::lightGroups;
import package::lights::lights::{backgroundRadiance, backgroundRadianceOf};

struct Backdrop {
  // Colour and alpha, where the camera does not see the lights.
  colour: vec4f,
  showsLights: u32,
}

fn backdrop(direction: vec3f) -> vec4f {
  return select(scene.backdrop.colour, vec4f(backgroundRadiance(direction), 1.0), scene.backdrop.showsLights != 0u);
}

fn groupBackdrop(group: u32, direction: vec3f) -> vec3f {
  if (scene.backdrop.showsLights != 0u) { return backgroundRadianceOf(group, direction); }
  return select(vec3f(0.0), scene.backdrop.colour.rgb, group == lightGroups.ofBackdrop);
}
