// What one step of a ray meets in one volume. ISOSURFACE, MAXIMUM, PRE_INTEGRATED, PRE_INTERPOLATIVE, or else the
// transfer function at the step's middle.
import package::core::geometry::pointOn;
import package::core::math::FAR;
import package::core::scene::scene;
import package::integrators::ray_march::pre_integration::integratePieces;
import package::integrators::ray_march::reconstruct::valueAt;
import package::integrators::ray_march::sample::{Mixture, VolumeSample, including};
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::volume_ray::{VolumeRay, classifyAt, classifyValidAt, gradientMagnitudeAt};
import package::integrators::ray_march::volume_ray::isMissingAt;
import package::media::channel_groups::{bitsOf, channelValues, firstOf, floatAt, integerAt, mayBeVisible};
import package::media::classify::{classifyByRows, modulate};
import package::media::classify_table::{PIECE_TEXELS, Piece, findPiece, pieceAt};
import package::media::grid::sampleNearest;
import package::media::missing::{isMissing, sampleValid};

// What one step hands on to the next.
struct StepState {
  // Where it ended. That and the value there are kept only for pre-integration.
  end: f32,
  @if(PRE_INTEGRATED && !CHANNELS) value: f32,
  @if(PRE_INTEGRATED && !CHANNELS) piece: Piece,
  @if(PRE_INTEGRATED && CHANNELS) values: vec4f,
  // How far into its list each channel's piece was when it was last visible.
  @if(PRE_INTEGRATED && CHANNELS) pieces: vec4u,
  @if(ISOSURFACE) isInside: bool,
}

fn beforeFirstStep() -> StepState {
  var state: StepState;
  state.end = -FAR;
  return state;
}

// Call before a step that may not start where the last one ended.
fn seek(ray: VolumeRay, last: StepState, distance: f32) -> StepState {
  var state = last;
  @if(ISOSURFACE && !MISSING) { state.isInside = ray.startsInside; }
  @if(ISOSURFACE && MISSING) { state.isInside = classifyAt(ray, distance).a > 0.0; }
  @if(PRE_INTEGRATED && CHANNELS) if (state.end != distance) {
    work++;
    state.values = channelValues(ray.group, pointOn(ray.inGrid, distance));
  }
  @if(PRE_INTEGRATED && !CHANNELS) {
    if (state.end != distance) {
      work += 8;
      state.value = valueOnRay(ray, distance);
      state.piece = findPiece(scene.transfers[ray.volume].pieces, state.value);
    }
  }
  return state;
}

// Held inside the outermost pieces, so that a walk through them ends.
fn valueOnRay(ray: VolumeRay, distance: f32) -> f32 {
  return clamp(valueAt(ray.volume, pointOn(ray.inGrid, distance)), -1e29, 1e29);
}

// Takes a step if it is empty, at less cost than `sampleStep`.
@if(PRE_INTEGRATED && !CHANNELS && !CLASSIFY_GRADIENT && !LABELS)
fn skipStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> bool {
  work++;
  let piece = (*state).piece;
  let value = valueOnRay(ray, end);
  if (piece.alpha.x + piece.alpha.y > 0.0 || value < piece.start || value >= piece.end) { return false; }
  (*state).end = end;
  (*state).value = value;
  return true;
}

@if(PRE_INTEGRATED && CHANNELS)
fn skipStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> bool {
  work++;
  let values = channelValues(ray.group, pointOn(ray.inGrid, end));
  if (any(mayBeVisible(ray.group, (*state).values, values))) { return false; }
  (*state).end = end;
  (*state).values = values;
  return true;
}

@if(ISOSURFACE)
fn skipStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> bool {
  return all(ray.cutNormal == vec3f(0.0)) && (classifyAt(ray, end).a > 0.0) == (*state).isInside;
}

@if(!ISOSURFACE && (!PRE_INTEGRATED || CLASSIFY_GRADIENT || LABELS))
fn skipStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> bool {
  return sampleStep(ray, state, start, end).opticalDepth <= 0.0;
}

// For a projection of the maximum, the depth is that of a layer of the unit distance: its opacity is the alpha.
@if(MAXIMUM)
fn sampleStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  let middle = 0.5 * (start + end);
  let classified = classifyValidAt(ray, middle);
  return VolumeSample(classified.rgb, classified.a / scene.transfers[ray.volume].perUnitDistance, middle, ray.volume);
}

@if(!ISOSURFACE && !MAXIMUM && !PRE_INTEGRATED && !PRE_INTERPOLATIVE)
fn sampleStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  let middle = 0.5 * (start + end);
  let classified = classifyValidAt(ray, middle);
  return VolumeSample(classified.rgb, classified.a * (end - start), middle, ray.volume);
}

// Colours are weighted by their extinction, so that those of clear voxels do not bleed in (Wittenbrink et al. 1998).
@if(PRE_INTERPOLATIVE)
fn sampleStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  let volume = ray.volume;
  work += 64;
  let middle = 0.5 * (start + end);
  let index = pointOn(ray.inGrid, middle);
  @if(MISSING) if (isMissing(volume, index)) { return VolumeSample(); }
  let gradientMagnitude = gradientMagnitudeAt(volume, index);
  var sum = vec4f(0.0);
  for (var corner = 0u; corner < 8u; corner++) {
    let voxel = floor(index) + vec3f((vec3u(corner) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
    @if(MISSING) if (isMissing(volume, voxel)) { continue; }
    let weights = 1.0 - abs(index - voxel);
    let value = sampleNearest(volume, voxel);
    let world = pointOn(ray.inWorld, middle);
    let classified = modulate(volume, classifyByRows(volume, value), vec2f(value), world, gradientMagnitude);
    sum += weights.x * weights.y * weights.z * classified.a * vec4f(classified.rgb, 1.0);
  }
  @if(MISSING) { sum /= sampleValid(volume, index).y; }
  return VolumeSample(sum.rgb / max(sum.a, 1e-30), sum.a * (end - start), middle, volume);
}

@if(PRE_INTEGRATED && CHANNELS)
fn sampleStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  work++;
  let before = (*state).values;
  let after = channelValues(ray.group, pointOn(ray.inGrid, end));
  var mixture = Mixture();
  for (var left = bitsOf(mayBeVisible(ray.group, before, after)); left != 0u; left &= left - 1u) {
    work += 2;
    let channel = firstOf(left);
    let volume = integerAt(scene.channelGroups[ray.group].volumes, channel);
    let values = vec2f(floatAt(before, channel), floatAt(after, channel));
    let list = scene.transfers[volume].pieces;
    var piece = pieceAt(list.x + i32(integerAt((*state).pieces, channel)));
    // After a skip, the walk may begin at a piece that the step does not cross.
    while (values.x < piece.start || values.x >= piece.end) {
      work++;
      piece = pieceAt(piece.place + select(PIECE_TEXELS, -PIECE_TEXELS, values.x < piece.start));
    }
    mixture = including(mixture, integratePieces(volume, &piece, values, start, end));
    (*state).pieces = select((*state).pieces, vec4u(u32(piece.place - list.x)), channel);
  }
  (*state).end = end;
  (*state).values = after;
  return mixture.sample;
}

@if(PRE_INTEGRATED && !CHANNELS)
fn sampleStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  let sample = integrateStep(ray, state, start, end);
  // A step that touches missing voxels has no values to integrate between, and is sampled in its middle.
  @if(MISSING) if (sample.opticalDepth > 0.0) {
    let middle = 0.5 * (start + end);
    if (isMissingAt(ray, start) || isMissingAt(ray, middle) || isMissingAt(ray, end)) {
      let classified = classifyValidAt(ray, middle);
      return VolumeSample(classified.rgb, classified.a * (end - start), middle, ray.volume);
    }
  }
  return sample;
}

fn integrateStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  let volume = ray.volume;
  let values = vec2f((*state).value, valueOnRay(ray, end));
  var piece = (*state).piece;
  var sample = integratePieces(volume, &piece, values, start, end);
  (*state).end = end;
  (*state).value = values.y;
  (*state).piece = piece;
  @if(CLASSIFY_GRADIENT || LABELS || COLOUR_GRIDS) {
    let depth = sample.opticalDepth;
    var gradientMagnitude = 0.0;
    if (depth > 0.0 || scene.transfers[volume].features.y > 0) {
      gradientMagnitude = gradientMagnitudeAt(volume, pointOn(ray.inGrid, sample.distance));
    }
    @if(COLOUR_GRIDS) { work += 3; }
    let byRows = vec4f(sample.colour, depth / max(end - start, 1e-30));
    let modulated = modulate(volume, byRows, values, pointOn(ray.inWorld, sample.distance), gradientMagnitude);
    sample.colour = modulated.rgb;
    sample.opticalDepth = modulated.a * (end - start);
  }
  return sample;
}

const OPAQUE_DEPTH = 1000.0;
const BISECTIONS = 10;

// The transfer function is a step at the isovalue here, so the surface is where opacity begins, labels included.
@if(ISOSURFACE)
fn sampleStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  if (any(ray.cutNormal != vec3f(0.0))) {
    return VolumeSample(classifyValidAt(ray, ray.span.x).rgb, OPAQUE_DEPTH, ray.span.x, ray.volume);
  }
  if (skipStep(ray, state, start, end)) { return VolumeSample(); }
  let fromInside = (*state).isInside;
  var inside = select(end, start, fromInside);
  var outside = select(start, end, fromInside);
  for (var i = 0; i < BISECTIONS; i++) {
    let middle = 0.5 * (inside + outside);
    if (classifyAt(ray, middle).a > 0.0) { inside = middle; } else { outside = middle; }
  }
  // Where the data ends, no value is crossed.
  @if(MISSING) if (isMissingAt(ray, inside)) {
    (*state).isInside = !fromInside;
    return VolumeSample();
  }
  return VolumeSample(classifyValidAt(ray, inside).rgb, OPAQUE_DEPTH, inside, ray.volume);
}
