// Shadow catchers of any shape. They stand for things in a photograph, which already has the shadows and the light that
// they cast on each other. So from the point that the camera sees, a catcher hides none of the scene's lights and
// reflects nothing.
import package::core::geometry::Ray;
import package::core::math::{FAR, PI};
import package::core::scene::scene;
import package::core::spectrum::Spectrum;
import package::film::shadow_catcher::isShadowCatcher;
import package::lights::lights::hitAreaLights;
import package::lights::table::LightSample;
import package::media::medium::OPEN_AIR;
import package::surfaces::intersect::{AREA_LIGHT, Hit, NOTHING, intersect};

// As in src/render/optics/distant-light.ts.
const DIRECTION_CELLS = 216u;

struct DistantLight {
  count: u32,
  // For each cell of directions that has light, and each channel: the integral of the radiance times the direction, and
  // how far to either side of that vector the light is spread.
  cells: array<mat3x4f, DIRECTION_CELLS>,
}

var<uniform> distantLight: DistantLight;

// It is exact but for the cells that the horizon cuts, whose light is taken to be spread evenly.
fn distantIrradiance(normal: vec3f) -> Spectrum {
  var irradiance = PI * scene.surroundings.sky;
  for (var i = 0u; i < distantLight.count; i++) {
    let cell = distantLight.cells[i];
    let height = vec4f(normal, 0.0) * cell;
    let spread = vec4f(0.0, 0.0, 0.0, 1.0) * cell;
    let above = saturate(0.5 + 0.5 * height / max(spread, Spectrum(1e-30)));
    irradiance += max(height, above * above * spread);
  }
  return irradiance;
}

// What a ray from that point finds in place of `hit`.
fn pastCatcher(hit: Hit, ray: Ray) -> Hit {
  if (!isShadowCatcher(hit)) { return hit; }
  return Hit(hit.t, select(NOTHING, AREA_LIGHT, hitAreaLights(ray).distance < FAR), 0u);
}

// How far a shadow ray from that point need look. A catcher does hide fire and emitting surfaces.
fn lengthToCatcher(light: LightSample, ray: Ray) -> f32 {
  if (light.lamp < 0 && light.distance < FAR) { return FAR; }
  let hit = intersect(ray, OPEN_AIR);
  return select(FAR, 0.999 * hit.t, isShadowCatcher(hit));
}
