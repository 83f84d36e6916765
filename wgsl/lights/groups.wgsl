// Groups of lights, each of which has a layer of the film. src/scene/layers.ts numbers them.
import constants::LAYER_COUNT;
import package::film::layers::ALL_GROUPS;
import package::lights::table::lights;

struct LightGroups {
  // Each group's uniform skies.
  skies: array<vec4f, LAYER_COUNT>,
  count: u32,
  // The groups of a backdrop that lights nothing, of fire and other media that emit, and of emitting surfaces.
  ofBackdrop: u32,
  ofVolumes: u32,
  ofSurfaces: u32,
}

var<uniform> lightGroups: LightGroups;

fn isInGroup(light: u32, group: u32) -> bool {
  @if(LIGHT_GROUPS) { return group == ALL_GROUPS || lights[light].group == group; }
  @else { return true; }
}

fn groupOfVolumes() -> u32 {
  @if(LIGHT_GROUPS) { return lightGroups.ofVolumes; }
  @else { return ALL_GROUPS; }
}
