// What one step of a ray meets in one volume. ISOSURFACE, MAXIMUM, PRE_INTEGRATED, PRE_INTERPOLATIVE, or else the
// transfer function at the step's middle.
import package::core::geometry::pointOn;
import package::core::scene::scene;
import package::integrators::ray_march::reconstruct::valueAt;
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::track::{classifyAt, isMissingAt, matterAt, steepnessAt, tracks, worldRay};
import package::media::classify::{classifyByRows, modulate};
import package::media::classify_table::{PIECE_TEXELS, alphaOf, colourOf, extinctionOf, findPiece, pieceAt, shareOf};
import package::media::grid::sampleNearest;
import package::media::missing::{isMissing, sampleValid};

struct Matter {
  colour: vec3f,
  opticalDepth: f32,
  // Along the ray, to where most of what is seen lies.
  distance: f32,
  volume: u32,
}

// 1 − exp(−depth), which rounding would spoil for a thin step.
fn opacityOf(depth: f32) -> f32 {
  return select(1.0 - exp(-depth), depth - 0.5 * depth * depth, depth < 0.003);
}

// Call before a step that may not start where the last one ended.
fn resumeTrack(volume: u32, distance: f32) {
  @if(ISOSURFACE && MISSING) { tracks[volume].startsInside = classifyAt(volume, distance).a > 0.0; }
  @if(PRE_INTEGRATED) {
    if (tracks[volume].reached != distance) {
      work += 8;
      tracks[volume].value = valueOnTrack(volume, distance);
      tracks[volume].piece = findPiece(scene.transfers[volume].pieces, tracks[volume].value);
    }
  }
}

// Held inside the outermost pieces, so that a walk through them ends.
fn valueOnTrack(volume: u32, distance: f32) -> f32 {
  return clamp(valueAt(volume, pointOn(tracks[volume].ray, distance)), -1e29, 1e29);
}

// Takes a step if it meets nothing, at less cost than `takeStep`.
@if(PRE_INTEGRATED && !CLASSIFY_GRADIENT && !LABELS)
fn passes(volume: u32, start: f32, end: f32) -> bool {
  work++;
  let piece = tracks[volume].piece;
  let value = valueOnTrack(volume, end);
  if (piece.alpha.x + piece.alpha.y > 0.0 || value < piece.start || value >= piece.end) { return false; }
  tracks[volume].reached = end;
  tracks[volume].value = value;
  return true;
}

@if(ISOSURFACE)
fn passes(volume: u32, start: f32, end: f32) -> bool {
  return all(tracks[volume].cut == vec3f(0.0)) && (classifyAt(volume, end).a > 0.0) == tracks[volume].startsInside;
}

@if(!ISOSURFACE && (!PRE_INTEGRATED || CLASSIFY_GRADIENT || LABELS))
fn passes(volume: u32, start: f32, end: f32) -> bool {
  return takeStep(volume, start, end).opticalDepth <= 0.0;
}

// For a projection of the maximum, the depth is that of a layer of the unit distance: its opacity is the alpha.
@if(MAXIMUM)
fn takeStep(volume: u32, start: f32, end: f32) -> Matter {
  let middle = 0.5 * (start + end);
  let matter = matterAt(volume, middle);
  return Matter(matter.rgb, matter.a / scene.transfers[volume].perUnitDistance, middle, volume);
}

@if(!ISOSURFACE && !MAXIMUM && !PRE_INTEGRATED && !PRE_INTERPOLATIVE)
fn takeStep(volume: u32, start: f32, end: f32) -> Matter {
  let middle = 0.5 * (start + end);
  let matter = matterAt(volume, middle);
  return Matter(matter.rgb, matter.a * (end - start), middle, volume);
}

// Colours are weighted by their extinction, so that those of clear voxels do not bleed in (Wittenbrink et al. 1998).
@if(PRE_INTERPOLATIVE)
fn takeStep(volume: u32, start: f32, end: f32) -> Matter {
  work += 64;
  let middle = 0.5 * (start + end);
  let index = pointOn(tracks[volume].ray, middle);
  @if(MISSING) if (isMissing(volume, index)) { return Matter(); }
  let steepness = steepnessAt(volume, index);
  var sum = vec4f(0.0);
  for (var corner = 0u; corner < 8u; corner++) {
    let voxel = floor(index) + vec3f((vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
    @if(MISSING) if (isMissing(volume, voxel)) { continue; }
    let weights = 1.0 - abs(index - voxel);
    let value = sampleNearest(volume, voxel);
    let matter = modulate(volume, classifyByRows(volume, value), vec2f(value), pointOn(worldRay, middle), steepness);
    sum += weights.x * weights.y * weights.z * matter.a * vec4f(matter.rgb, 1.0);
  }
  @if(MISSING) { sum /= sampleValid(volume, index).y; }
  return Matter(sum.rgb / max(sum.a, 1e-30), sum.a * (end - start), middle, volume);
}

@if(PRE_INTEGRATED)
fn takeStep(volume: u32, start: f32, end: f32) -> Matter {
  let matter = integrateStep(volume, start, end, valueOnTrack(volume, end));
  // A step that touches missing voxels has no values to integrate between, and is sampled in its middle.
  @if(MISSING) if (matter.opticalDepth > 0.0) {
    let middle = 0.5 * (start + end);
    if (isMissingAt(volume, start) || isMissingAt(volume, middle) || isMissingAt(volume, end)) {
      let sampled = matterAt(volume, middle);
      return Matter(sampled.rgb, sampled.a * (end - start), middle, volume);
    }
  }
  return matter;
}

const GAUSS_POINTS = vec2f(0.2113249, 0.7886751);

// Takes the value to be linear along the step (Engel et al. 2001). In place of their table, which would blur narrow
// features, this composites the pieces of the transfer function that the step crosses, in the order met.
fn integrateStep(volume: u32, start: f32, end: f32, endValue: f32) -> Matter {
  let values = vec2f(tracks[volume].value, endValue);
  var piece = tracks[volume].piece;
  var depth = 0.0;
  var opacity = 0.0;
  // Colour, and place in the step, each times the opacity that it adds.
  var seen = vec4f(0.0);
  loop {
    work += 2;
    if (piece.alpha.x + piece.alpha.y > 0.0) {
      let inPiece = clamp(values, vec2f(piece.start), vec2f(piece.end));
      let part = select((inPiece - values.x) / (values.y - values.x), vec2f(0.0, 1.0), values.x == values.y);
      let shares = vec2f(shareOf(piece, inPiece.x), shareOf(piece, inPiece.y));
      let alphas = mix(vec2f(alphaOf(piece, shares.x)), vec2f(alphaOf(piece, shares.y)), GAUSS_POINTS);
      let extinctions = vec2f(extinctionOf(volume, alphas.x), extinctionOf(volume, alphas.y));
      let sum = extinctions.x + extinctions.y;
      let added = 0.5 * sum * abs(part.y - part.x) * (end - start);
      // The front of a thick part hides its back.
      let centre = dot(extinctions, GAUSS_POINTS) / (max(sum, 1e-30) * (1.0 + added / 6.0));
      let weight = (1.0 - opacity) * opacityOf(added);
      seen += weight * vec4f(colourOf(piece, mix(shares.x, shares.y, centre)), mix(part.x, part.y, centre));
      opacity += weight;
      depth += added;
    }
    let onward = i32(endValue >= piece.end) - i32(endValue < piece.start);
    if (onward == 0) { break; }
    piece = pieceAt(piece.place + PIECE_TEXELS * onward);
  }
  tracks[volume].reached = end;
  tracks[volume].value = endValue;
  tracks[volume].piece = piece;

  seen = select(vec4f(0.0, 0.0, 0.0, 0.5), seen / opacity, opacity > 1e-30);
  var matter = Matter(seen.rgb, depth, mix(start, end, seen.w), volume);
  @if(CLASSIFY_GRADIENT || LABELS) {
    var steepness = 0.0;
    if (depth > 0.0 || scene.transfers[volume].features.y > 0) {
      steepness = steepnessAt(volume, pointOn(tracks[volume].ray, matter.distance));
    }
    let byRows = vec4f(matter.colour, depth / max(end - start, 1e-30));
    let modulated = modulate(volume, byRows, values, pointOn(worldRay, matter.distance), steepness);
    matter.colour = modulated.rgb;
    matter.opticalDepth = modulated.a * (end - start);
  }
  return matter;
}

const SOLID = 1000.0;
const BISECTIONS = 10;

// The transfer function is a step at the isovalue here, so the surface is where matter begins, labels included.
@if(ISOSURFACE)
fn takeStep(volume: u32, start: f32, end: f32) -> Matter {
  if (any(tracks[volume].cut != vec3f(0.0))) {
    return Matter(matterAt(volume, tracks[volume].span.x).rgb, SOLID, tracks[volume].span.x, volume);
  }
  if (passes(volume, start, end)) { return Matter(); }
  let fromInside = tracks[volume].startsInside;
  var inside = select(end, start, fromInside);
  var outside = select(start, end, fromInside);
  for (var i = 0; i < BISECTIONS; i++) {
    let middle = 0.5 * (inside + outside);
    if (classifyAt(volume, middle).a > 0.0) { inside = middle; } else { outside = middle; }
  }
  // Where the data ends, no value is crossed.
  @if(MISSING) if (isMissingAt(volume, inside)) {
    tracks[volume].startsInside = !fromInside;
    return Matter();
  }
  return Matter(matterAt(volume, inside).rgb, SOLID, inside, volume);
}
