// Starts a frame with the meshes, a band of rows at a time, and keeps their depths for what is drawn over them.
import package::core::host_depth::hostDistance;
import package::core::math::FAR;
import package::core::scene::{hoistUniforms, scene};
import package::film::pixel::{filmLayout, slotOf};
import package::integrators::raster::projection::frameRay;
import package::integrators::ray_march::mesh::{meshColour, traceMeshes};

struct MeshBand {
  firstRow: u32,
}

var<uniform> meshBand: MeshBand;
var<storage, read_write> composited: array<vec4f>;
var<storage, read_write> newMeshDepths: array<f32>;

@compute @workgroup_size(8, 8)
fn meshLayer(@builtin(global_invocation_id) id: vec3u) {
  hoistUniforms();
  let pixel = id.xy + vec2u(0u, meshBand.firstRow);
  if (any(pixel >= filmLayout.size)) { return; }
  let ray = frameRay(vec2f(pixel));
  let reach = hostDistance(vec2f(filmLayout.origin + pixel), ray);
  var hit = traceMeshes(ray, FAR);
  hit.t = select(hit.t, FAR, reach < hit.t);
  composited[slotOf(pixel, 0u)] = meshColour(ray, hit);
  newMeshDepths[slotOf(pixel, 0u)] = min(hit.t, reach) * dot(ray.direction, scene.camera.forward);
}
