// Fills some rows of the sun map, marching each column of texels once.
import package::core::geometry::{Ray, pointOn};
import package::core::math::{FAR, minOf};
import package::core::scene::{hoistUniforms, scene};
import package::integrators::path::sun_map::sunTexel;
import package::light_cache::fluence::smoothFluenceAt;
import package::media::majorant::mediaSpan;
import package::media::medium::{OPEN_AIR, smoothMediumAt};

var texels: texture_storage_3d<rgba8unorm, write>;
var<uniform> firstRow: u32;

// The fluence changes slowly, and is dear to read.
const FLUENCE_READS = 20u;

fn fluenceStopsAt(position: vec3f) -> f32 {
  @if(LIGHT_CACHE) { return log2(max(smoothFluenceAt(position) / scene.lightCache.radianceUnit, 1e-9)); }
  @else { return 0.0; }
}

@compute @workgroup_size(8, 8)
fn sweep(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let size = textureDimensions(texels);
  let place = id.xy + vec2u(0u, firstRow);
  if (any(place >= size.xy)) { return; }
  let rows = scene.sunMap.texelToWorld;
  let column = Ray(vec4f(vec2f(place) + 0.5, 0.0, 1.0) * rows, vec4f(0.0, 0.0, 1.0, 0.0) * rows);
  let inMedia = vec2u(clamp(round(mediaSpan(column, FAR, OPEN_AIR)), vec2f(0.0), vec2f(f32(size.z))));
  let stride = max(size.z / FLUENCE_READS, 1u);
  var depth = 0.0;
  var z = inMedia.x;
  var stops = vec2f(fluenceStopsAt(pointOn(column, f32(z))));
  while (z < inMedia.y) {
    let first = z;
    stops = vec2f(stops.y, fluenceStopsAt(pointOn(column, f32(first + stride))));
    for (; z < min(first + stride, inMedia.y); z++) {
      let before = depth;
      depth += length(column.direction) * minOf(smoothMediumAt(pointOn(column, f32(z) + 0.5)).sigmaT);
      let along = (f32(z - first) + 0.5) / f32(stride);
      textureStore(texels, vec3u(place, z), sunTexel(before, depth, mix(stops.x, stops.y, along)));
    }
  }
  let behind = sunTexel(depth, depth, stops.y);
  for (; z < size.z && depth > 0.0; z++) { textureStore(texels, vec3u(place, z), behind); }
}
