// A medium's phase function, as a sum of lobes. Sampling is exact, so a channel's value is also its pdf.
import constants::{LOBES_PER_MEDIUM, LOBE_COUNT};
import package::core::spectrum::Spectrum;
import package::phase::draine::{evaluateDraine, sampleDraine};
import package::phase::henyey_greenstein::{evaluateHenyeyGreenstein, sampleHenyeyGreenstein};
import package::phase::lobe::{DRAINE, Lobe, SCHLICK, TABLE};
import package::phase::schlick::{evaluateSchlick, sampleSchlick};
import package::phase::table::{evaluateTable, sampleTable};

var<uniform> phaseLobes: array<Lobe, LOBE_COUNT>;

fn firstLobe(medium: u32) -> u32 {
  return select(medium * LOBES_PER_MEDIUM, 0u, LOBE_COUNT == LOBES_PER_MEDIUM);
}

fn evaluateLobe(lobe: Lobe, cosine: f32) -> Spectrum {
  @if(TABLE_LOBES) if (lobe.shape == TABLE) { return evaluateTable(lobe, cosine); }
  @if(SCHLICK_LOBES) if (lobe.shape == SCHLICK) { return Spectrum(evaluateSchlick(lobe, cosine)); }
  @if(DRAINE_LOBES) if (lobe.shape == DRAINE) { return Spectrum(evaluateDraine(lobe, cosine)); }
  return Spectrum(evaluateHenyeyGreenstein(lobe, cosine));
}

fn sampleLobe(lobe: Lobe, channel: Spectrum, u: f32) -> f32 {
  @if(TABLE_LOBES) if (lobe.shape == TABLE) { return sampleTable(lobe, channel, u); }
  @if(SCHLICK_LOBES) if (lobe.shape == SCHLICK) { return sampleSchlick(lobe.g, u); }
  @if(DRAINE_LOBES) if (lobe.shape == DRAINE) { return sampleDraine(lobe, u); }
  return sampleHenyeyGreenstein(lobe, u);
}

fn evaluatePhase(medium: u32, cosine: f32) -> Spectrum {
  let first = firstLobe(medium);
  var value = evaluateLobe(phaseLobes[first], cosine);
  @if(MIXED_LOBES) {
    for (var i = 1u; i < LOBES_PER_MEDIUM; i++) { value += evaluateLobe(phaseLobes[first + i], cosine); }
  }
  return value;
}

// `channel` is 1 in the channel whose phase function is sampled, and 0 in the others.
fn samplePhaseCosine(medium: u32, channel: Spectrum, u: f32) -> f32 {
  let first = firstLobe(medium);
  var chosen = first;
  var remapped = u;
  @if(MIXED_LOBES) {
    for (var i = 1u; i < LOBES_PER_MEDIUM; i++) { chosen = select(chosen, first + i, u >= phaseLobes[first + i].cdf); }
    remapped = saturate((u - phaseLobes[chosen].cdf) * phaseLobes[chosen].inverseWeight);
  }
  return clamp(sampleLobe(phaseLobes[chosen], channel, remapped), -1.0, 1.0);
}
