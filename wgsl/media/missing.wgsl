// Look-ups in grids with missing voxels, which are marked by a texel that no value has.
import package::core::geometry::{Face, boxFace};
import package::core::scene::scene;
import package::media::atlas::{atlasShift, loadCorners, nearestTexel, storedIndex};
import package::media::grid::{clampToGrid, decode, sampleLinear};

// Whether the point is within the faces of a missing voxel.
fn isMissing(slot: u32, index: vec3f) -> bool {
  return nearestTexel(slot, floor(clampToGrid(slot, index + 0.5))) == scene.grids[slot].missingTexel;
}

// Over the valid ones of the eight voxels around a point: the sum of texel × trilinear weight, and of the weights.
fn sampleValid(slot: u32, index: vec3f) -> vec2f {
  let inside = storedIndex(slot, clampToGrid(slot, index));
  let voxel = floor(inside);
  let upper = inside - voxel;
  let lower = 1.0 - upper;
  let a = vec3i(voxel + atlasShift(slot, voxel));
  let corners = loadCorners(slot, a, a + vec3i(upper > vec3f(0.0)));
  let mark = vec4f(scene.grids[slot].missingTexel);
  let square = vec2f(lower.x, upper.x).xyxy * vec2f(lower.y, upper.y).xxyy;
  let nearWeights = select(lower.z * square, vec4f(0.0), corners.near == mark);
  let farWeights = select(upper.z * square, vec4f(0.0), corners.far == mark);
  let sum = dot(corners.near, nearWeights) + dot(corners.far, farWeights);
  return vec2f(sum, dot(nearWeights + farWeights, vec4f(1.0)));
}

// The trilinear value, with `substitute` for each missing voxel.
fn sampleSubstituted(slot: u32, index: vec3f, substitute: f32) -> f32 {
  let valid = sampleValid(slot, index);
  return mix(substitute, decode(slot, valid.x / max(valid.y, 1e-30)), valid.y);
}

// The slope along a step of one voxel: central, or one-sided where a missing voxel is in the way.
fn differenceAmongValid(slot: u32, index: vec3f, step: vec3f) -> f32 {
  let reach = vec2f(f32(!isMissing(slot, index - step)), f32(!isMissing(slot, index + step)));
  let rise = sampleLinear(slot, index + reach.y * step) - sampleLinear(slot, index - reach.x * step);
  return rise / max(reach.x + reach.y, 1.0);
}

// Per voxel. Unrolled, its 54 loads would be in flight together and spill registers.
fn gradientAmongValid(slot: u32, index: vec3f) -> vec3f {
  var gradient = vec3f(0.0);
  for (var step = vec3f(1.0, 0.0, 0.0); any(step > vec3f(0.0)); step = vec3f(0.0, step.xy)) {
    gradient += step * differenceAmongValid(slot, index, step);
  }
  return gradient;
}

// The nearest face between this voxel and one that is missing if this is not, or the reverse.
fn rimFace(slot: u32, index: vec3f) -> Face {
  let voxel = floor(index + 0.5);
  let side = select(vec3f(-1.0), vec3f(1.0), index > voxel);
  let isOutside = isMissing(slot, voxel);
  let beyond = vec3(
    isMissing(slot, voxel + vec3f(side.x, 0.0, 0.0)),
    isMissing(slot, voxel + vec3f(0.0, side.y, 0.0)),
    isMissing(slot, voxel + vec3f(0.0, 0.0, side.z)),
  );
  let reach = select(vec3f(1e6), vec3f(0.5), beyond != vec3(isOutside));
  let face = boxFace(index - voxel, -reach, reach, scene.grids[slot].worldToIndex);
  let sense = select(1.0, -1.0, isOutside);
  return Face(sense * face.depth, sense * face.normal);
}
