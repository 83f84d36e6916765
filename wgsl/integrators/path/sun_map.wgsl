// A rough map of the optical depth toward the strongest sun. In a final render it only says where effort pays, so
// its errors cost noise and never bias.
import package::core::math::FAR;
import package::core::scene::scene;
import package::lights::table::LightSample;
import package::media::grid::nearest;

struct SunMap {
  // To texture coordinates, whose z follows the sunlight.
  worldToMap: mat3x4f,
  texelToWorld: mat3x4f,
  // Points at the sun.
  direction: vec3f,
  // Schlick's k for the lobe about the sun into which paths split.
  lobe: f32,
  texelSize: vec3f,
  // Splits at a vertex in full sun; above 1, it reaches deeper.
  splitRate: f32,
}

// Bytes, since 32-bit floats cannot go through a sampler on every device.
var sunTexels: texture_3d<f32>;

// The opacity at a texel's centre; then the depth on its sunward face, in whole units and 255ths. To overrate the
// light is the cheaper mistake.
fn sunTexel(depthBefore: f32, depthAfter: f32) -> vec4f {
  let depth = min(depthBefore, 255.0);
  return vec4f(1.0 - exp(-0.5 * (depthBefore + depthAfter)), floor(depth) / 255.0, fract(depth), 0.0);
}

fn sunTexelAt(world: vec3f, jitter: vec3f) -> vec4f {
  let place = vec4f(world, 1.0) * scene.sunMap.worldToMap + jitter * scene.sunMap.texelSize;
  return textureSampleLevel(sunTexels, nearest, place, 0.0);
}

fn sunTransmittanceAt(world: vec3f) -> f32 {
  return 1.0 - sunTexelAt(world, vec3f(0.0)).x;
}

// `jitter` is in texels, and blurs them.
fn opticalDepthToSun(world: vec3f, jitter: vec3f) -> f32 {
  let held = sunTexelAt(world, jitter);
  return 255.0 * held.y + held.z;
}

fn isMappedSun(light: LightSample) -> bool {
  return light.distance >= FAR && dot(light.direction, scene.sunMap.direction) > 0.995;
}
