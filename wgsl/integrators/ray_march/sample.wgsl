// What a step meets, and how that of several volumes mixes.
import package::media::classify::mixMatter;

struct VolumeSample {
  colour: vec3f,
  opticalDepth: f32,
  // Along the ray, to where most of what is seen lies.
  distance: f32,
  volume: u32,
}

// 1 − exp(−depth), which rounding would spoil for a thin step.
fn opacityOf(depth: f32) -> f32 {
  return select(1.0 - exp(-depth), depth - 0.5 * depth * depth, depth < 0.003);
}

// Overlapping volumes add, and are lit as the densest. Of isosurfaces the nearest is seen.
struct Mixture {
  sample: VolumeSample,
  // The greatest of its parts.
  rank: f32,
}

// Saturated channels are equally dense. Their colours settle that, so that their order does not.
fn rankOf(sample: VolumeSample) -> f32 {
  @if(ISOSURFACE) { return select(0.0, 1.0 / (sample.distance + 1e-20), sample.opticalDepth > 0.0); }
  @else { return sample.opticalDepth * (1.0 + dot(saturate(sample.colour), vec3f(2e-4, 7e-4, 1e-4))); }
}

fn including(mixture: Mixture, part: VolumeSample) -> Mixture {
  var sum = mixture;
  if (rankOf(part) > mixture.rank) { sum = Mixture(part, rankOf(part)); }
  @if(!ISOSURFACE && !MAXIMUM) {
    let others = mixture.sample;
    let mixed = mixMatter(vec4f(others.colour, others.opticalDepth), vec4f(part.colour, part.opticalDepth));
    sum.sample.colour = mixed.rgb;
    sum.sample.opticalDepth = mixed.a;
  }
  return sum;
}
