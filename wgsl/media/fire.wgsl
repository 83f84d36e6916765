// Emission from grids other than the density: a black body's from temperatures, or a colour grid's own. It is kept
// apart from a medium's emission, since light samples find it too.
import constants::MEDIUM_COUNT;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::blackbody::blackbody;
import package::media::channels::{VectorGrid, channelAt, vectorAt};
import package::media::medium::{MATCHED_SOLID, OPEN_AIR};
import package::media::motion::restPosition;
import package::media::ramp::{Ramp, hasRows, rampAt};
import package::surfaces::solids::solidAt;

struct Fire {
  // An offset and a factor that bring a temperature value to 0 and 1 at the ends of the fire's range.
  heatMap: vec2f,
  kelvin: vec2f,
  // −1 for none.
  temperatureSlot: i32,
  flameSlot: i32,
  intensity: f32,
  // log2 of the luminance at the top of the range.
  referenceStops: f32,
  @if(FIRE_RAMPS) colourRamp: Ramp,
  @if(FIRE_RAMPS) intensityRamp: Ramp,
  @if(EMISSION_GRIDS) emissionGrid: VectorGrid,
  // Where that grid is 1.
  @if(EMISSION_GRIDS) emission: Spectrum,
}

fn thermalEmissionAt(i: u32, world: vec3f) -> Spectrum {
  let fire = scene.fires[i];
  if (fire.temperatureSlot < 0) { return Spectrum(0.0); }
  let value = channelAt(u32(fire.temperatureSlot), world, -fire.heatMap.x / fire.heatMap.y);
  let heat = fire.heatMap.x + fire.heatMap.y * value;
  var glow = blackbody(clamp(mix(fire.kelvin.x, fire.kelvin.y, heat), 0.0, 40000.0), fire.referenceStops);
  // The low end of the range is empty space, which stays dark whatever its temperature.
  glow.luminance *= saturate(20.0 * heat);
  @if(FIRE_RAMPS) {
    if (hasRows(fire.colourRamp)) { glow.colour = rampAt(fire.colourRamp, heat); }
    if (hasRows(fire.intensityRamp)) { glow.luminance = rampAt(fire.intensityRamp, heat).x * saturate(1e3 * heat); }
  }
  var intensity = fire.intensity * glow.luminance;
  @if(FLAMES) if (fire.flameSlot >= 0) { intensity *= max(0.0, channelAt(u32(fire.flameSlot), world, 0.0)); }
  return intensity * glow.colour;
}

fn oneFireAt(i: u32, world: vec3f) -> Spectrum {
  let rest = restPosition(i, world);
  var total = Spectrum(0.0);
  @if(BLACKBODY) { total = thermalEmissionAt(i, rest); }
  @if(EMISSION_GRIDS) {
    total += scene.fires[i].emission * max(vectorAt(scene.fires[i].emissionGrid, rest), Spectrum(0.0));
  }
  return total;
}

// Radiance per unit of distance. `solid` is as for `mediumAt`: a solid displaces fire too.
fn fireEmissionAt(world: vec3f, solid: i32) -> Spectrum {
  var total = Spectrum(0.0);
  @if(FIRE) {
    @if(SOLIDS) if (solid != OPEN_AIR) { return total; }
    @if(MATCHED_SOLIDS) if (solidAt(world, MATCHED_SOLID) != OPEN_AIR) { return total; }
    for (var i = 0u; i < MEDIUM_COUNT; i++) { total += oneFireAt(i, world); }
  }
  return total;
}
