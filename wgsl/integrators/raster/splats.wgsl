// Splatting (Westover 1990): draws the sprites of visualization/footprints.wgsl, which come back to front.
import package::integrators::raster::projection::toClip;
import package::integrators::raster::sprite::{HEIGHT_AT_REACH, REACH};
import package::integrators::ray_march::step::opacityOf;

struct Corner {
  @builtin(position) position: vec4f,
  // From the centre, in standard deviations.
  @location(0) offset: vec2f,
  // And the optical depth at the centre.
  @location(1) @interpolate(flat, either) colour: vec4f,
}

@vertex
fn placeCorner(
  @builtin(vertex_index) corner: u32,
  @location(0) centre: vec4f,
  @location(1) axes: vec4f,
  @location(2) colour: vec4f,
) -> Corner {
  let offset = REACH * (2.0 * vec2f(vec2u(corner & 1u, corner >> 1u)) - 1.0);
  let pixel = centre.xy + offset.x * axes.xy + offset.y * axes.zw;
  return Corner(vec4f(toClip(vec3f(pixel, 1.0)), 0.5, 1.0), offset, vec4f(colour.rgb, centre.z));
}

@fragment
fn shadeFootprint(corner: Corner) -> @location(0) vec4f {
  let height = max(exp(-0.5 * dot(corner.offset, corner.offset)) - HEIGHT_AT_REACH, 0.0);
  return opacityOf(corner.colour.a * height) * vec4f(corner.colour.rgb, 1.0);
}
