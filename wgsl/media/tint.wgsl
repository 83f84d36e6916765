// What a colour grid or a colour ramp does to a medium's scattering. Its extinction stays as it is.
import package::core::math::average;
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::media::channels::{VectorGrid, vectorAt};
import package::media::motion::restPosition;
import package::media::ramp::{Ramp, hasRows, rampAt};

struct Tint {
  // With no grid, it is 1 everywhere.
  grid: VectorGrid,
  // Makes the albedo 1. More would create light.
  most: Spectrum,
  ramp: Ramp,
}

fn tintAt(i: u32, world: vec3f) -> Spectrum {
  @if(ALBEDO_GRIDS || COLOUR_RAMPS) {
    var tint = vectorAt(scene.tints[i].grid, restPosition(i, world));
    @if(COLOUR_RAMPS) if (hasRows(scene.tints[i].ramp)) { tint = rampAt(scene.tints[i].ramp, average(tint)); }
    return clamp(tint, Spectrum(0.0), scene.tints[i].most);
  }
  @else { return Spectrum(1.0); }
}
