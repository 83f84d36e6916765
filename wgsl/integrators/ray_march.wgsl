// One sample for each pixel of some tiles, in the modes composite, xray, mip (MAXIMUM) and isosurface.
import package::core::camera::cameraRay;
import package::core::host_depth::hostDistance;
import package::core::math::FAR;
import package::core::random::{latticePoint, toUnit};
import package::core::scene::{hoistUniforms, scene};
import package::film::batch::{batch, pixelKey};
import package::film::pixel::filmLayout;
import package::integrators::ray_march::band::{bandStates, currentBand, dispatch, tileInBand};
import package::integrators::ray_march::accumulate::{accumulate, needsSample};
import package::integrators::ray_march::march::{MarchState, enterVolumes, groupOf, marchRay};
import package::integrators::ray_march::maximum::{addProjections, resolveMaximum};
import package::integrators::ray_march::mesh::{meshColour, traceMeshes};
import package::integrators::ray_march::occlusion::{OcclusionState, traceOcclusion};
import package::integrators::ray_march::volume_ray::advanceToVolumes;
import package::meshes::hit::MeshHit;

// A ray ends once less than this much of what lies behind could be seen.
const MIN_TRANSMITTANCE = 0.001;

struct Paused {
  march: MarchState,
  @if(OCCLUSION) occlusion: OcclusionState,
  // Where the camera ray meets a mesh.
  @if(MESHES) end: MeshHit,
}

var<storage, read_write> paused: array<Paused>;

// Roberts' additive sequence. All pixels share it and start at their centres, so that edges are never ragged.
fn pixelPoint(sampleIndex: u32) -> vec2f {
  let bits = 0x80000000u + sampleIndex * vec2u(0xc13fa9a9u, 0x91e10da5u);
  return vec2f(toUnit(bits.x), toUnit(bits.y));
}

@compute @workgroup_size(8, 8)
fn rayMarch(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_id) lane: vec3u) {
  hoistUniforms();
  let band = currentBand();
  if (group.x == 0u && all(lane.xy == vec2u(0u))) { bandStates[dispatch.parity].band = band; }
  let tile = tileInBand(band, group.x);
  let pixel = tile.xy + lane.xy;
  if (group.x >= band.tileCount || !needsSample(pixel, tile.z)) { return; }

  let sampleIndex = batch.firstSample + tile.z;
  let slot = 64u * group.x + 8u * lane.y + lane.x;
  var state = Paused();
  state.march.transmittance = 1.0;
  if (band.resumes != 0u) { state = paused[slot]; }

  let key = pixelKey(pixel);
  let u = latticePoint(key, sampleIndex);
  let fromCamera = cameraRay(vec2f(filmLayout.origin + pixel) + pixelPoint(sampleIndex), u.yz);
  let primary = advanceToVolumes(fromCamera);
  var end = MeshHit(FAR, 0u, 0u);
  @if(MESHES) {
    if (band.resumes == 0u) {
      state.end = traceMeshes(fromCamera, FAR);
      state.end.t -= select(0.0, dot(primary.origin - fromCamera.origin, primary.direction), state.end.t < FAR);
    }
    end = state.end;
  }
  var reach = end.t;
  @if(HOST_DEPTH) {
    let advance = dot(primary.origin - fromCamera.origin, primary.direction);
    reach = min(reach, hostDistance(vec2f(filmLayout.origin + pixel), fromCamera) - advance);
    end.t = select(end.t, FAR, reach < end.t);
  }
  let stepOffset = scene.settings.jitter * u.x;

  var march = state.march;
  var isDone: bool;
  @if(OCCLUSION) {
    var occlusion = state.occlusion;
    isDone = traceOcclusion(&march, &occlusion, primary, end, reach, MIN_TRANSMITTANCE, stepOffset, key, sampleIndex);
    state.occlusion = occlusion;
  }
  @if(!OCCLUSION) {
    @if(ADDITIVE) { isDone = addProjections(&march, primary, reach, stepOffset); }
    @if(!ADDITIVE) {
      let rays = enterVolumes(primary);
      isDone = marchRay(&march, rays, reach, MIN_TRANSMITTANCE, stepOffset);
      @if(MAXIMUM) if (isDone) { resolveMaximum(&march, rays[groupOf(march.sample)], reach); }
    }
    @if(MESHES) if (isDone) {
      let behind = march.transmittance * meshColour(primary, end);
      march.radiance += behind.rgb;
      march.transmittance -= behind.a;
    }
  }
  if (isDone) {
    accumulate(pixel, tile.z, march.radiance, march.transmittance, scene.settings.background);
  } else {
    state.march = march;
    paused[slot] = state;
    atomicStore(&bandStates[dispatch.parity].hasPausedRays, 1u);
  }
}
