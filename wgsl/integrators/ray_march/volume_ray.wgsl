// A ray's way through one volume: where it enters and leaves, and how far ahead there is nothing to see.
import package::core::clip::clipSpan;
import package::core::geometry::{Ray, boxSpan, overlap, pointOn, reciprocal, transformRay};
import package::core::math::{FAR, minOf};
import package::core::scene::scene;
import package::integrators::ray_march::reconstruct::valueAt;
import package::integrators::ray_march::settings::{voxelAlong, work};
import package::media::channel_groups::{channelValues, mayBeVisible};
import package::media::classify::classify;
import package::media::grid::{gridSpan, worldGradient};
import package::media::missing::isMissing;

struct VolumeRay {
  volume: u32,
  inWorld: Ray,
  // In the grid's indices, with the same distances.
  inGrid: Ray,
  span: vec2f,
  // The world length of a voxel along it.
  voxel: f32,
  // Whether the span begins at a visible value.
  startsInside: bool,
  // If so, and a face of the grid or of the clip has cut it open there, that face's normal; else zero.
  cutNormal: vec3f,
  // The volume's group, and which of its channels are visible where the span begins.
  @if(CHANNELS) group: u32,
  @if(CHANNELS) visibleAtStart: vec4f,
}

// For each cell of each volume, 2048 to a row: the Chebyshev distance to the nearest cell that may be visible.
var emptyDistances: texture_2d<u32>;

// Moves a ray's origin up to the volumes, so that distances stay precise when the camera is far away.
fn advanceToVolumes(ray: Ray) -> Ray {
  let ahead = dot(scene.settings.centre - ray.origin, ray.direction) - 1.01 * scene.settings.radius;
  return Ray(pointOn(ray, max(ahead, 0.0)), ray.direction);
}

fn enterVolume(volume: u32, inWorld: Ray) -> VolumeRay {
  let inGrid = transformRay(inWorld, scene.grids[volume].worldToIndex);
  let ofGrid = gridSpan(volume, inGrid);
  let span = overlap(overlap(ofGrid, clipSpan(inWorld)), vec2f(0.0, FAR));
  var ray: VolumeRay;
  ray.volume = volume;
  ray.inWorld = inWorld;
  ray.inGrid = inGrid;
  ray.span = span;
  ray.voxel = voxelAlong(volume, inWorld.direction);
  @if(SHADED || ISOSURFACE) if (span.x < span.y) {
    @if(CHANNELS) {
      let values = channelValues(scene.volumes[volume].group, pointOn(inGrid, span.x));
      ray.visibleAtStart = vec4f(mayBeVisible(scene.volumes[volume].group, values, values));
      ray.startsInside = any(ray.visibleAtStart > vec4f(0.0));
    }
    @if(!CHANNELS) { ray.startsInside = classifyValidAt(ray, span.x).a > 0.0; }
    if (ray.startsInside && span.x > 0.0) { ray.cutNormal = entryNormal(ray, span.x == ofGrid.x); }
  }
  return ray;
}

// Without CHANNELS, each volume is a group of its own.
fn enterGroup(group: u32, inWorld: Ray) -> VolumeRay {
  @if(!CHANNELS) { return enterVolume(group, inWorld); }
  @if(CHANNELS) {
    var ray = enterVolume(scene.channelGroups[group].volumes.x, inWorld);
    ray.group = group;
    return ray;
  }
}

// The ray through one volume of its group.
fn throughVolume(ofGroup: VolumeRay, volume: u32) -> VolumeRay {
  var ray = ofGroup;
  @if(CHANNELS) {
    ray.volume = volume;
    ray.cutNormal *= dot(ray.visibleAtStart, scene.grids[volume].component);
  }
  return ray;
}

// Colour and sigmaT at a distance along the ray, or zero where voxels are missing.
fn classifyValidAt(ray: VolumeRay, distance: f32) -> vec4f {
  @if(MISSING) if (isMissingAt(ray, distance)) { return vec4f(0.0); }
  return classifyAt(ray, distance);
}

fn isMissingAt(ray: VolumeRay, distance: f32) -> bool {
  work++;
  return isMissing(ray.volume, pointOn(ray.inGrid, distance));
}

// The same, but going on for half a voxel into missing ones, beyond which it means nothing.
fn classifyAt(ray: VolumeRay, distance: f32) -> vec4f {
  let volume = ray.volume;
  work += 8;
  @if(COLOUR_GRIDS) { work += 3; }
  let index = pointOn(ray.inGrid, distance);
  let world = pointOn(ray.inWorld, distance);
  return classify(volume, valueAt(volume, index), world, gradientMagnitudeAt(volume, index));
}

// The gradient magnitude that transfer functions see, which does not depend on the filter.
fn gradientMagnitudeAt(volume: u32, index: vec3f) -> f32 {
  @if(CLASSIFY_GRADIENT) {
    work += 10 + scene.transfers[volume].features.y;
    return length(worldGradient(volume, index));
  }
  @if(!CLASSIFY_GRADIENT) { return 0.0; }
}

// The axis of the face by which a ray enters a box.
fn entryAxis(ray: Ray, low: vec3f, high: vec3f) -> vec3f {
  let entries = (select(low, high, ray.direction < vec3f(0.0)) - ray.origin) * reciprocal(ray.direction);
  return vec3f(entries >= max(entries.yzx, entries.zxy));
}

fn entryNormal(ray: VolumeRay, byGrid: bool) -> vec3f {
  let axis = entryAxis(ray.inGrid, vec3f(-0.5), scene.grids[ray.volume].size - 0.5);
  var normal = (scene.grids[ray.volume].worldToIndex * axis).xyz;
  @if(CLIP) {
    let world = ray.inWorld;
    let byPlane = clipSpan(world).x > boxSpan(world, scene.clip.low, scene.clip.high).x;
    let clipNormal = select(entryAxis(world, scene.clip.low, scene.clip.high), scene.clip.plane.xyz, byPlane);
    normal = select(clipNormal, normal, byGrid);
  }
  return normalize(select(normal, -normal, dot(normal, ray.inWorld.direction) > 0.0));
}

// The volume holds nothing from `distance` up to the result, which is `distance` itself if that cell is not empty.
fn emptyUntil(ray: VolumeRay, distance: f32) -> f32 {
  let volume = ray.volume;
  work++;
  let inGrid = ray.inGrid;
  let span = ray.span;
  let cells = scene.volumes[volume].cells;
  let side = scene.volumes[volume].cellSide;
  // Looking a little ahead settles which cell a point on a face belongs to.
  let ahead = max(distance, span.x) * 1.000002 + 0.002 * ray.voxel;
  let cell = clamp(vec3i(pointOn(inGrid, ahead) / side), vec3i(0), cells - 1);
  let place = scene.volumes[volume].firstCell + cell.x + cells.x * (cell.y + cells.y * cell.z);
  let steps = i32(textureLoad(emptyDistances, vec2i(place & 2047, place >> 11u), 0).x);
  let face = select(cell + steps, cell + 1 - steps, inGrid.direction < vec3f(0.0));
  // The outer cells reach on to the grid's faces.
  let exits = abs((side * vec3f(face) - inGrid.origin) * reciprocal(inGrid.direction));
  let exit = max(ahead, minOf(select(exits, vec3f(FAR), (face <= vec3i(0)) | (face >= cells))));
  let until = select(exit, max(distance, span.x), steps == 0);
  return select(FAR, until, until < span.y);
}
