// Fills the sun map, marching each column of texels once.
import package::clip::clipSpan;
import package::geometry::{Ray, overlap, pointOn};
import package::majorant::mediaSpan;
import package::math::minOf;
import package::medium::matterAt;
import package::sunlight::map::sunMap;

@group(0) @binding(0) var depths: texture_storage_3d<r32float, write>;

@compute @workgroup_size(8, 8)
fn sweep(@builtin(global_invocation_id) id: vec3u) {
  if (any(vec2f(id.xy) > sunMap.lastTexel.xy)) { return; }
  let rows = sunMap.texelToWorld;
  let column = Ray(vec4f(vec2f(id.xy) + 0.5, 0.0, 1.0) * rows, vec4f(0.0, 0.0, 1.0, 0.0) * rows);
  let span = overlap(mediaSpan(column), clipSpan(column));
  var depth = 0.0;
  for (var z = 0.0; z <= sunMap.lastTexel.z; z += 1.0) {
    // On the texel's sunward face: to overrate the light is the cheaper mistake.
    textureStore(depths, vec3u(id.xy, u32(z)), vec4f(depth));
    if (z + 0.5 > span.x && z + 0.5 < span.y) {
      depth += length(column.direction) * minOf(matterAt(pointOn(column, z + 0.5), 0u).extinction);
    }
  }
}
