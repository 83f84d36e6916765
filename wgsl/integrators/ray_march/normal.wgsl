// Shading normals: from the gradient, from the edges of labels, and from the faces that cut a volume open.
import package::core::geometry::pointOn;
import package::core::scene::scene;
import package::integrators::ray_march::reconstruct::{bSpline, gradientAt};
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::volume_ray::VolumeRay;
import package::media::classify_labels::{labelNumber, labelOf, toLabelIndex};

struct Normal {
  // A unit vector on the eye's side.
  direction: vec3f,
  // From 0, where the gradient vanishes, to 1.
  confidence: f32,
}

// Surfaces are lit from both sides. Near a silhouette a normal may lean this far away before it counts as a back.
const SILHOUETTE_COSINE = -0.2;
// How far below a cut, in voxels, a sample is lit as the cut and not by its gradient.
const CUT_DEPTH = 4.0;

fn normalAt(volume: u32, index: vec3f, world: vec3f, toEye: vec3f) -> Normal {
  var outward = gradientAt(volume, index) * (scene.volumes[volume].outward / scene.volumes[volume].faintGradient);
  @if(LABELS) {
    let edge = labelEdge(volume, world);
    outward = mix(outward / max(length(outward), 1.0), edge.xyz, edge.w);
  }
  let size = length(outward);
  let confidence = min(size, 1.0);
  let normal = outward / max(size, 1e-20);
  let seenSide = select(normal, -normal, dot(normal, toEye) < SILHOUETTE_COSINE);
  // Where the gradient vanishes, the normal turns to the eye.
  return Normal(normalize(mix(toEye, seenSide, confidence)), confidence);
}

fn normalOnRay(ray: VolumeRay, distance: f32) -> Normal {
  let index = pointOn(ray.inGrid, distance);
  let normal = normalAt(ray.volume, index, pointOn(ray.inWorld, distance), -ray.inWorld.direction);
  let cutNormal = ray.cutNormal;
  if (all(cutNormal == vec3f(0.0))) { return normal; }
  // A uniform volume has no other surface, however deep.
  let depth = (distance - ray.span.x) / ray.voxel;
  let weight = max(saturate(2.0 - 2.0 * depth / CUT_DEPTH), 1.0 - normal.confidence);
  return Normal(normalize(mix(normal.direction, cutNormal, weight)), mix(normal.confidence, 1.0, weight));
}

// The outward normal of the smoothed edge of a solid label, or of one that borders on a hidden label, shorter away
// from the edge (xyz); and how far it replaces the data's gradient (w).
fn labelEdge(volume: u32, world: vec3f) -> vec4f {
  let index = toLabelIndex(volume, world);
  let own = labelNumber(volume, vec3i(floor(index + 0.5)));
  let isSolid = labelOf(volume, own).kept == 0.0;
  var towardsOthers = vec3f(0.0);
  // Deep inside a label, the corners of the 4 × 4 × 4 voxels around tell that the rest need not be read.
  let first = vec3i(floor(index)) - 1;
  var taps = 0;
  for (var corner = 0; corner < 8; corner++) {
    if (labelNumber(volume, first + 3 * ((vec3i(corner) >> vec3u(0u, 1u, 2u)) & vec3i(1))) != own) { taps = 64; }
  }
  work += 10 + taps;
  for (var tap = 0; tap < taps; tap++) {
    let voxel = first + ((vec3i(tap) >> vec3u(0u, 2u, 4u)) & vec3i(3));
    let number = labelNumber(volume, voxel);
    if (number == own) { continue; }
    let other = labelOf(volume, number);
    if (isSolid || other.kept + other.extinction == 0.0) {
      let offset = vec3f(voxel) - index;
      let weights = bSpline(offset);
      towardsOthers += (bSpline(offset - 0.05) - bSpline(offset + 0.05)) * 10.0 * weights.yzx * weights.zxy;
    }
  }
  let nearness = saturate(8.0 * length(towardsOthers));
  let normal = (scene.transfers[volume].worldToLabel * towardsOthers).xyz;
  return vec4f(normal * (nearness / max(length(normal), 1e-30)), select(nearness, 1.0, isSolid));
}
