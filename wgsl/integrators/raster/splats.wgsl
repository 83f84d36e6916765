// Splatting (Westover 1990): draws the sprites of footprints.wgsl, which come back to front.
import package::integrators::raster::mesh_depth::meshDepthAt;
import package::integrators::raster::projection::toClip;
import package::integrators::raster::sprite::{CUTOFF, VALUE_AT_CUTOFF};
import package::integrators::ray_march::sample::opacityOf;

struct Vertex {
  @builtin(position) position: vec4f,
  // From the centre, in standard deviations.
  @location(0) offset: vec2f,
  // And the optical depth at the centre.
  @location(1) @interpolate(flat, either) colour: vec4f,
  // Along the camera's axis: the mean and the standard deviation.
  @location(2) @interpolate(flat, either) depth: vec2f,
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
  let position = vec4f(toClip(vec3f(pixel, 1.0)), 0.5, 1.0);
  return Vertex(position, offset, vec4f(colour.rgb, centre.z), vec2f(centre.w, colour.a));
}

@fragment
fn shadeFootprint(vertex: Vertex) -> @location(0) vec4f {
  var height = max(exp(-0.5 * dot(vertex.offset, vertex.offset)) - VALUE_AT_CUTOFF, 0.0);
  // About the part of the Gaussian that lies before the mesh.
  @if(MESHES || HOST_DEPTH) {
    let beyond = clamp(meshDepthAt(vertex.position.xy) - vertex.depth.x, -3.0 * vertex.depth.y, 3.0 * vertex.depth.y);
    height *= smoothstep(-2.2, 2.2, beyond / vertex.depth.y);
  }
  return opacityOf(vertex.colour.a * height) * vec4f(vertex.colour.rgb, 1.0);
}
