// The scene's lights in one table: suns, maps, points and spots, rectangles, and then daylight skies.
import constants::LIGHT_COUNT;
import package::core::spectrum::Spectrum;

struct Light {
  // A sun's irradiance, a point's or spot's intensity, a rectangle's radiance; a factor for a map or a sky.
  colour: Spectrum,
  // With which it is picked; 0 if it is never sampled.
  pmf: f32,
  // For a map: toward most of its light, and as long as the irradiance from there.
  position: vec3f,
  // Its slot in the alias table that picks lights.
  aliasThreshold: f32,
  // Three unit axes. `direction` points at a sun, or the way that a lamp shines; it is a map's z.
  direction: vec3f,
  aliasIndex: u32,
  right: vec3f,
  // Where its texels start: a map's row, a sky's layer.
  place: i32,
  up: vec3f,
  group: u32,
  // A sun: 1 − cos of its radius, and its radiance per irradiance. A spot: 1 − cos of its half angle, and the
  // reciprocal of the span over which it fades. A rectangle or a map: width and height.
  size: vec2f,
}

struct LightSample {
  direction: vec3f,
  // FAR for a distant light. It stops just short of a rectangle, which thus does not shadow itself.
  distance: f32,
  // Incoming radiance over the pdf; 0 if there is none.
  weight: Spectrum,
  // Per steradian, the choice of light included; 0 for a light that no ray can hit.
  pdf: f32,
  // The index of a point, spot or rectangle among the lamps, or one of the two below.
  lamp: i32,
}

const NOT_A_LAMP = -1;
const A_FIRE = -2;

@if(!MANY_LIGHTS) var<uniform> lights: array<Light, LIGHT_COUNT>;
@if(MANY_LIGHTS) var<storage, read> lights: array<Light, LIGHT_COUNT>;

// 1 − cos of the angle between unit vectors, without the loss of digits at small angles.
fn versine(a: vec3f, b: vec3f) -> f32 {
  return 0.5 * dot(a - b, a - b);
}
