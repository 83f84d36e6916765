// Phase functions, as sums of lobes. A `cosine` is that of the deflection, so 1 is straight on.
// Sampling is exact: a phase function's value is also its pdf.
import constants::{LOBES_PER_MEDIUM, LOBE_COUNT};

const SCHLICK = 1u;
const DRAINE = 2u;

struct Lobe {
  // Schlick's k, for that shape.
  g: f32,
  // The cosine at which the lobe is greatest, 1 or −1, and 1 − |g|. In these terms a narrow lobe loses no digits.
  peak: f32,
  gap: f32,
  // The lobe's weight times its normalisation.
  scale: f32,
  alpha: f32,
  shape: u32,
  // The random numbers that pick this lobe begin at `start` and span 1 / `stretch`.
  start: f32,
  stretch: f32,
}

var<uniform> phaseLobes: array<Lobe, LOBE_COUNT>;

fn firstLobe(medium: u32) -> u32 {
  return select(medium * LOBES_PER_MEDIUM, 0u, LOBE_COUNT == LOBES_PER_MEDIUM);
}

fn evaluateLobe(lobe: Lobe, cosine: f32) -> f32 {
  let away = abs(lobe.g * (lobe.peak - cosine));
  let root = inverseSqrt(lobe.gap * lobe.gap + 2.0 * away);
  var value = root * root * root;
  @if(DRAINE_LOBES) { value *= 1.0 + lobe.alpha * cosine * cosine; }
  @if(SCHLICK_LOBES) { value = select(value, 1.0 / ((lobe.gap + away) * (lobe.gap + away)), lobe.shape == SCHLICK); }
  return lobe.scale * value;
}

fn evaluatePhase(medium: u32, cosine: f32) -> f32 {
  let first = firstLobe(medium);
  var value = evaluateLobe(phaseLobes[first], cosine);
  @if(MIXED_LOBES) {
    for (var i = 1u; i < LOBES_PER_MEDIUM; i++) { value += evaluateLobe(phaseLobes[first + i], cosine); }
  }
  return value;
}

// In terms of the w of `sampleLobe`, Draine's cumulative distribution is this quartic over 1 − g w, up to constants.
fn draineQuartic(lobe: Lobe, w: f32) -> f32 {
  let g = lobe.g;
  return w * (1.0 + lobe.alpha * (0.25 * g * g + w * (0.5 * g + w * (1.0 / 3.0 - w * g * (1.0 / 12.0)))));
}

// The quartic's closed-form root loses all precision for small g, so it is bracketed and then interpolated.
fn invertDraine(lobe: Lobe, u: f32) -> f32 {
  let level = mix(draineQuartic(lobe, -1.0) / (1.0 + lobe.g), draineQuartic(lobe, 1.0) / (1.0 - lobe.g), u);
  var low = -1.0;
  var width = 2.0;
  for (var i = 0; i < 10; i++) {
    width *= 0.5;
    let middle = low + width;
    low = select(low, middle, draineQuartic(lobe, middle) < level * (1.0 - lobe.g * middle));
  }
  let below = level * (1.0 - lobe.g * low) - draineQuartic(lobe, low);
  let above = draineQuartic(lobe, low + width) - level * (1.0 - lobe.g * (low + width));
  return low + width * saturate(below / max(below + above, 1e-20));
}

fn sampleLobe(lobe: Lobe, u: f32) -> f32 {
  // w is distributed as Schlick's cosine. Henyey-Greenstein's follows from it with no division by g.
  let even = 2.0 * u - 1.0;
  var w = (even + lobe.g) / max(1.0 + lobe.g * even, lobe.gap);
  @if(DRAINE_LOBES) {
    if (lobe.shape == DRAINE) { w = invertDraine(lobe, u); }
  }
  var cosine = w + 0.5 * lobe.g * (1.0 - w * w);
  @if(SCHLICK_LOBES) { cosine = select(cosine, w, lobe.shape == SCHLICK); }
  return clamp(cosine, -1.0, 1.0);
}

@if(!MIXED_LOBES)
fn samplePhaseCosine(medium: u32, u: f32) -> f32 {
  return sampleLobe(phaseLobes[firstLobe(medium)], u);
}

@if(MIXED_LOBES)
fn samplePhaseCosine(medium: u32, u: f32) -> f32 {
  let first = firstLobe(medium);
  var chosen = first;
  for (var i = 1u; i < LOBES_PER_MEDIUM; i++) { chosen = select(chosen, first + i, u >= phaseLobes[first + i].start); }
  let lobe = phaseLobes[chosen];
  return sampleLobe(lobe, saturate((u - lobe.start) * lobe.stretch));
}
