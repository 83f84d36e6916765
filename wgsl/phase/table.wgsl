// A tabulated phase function, linear in the cosine between its nodes. src/optics/phase-table.ts places them.
import package::core::spectrum::Spectrum;
import package::phase::lobe::Lobe;

// Two rows for each table. The first has the nodes' values. The second is an alias table of the segments for each
// channel: the whole part of a number is the alias, and its fraction is the threshold.
var phaseTables: texture_2d<f32>;

const SEGMENTS = 4095.0;

// At both ends of a segment.
fn nodeCosines(segment: f32) -> vec2f {
  let d = (segment + vec2f(0.0, 1.0)) * (2.0 / SEGMENTS) - 1.0;
  return -d * sqrt(2.0 - d * d);
}

fn tableTexel(row: u32, column: f32) -> Spectrum {
  return textureLoad(phaseTables, vec2u(u32(column), row), 0).rgb;
}

fn evaluateTable(lobe: Lobe, cosine: f32) -> Spectrum {
  let halfAngle = sqrt(saturate(0.5 + vec2f(-0.5, 0.5) * cosine));
  let segment = clamp(floor(0.5 * SEGMENTS * (halfAngle.x - halfAngle.y + 1.0)), 0.0, SEGMENTS - 1.0);
  let ends = nodeCosines(segment);
  let fraction = saturate((ends.x - cosine) / max(ends.x - ends.y, 1e-9));
  return lobe.scale * mix(tableTexel(u32(lobe.alpha), segment), tableTexel(u32(lobe.alpha), segment + 1.0), fraction);
}

fn sampleTable(lobe: Lobe, channel: Spectrum, u: f32) -> f32 {
  let slot = min(floor(u * SEGMENTS), SEGMENTS - 1.0);
  let rest = min(u * SEGMENTS - slot, 0.999999);
  let entry = dot(tableTexel(u32(lobe.alpha) + 1u, slot), channel);
  let threshold = fract(entry);
  let isKept = rest < threshold;
  let segment = select(floor(entry), slot, isKept);
  let v = select((rest - threshold) / (1.0 - threshold), rest / threshold, isKept);
  // The inverse of a linear density's distribution, in a form that holds where it is flat too.
  let a = dot(tableTexel(u32(lobe.alpha), segment), channel);
  let b = dot(tableTexel(u32(lobe.alpha), segment + 1.0), channel);
  let fraction = v * (a + b) / max(a + sqrt(mix(a * a, b * b, v)), 1e-30);
  let ends = nodeCosines(segment);
  return mix(ends.x, ends.y, saturate(fraction));
}
