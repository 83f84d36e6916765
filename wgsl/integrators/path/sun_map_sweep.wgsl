// Fills the sun map, marching each column of texels once.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, minOf};
import package::core::scene::{hoistUniforms, scene};
import package::integrators::path::sun_map::sunTexel;
import package::media::majorant::mediaSpan;
import package::media::medium::{OPEN_AIR, mediumAt};

var texels: texture_storage_3d<rgba8unorm, write>;

@compute @workgroup_size(8, 8)
fn sweep(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let size = textureDimensions(texels);
  if (any(id.xy >= size.xy)) { return; }
  let rows = scene.sunMap.texelToWorld;
  let column = Ray(vec4f(vec2f(id.xy) + 0.5, 0.0, 1.0) * rows, vec4f(0.0, 0.0, 1.0, 0.0) * rows);
  let span = mediaSpan(column, FAR, OPEN_AIR);
  let inMedia = vec2u(clamp(round(span), vec2f(0.0), vec2f(f32(size.z))));
  var depth = 0.0;
  // A new texture is all zeros, which is full sun.
  var z = inMedia.x;
  for (; z < inMedia.y; z++) {
    let before = depth;
    depth += length(column.direction) * minOf(mediumAt(pointOn(column, f32(z) + 0.5), OPEN_AIR, 0u).sigmaT);
    textureStore(texels, vec3u(id.xy, z), sunTexel(before, depth));
  }
  let behind = sunTexel(depth, depth);
  for (; z < size.z && depth > 0.0; z++) { textureStore(texels, vec3u(id.xy, z), behind); }
}
