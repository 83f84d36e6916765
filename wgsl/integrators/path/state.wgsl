// All that a path remembers between one step and the next, and so between dispatches.
import package::core::geometry::Ray;
import package::core::scene::scene;
import package::integrators::path::obstacles::Obstacle;

// A path that waits for a branch of it to end.
struct Fork {
  ray: Ray,
  throughput: vec3f,
  pdf: f32,
  turns: u32,
  bounces: u32,
}

struct Path {
  // The ray that the path is on, or goes on with once its shadow ray is done.
  ray: Ray,
  // All zero once the path has ended.
  throughput: vec3f,
  // Of the ray's direction; 0 if no light sample could have found it.
  pdf: f32,
  radiance: vec3f,
  alpha: f32,
  key: u32,
  sampleIndex: u32,
  // The stratified number for the roulette of the ray's flight.
  flightLuck: f32,
  // Changes of direction: all of them, and those that a bounce limit counts.
  turns: u32,
  bounces: u32,
  solid: i32,
  obstacle: Obstacle,
  // Whether the flight in the air is a shadow ray's.
  inShadow: u32,
  // How many wait in the lane's stack.
  @if(FORKS) forkCount: u32,
  // The camera ray's origin, and the span on it in which a waypoint was placed.
  @if(LAMPS) eye: vec3f,
  @if(LAMPS) waypointSpan: vec2f,
  // Once the path has met a shadow catcher before a transparent background: what it had gathered, and a 1.
  @if(SHADOW_CATCHER) foreground: vec4f,
}

struct PathSettings {
  // Colour and alpha, where the camera does not see the lights.
  backdrop: vec4f,
  showsLights: u32,
  maxBounces: u32,
  // The tracking level for flights that only need a transmittance.
  shadowLevel: f32,
  resamples: u32,
  // Not 0 for the preview of preview.wgsl, with the factors of its similarity relation.
  isPreview: u32,
  similarExtinction: f32,
  similarAlbedo: f32,
}

var<private> path: Path;

// Whether paths are short, so that their first flights are worth resampling.
fn isResampling() -> bool {
  @if(RESAMPLING) { return scene.settings.resamples != 0u; }
  @else { return false; }
}
