// Splatting (Westover 1990): draws the sprites of footprints.wgsl, which come back to front.
import package::integrators::raster::projection::toClip;
import package::integrators::raster::sprite::{CUTOFF, VALUE_AT_CUTOFF};
import package::integrators::ray_march::step::opacityOf;

struct Vertex {
  @builtin(position) position: vec4f,
  // From the centre, in standard deviations.
  @location(0) offset: vec2f,
  // And the optical depth at the centre.
  @location(1) @interpolate(flat, either) colour: vec4f,
}

@vertex
fn transformVertex(
  @builtin(vertex_index) vertex: u32,
  @location(0) centre: vec4f,
  @location(1) axes: vec4f,
  @location(2) colour: vec4f,
) -> Vertex {
  let offset = CUTOFF * (2.0 * vec2f(vec2u(vertex & 1u, vertex >> 1u)) - 1.0);
  let pixel = centre.xy + offset.x * axes.xy + offset.y * axes.zw;
  return Vertex(vec4f(toClip(vec3f(pixel, 1.0)), 0.5, 1.0), offset, vec4f(colour.rgb, centre.z));
}

@fragment
fn shadeFootprint(vertex: Vertex) -> @location(0) vec4f {
  let height = max(exp(-0.5 * dot(vertex.offset, vertex.offset)) - VALUE_AT_CUTOFF, 0.0);
  return opacityOf(vertex.colour.a * height) * vec4f(vertex.colour.rgb, 1.0);
}
