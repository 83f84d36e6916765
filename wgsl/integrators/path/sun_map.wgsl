// A rough map of the optical depth toward the strongest sun, and of the light in the media. For the path tracer it only
// says where effort pays, so its errors cost noise and never bias.
import package::core::math::FAR;
import package::core::scene::scene;
import package::lights::table::LightSample;
import package::media::atlas::trilinear;
import package::media::grid::nearest;

struct SunMap {
  // To texture coordinates, whose z follows the sunlight.
  worldToMap: mat3x4f,
  texelToWorld: mat3x4f,
  // Points at the sun.
  direction: vec3f,
  // Schlick's k for the phase function.
  lobe: f32,
  // Splits at a vertex in full sun; above 1, it reaches deeper.
  splitRate: f32,
  // 1 − g, which turns an optical depth into one of transport.
  transportScale: f32,
  // The one whose phase function these are for.
  medium: u32,
  // 1 if the map covers one period of a layer.
  repeats: f32,
}

// Bytes, since 32-bit floats cannot go through a sampler on every device.
var sunTexels: texture_3d<f32>;

const MOST_DEPTH = 255.0;
// The range of the fluence's logarithm.
const FLUENCE_STOPS = vec2f(-8.0, 4.0);

struct SunGuide {
  depthToSun: f32,
  // From the light cache, in its unit; 1 where there is none.
  fluence: f32,
}

// The opacity at a texel's centre; the depth on its sunward face, since to overrate the light is the cheaper mistake;
// and the fluence's logarithm. A new texture is all zeros, which is full sun and a fluence of 1.
fn sunTexel(depthBefore: f32, depthAfter: f32, stops: f32) -> vec4f {
  let opacity = 1.0 - exp(-0.5 * (depthBefore + depthAfter));
  return vec4f(opacity, sqrt(depthBefore / MOST_DEPTH), vec2f(stops) / FLUENCE_STOPS);
}

fn toSunMap(world: vec3f) -> vec3f {
  let place = vec4f(world, 1.0) * scene.sunMap.worldToMap;
  @if(REPEAT) { return place - vec3f(scene.sunMap.repeats * floor(place.xy), 0.0); }
  @else { return place; }
}

fn sunTexelAt(world: vec3f) -> vec4f {
  return textureSampleLevel(sunTexels, nearest, toSunMap(world), 0.0);
}

// For the shadows that the preview and the denoiser's guides draw.
fn smoothDepthToSun(world: vec3f) -> f32 {
  let held = textureSampleLevel(sunTexels, trilinear, toSunMap(world), 0.0).y;
  return MOST_DEPTH * held * held;
}

fn sunTransmittanceAt(world: vec3f) -> f32 {
  return 1.0 - sunTexelAt(world).x;
}

fn sunGuideAt(world: vec3f) -> SunGuide {
  let held = sunTexelAt(world);
  return SunGuide(MOST_DEPTH * held.y * held.y, exp2(dot(held.zw, FLUENCE_STOPS)));
}

fn isMappedSun(light: LightSample) -> bool {
  return light.distance >= FAR && dot(light.direction, scene.sunMap.direction) > 0.995;
}
