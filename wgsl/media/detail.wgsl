// Noise on a finer scale than the voxels. It moves a look-up by a bounded distance and only ever thins what is found
// there, so majorants that reach that far stay valid. It does not repeat with the grid.
import package::core::scene::scene;

struct Detail {
  // From voxels to periods of the noise.
  frequency: f32,
  // In voxels, along each axis at most.
  displacement: f32,
  // The density that the deepest crease takes away.
  erosion: f32,
  // Firefox wants the elements of a uniform array to be multiples of 16 bytes.
  padding: f32,
}

// From src/volume/detail-noise.ts: a vector, and the distance from the nearest billow's centre.
var detailNoise: texture_3d<f32>;
var detailSampler: sampler;

// A rotation, so that the noise's periods line up neither with the voxels nor with each other.
const TURN = mat3x3f(0.6, 0.64, 0.48, -0.8, 0.48, 0.36, 0.0, -0.6, 0.8);
const FINE_FREQUENCY = 4.3;
const FINE_WEIGHT = 0.27;
// Of the erosion: the range of densities over which a carved edge fades.
const EDGE_WIDTH = 0.2;

// From 0 to 1.
fn detailAt(i: u32, index: vec3f) -> vec4f {
  let place = scene.details[i].frequency * (TURN * index);
  let coarse = textureSampleLevel(detailNoise, detailSampler, place, 0.0);
  let fine = textureSampleLevel(detailNoise, detailSampler, FINE_FREQUENCY * place.yzx + 0.3 * coarse.xyz, 0.0);
  return mix(coarse, fine, FINE_WEIGHT);
}

fn displace(i: u32, index: vec3f, noise: vec4f) -> vec3f {
  return index + scene.details[i].displacement * (2.0 * noise.xyz - 1.0);
}

fn erode(i: u32, density: f32, noise: vec4f) -> f32 {
  let level = density / max(scene.details[i].erosion, 1e-30);
  return density * smoothstep(0.0, EDGE_WIDTH, level - noise.w);
}
