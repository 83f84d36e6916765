// A ray's way through each volume: where it enters and leaves, and how far ahead there is nothing to see.
import constants::CLASSIFIED_VOLUMES;
import package::core::clip::clipSpan;
import package::core::geometry::{Ray, boxSpan, overlap, pointOn, reciprocal, transformRay};
import package::core::math::{FAR, minOf};
import package::core::scene::scene;
import package::integrators::ray_march::reconstruct::valueAt;
import package::integrators::ray_march::settings::{voxelAlong, work};
import package::media::classify::classify;
import package::media::classify_table::Piece;
import package::media::grid::{gridSpan, worldGradient};
import package::media::missing::isMissing;

struct Track {
  // In the grid's indices, with the distances of `worldRay`.
  ray: Ray,
  span: vec2f,
  voxel: f32,
  // Whether the span begins in matter; with missing voxels, whether the next step does.
  startsInside: bool,
  // If so, and a face of the grid or of the clip has cut it open there, that face's normal; else zero.
  cut: vec3f,
  // Where the last step ended, and what it found there.
  reached: f32,
  value: f32,
  piece: Piece,
}

// For each cell of each volume, 2048 to a row: the steps from cell to cell to the nearest one that may hold matter.
var clearance: texture_2d<u32>;

var<private> worldRay: Ray;
var<private> tracks: array<Track, CLASSIFIED_VOLUMES>;

// Moves a ray's origin up to the volumes, so that distances stay precise when the camera is far away.
fn approach(ray: Ray) -> Ray {
  let ahead = dot(scene.settings.centre - ray.origin, ray.direction) - 1.01 * scene.settings.radius;
  return Ray(pointOn(ray, max(ahead, 0.0)), ray.direction);
}

fn beginTrack(volume: u32) {
  var track: Track;
  track.ray = transformRay(worldRay, scene.grids[volume].worldToIndex);
  let inGrid = gridSpan(volume, track.ray);
  track.span = overlap(overlap(inGrid, clipSpan(worldRay)), vec2f(0.0, FAR));
  track.voxel = voxelAlong(volume, worldRay.direction);
  track.reached = -FAR;
  tracks[volume] = track;
  @if(SHADED || ISOSURFACE) {
    if (track.span.x < track.span.y && matterAt(volume, track.span.x).a > 0.0) {
      tracks[volume].startsInside = true;
      if (track.span.x > 0.0) { tracks[volume].cut = entryNormal(volume, track.span.x == inGrid.x); }
    }
  }
}

// Colour and extinction at a distance along the ray.
fn matterAt(volume: u32, distance: f32) -> vec4f {
  @if(MISSING) if (isMissingAt(volume, distance)) { return vec4f(0.0); }
  return classifyAt(volume, distance);
}

fn isMissingAt(volume: u32, distance: f32) -> bool {
  work++;
  return isMissing(volume, pointOn(tracks[volume].ray, distance));
}

// The same, but going on for half a voxel into missing ones, beyond which it means nothing.
fn classifyAt(volume: u32, distance: f32) -> vec4f {
  work += 8;
  let index = pointOn(tracks[volume].ray, distance);
  return classify(volume, valueAt(volume, index), pointOn(worldRay, distance), steepnessAt(volume, index));
}

// The gradient magnitude that transfer functions see, which does not depend on the filter.
fn steepnessAt(volume: u32, index: vec3f) -> f32 {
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

fn entryNormal(volume: u32, byGrid: bool) -> vec3f {
  let axis = entryAxis(tracks[volume].ray, vec3f(-0.5), scene.grids[volume].size - 0.5);
  var normal = (scene.grids[volume].worldToIndex * axis).xyz;
  @if(CLIP) {
    let byPlane = clipSpan(worldRay).x > boxSpan(worldRay, scene.clip.low, scene.clip.high).x;
    let clipNormal = select(entryAxis(worldRay, scene.clip.low, scene.clip.high), scene.clip.plane.xyz, byPlane);
    normal = select(clipNormal, normal, byGrid);
  }
  return normalize(select(normal, -normal, dot(normal, worldRay.direction) > 0.0));
}

// The volume holds nothing from `distance` up to the result, which is `distance` itself if there may be matter there.
fn clearUntil(volume: u32, distance: f32) -> f32 {
  work++;
  let ray = tracks[volume].ray;
  let span = tracks[volume].span;
  let cells = scene.volumes[volume].cells;
  let side = scene.volumes[volume].cellSide;
  // Looking a little ahead settles which cell a point on a face belongs to.
  let ahead = max(distance, span.x) * 1.000002 + 0.002 * tracks[volume].voxel;
  let cell = clamp(vec3i(pointOn(ray, ahead) / side), vec3i(0), cells - 1);
  let place = scene.volumes[volume].firstCell + cell.x + cells.x * (cell.y + cells.y * cell.z);
  let steps = i32(textureLoad(clearance, vec2i(place & 2047, place >> 11u), 0).x);
  let face = select(cell + steps, cell + 1 - steps, ray.direction < vec3f(0.0));
  // The outer cells reach on to the grid's faces.
  let exits = abs((side * vec3f(face) - ray.origin) * reciprocal(ray.direction));
  let exit = max(ahead, minOf(select(exits, vec3f(FAR), (face <= vec3i(0)) | (face >= cells))));
  let until = select(exit, max(distance, span.x), steps == 0);
  return select(FAR, until, until < span.y);
}
