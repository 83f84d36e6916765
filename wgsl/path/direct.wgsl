// Next-event estimation: one light is sampled at each vertex, and a shadow ray then finds how much of it arrives.
import constants::{EMITTER_COUNT, LIGHT_SHARE};
import package::geometry::Ray;
import package::lights::sampleLight;
import package::lights::table::LightSample;
import package::math::FAR;
import package::path::state::path;
import package::stream::{draw, draw3};
import package::surfaces::{emitterPdf, sampleEmitterDirection, surfaceDistance, surfaces};

// Of light samples, those that do not go to the scene's lights go to its emitting surfaces.
const EMITTER_SHARE = 1.0 - LIGHT_SHARE;

// None is needed if its light is all zero.
struct ShadowRay {
  ray: Ray,
  length: f32,
  solid: i32,
  light: vec3f,
}

fn sampleEmitter(position: vec3f, u: vec3f) -> LightSample {
  let i = min(u32(u.z * f32(EMITTER_COUNT)), u32(EMITTER_COUNT - 1));
  var light: LightSample;
  light.direction = sampleEmitterDirection(i, position, u.xy);
  light.distance = surfaceDistance(i, Ray(position, light.direction));
  light.pdf = EMITTER_SHARE * emitterPdf(i, position);
  light.weight = select(vec3f(0.0), surfaces[i].emission / light.pdf, light.distance < FAR);
  light.lamp = -1;
  return light;
}

fn sampleAnyLight(position: vec3f) -> LightSample {
  let u = draw3();
  @if(EMITTERS) if (draw() < EMITTER_SHARE) { return sampleEmitter(position, u); }
  @if(SAMPLED_LIGHTS) {
    var light = sampleLight(position, u);
    light.weight /= LIGHT_SHARE;
    light.pdf *= LIGHT_SHARE;
    return light;
  }
  @else { return LightSample(); }
}
