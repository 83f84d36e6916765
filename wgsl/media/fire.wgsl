// Black-body emission from temperature grids. It is kept apart from a medium's own, since light samples find it too.
import constants::MEDIUM_COUNT;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::blackbody::blackbody;
import package::media::grid::{isInsideGrid, toIndex};
import package::media::interpolation::sampleInterpolated;
import package::media::medium::{MATCHED_SOLID, OPEN_AIR};
import package::media::missing::isMissing;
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
}

// The value of a grid that need not cover the point.
fn channelAt(slot: u32, world: vec3f, outside: f32) -> f32 {
  let index = toIndex(slot, world);
  @if(MISSING) if (isMissing(slot, index)) { return outside; }
  if (!isInsideGrid(slot, index)) { return outside; }
  return sampleInterpolated(slot, index);
}

fn oneFireAt(i: u32, world: vec3f) -> Spectrum {
  let fire = scene.fires[i];
  if (fire.temperatureSlot < 0) { return Spectrum(0.0); }
  let value = channelAt(u32(fire.temperatureSlot), world, -fire.heatMap.x / fire.heatMap.y);
  let heat = fire.heatMap.x + fire.heatMap.y * value;
  // The low end of the range is empty space, which stays dark whatever its temperature.
  var intensity = fire.intensity * saturate(20.0 * heat);
  @if(FLAMES) if (fire.flameSlot >= 0) { intensity *= max(0.0, channelAt(u32(fire.flameSlot), world, 0.0)); }
  return intensity * blackbody(clamp(mix(fire.kelvin.x, fire.kelvin.y, heat), 0.0, 40000.0), fire.referenceStops);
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
