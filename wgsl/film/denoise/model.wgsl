// The denoiser models a pixel as its unscattered light, plus its albedo times a weighted sum of eight guide features.
// The weights are fitted by least squares in blocks of three sizes, each leaning on the larger as far as its own
// samples are too noisy to trust. What the fit leaves over is put back wherever it stands out from the noise.
import package::core::math::luminance;
import package::film::guide::{Guide, LEAST_ALBEDO};
import package::film::pixel::{Sums, meanOf};

const FEATURES = 8;
// In pixels, of the smallest blocks.
const BLOCK_SIDE = 4;

// Over the pixels of a block.
struct BlockSums {
  // The normal equations. Row k is feature k times the first four features, the other four, and the wanted colour.
  rows: array<mat3x4f, FEATURES>,
  // Of the pixels' weighted variances, of their weights, and of 1.
  noise: vec3f,
}

struct Fit {
  // Each column is the colour that one feature adds.
  volume: mat4x4f,
  rest: mat4x4f,
  // Of a pixel hereabouts.
  variance: f32,
}

// The blocks of one size, within the buffers that hold all sizes.
struct Level {
  size: vec2i,
  first: i32,
  side: i32,
}

// The part of the film that is denoised now. The passes count pixels and blocks from its corner.
struct Tile {
  origin: vec2i,
  size: vec2i,
  // Without the margin, where blocks lack neighbours.
  keptOrigin: vec2i,
  keptSize: vec2i,
}

var<uniform> tile: Tile;
var<storage, read_write> sums: array<BlockSums>;
var<storage, read_write> fits: array<Fit>;

fn onFilm(pixel: vec2i) -> vec2u {
  return vec2u(tile.origin + pixel);
}

fn blockSlot(level: Level, cell: vec2i) -> i32 {
  let inside = clamp(cell, vec2i(0), level.size - 1);
  return level.first + inside.y * level.size.x + inside.x;
}

fn mixFits(a: Fit, b: Fit, t: f32) -> Fit {
  return Fit((1.0 - t) * a.volume + t * b.volume, (1.0 - t) * a.rest + t * b.rest, mix(a.variance, b.variance, t));
}

// The first is the fraction of the view that scatters, which stands in for a constant term. The others hold the
// brightness of the albedo, which is applied after the fit.
fn featuresOf(guide: Guide) -> mat2x4f {
  let perAlbedo = 1.0 / luminance(demodulationAlbedo(guide).rgb);
  return mat2x4f(vec4f(guide.albedo.a, perAlbedo * guide.volume), perAlbedo * guide.rest);
}

// Where nothing scatters or glows there is no noise.
fn isClear(guide: Guide) -> bool {
  return guide.albedo.a <= 0.0 && guide.rest.w <= 0.0;
}

// The albedo, kept away from 0.
fn demodulationAlbedo(guide: Guide) -> vec4f {
  return vec4f((guide.albedo.rgb + LEAST_ALBEDO * guide.albedo.a + 1e-6) / (guide.albedo.a + 1e-6), 1.0);
}

// Of the pixel's mean luminance. A lone sample is taken to be as uncertain as it is far from the unscattered light.
fn varianceOf(pixel: Sums, guide: Guide) -> f32 {
  let mean = luminance(meanOf(pixel).rgb);
  let scattered = mean - luminance(guide.unscattered.rgb);
  if (pixel.count < 2.0) { return scattered * scattered; }
  return max(pixel.squares / pixel.count - mean * mean, 0.0) / (pixel.count - 1.0);
}
