// What one step of a ray meets in one volume. ISOSURFACE, MAXIMUM, PRE_INTEGRATED, PRE_INTERPOLATIVE, or else the
// transfer function at the step's middle.
import package::core::geometry::pointOn;
import package::core::math::FAR;
import package::core::scene::scene;
import package::integrators::ray_march::reconstruct::valueAt;
import package::integrators::ray_march::settings::work;
import package::integrators::ray_march::volume_ray::{VolumeRay, classifyAt, classifyValidAt, gradientMagnitudeAt};
import package::integrators::ray_march::volume_ray::isMissingAt;
import package::media::classify::{classifyByRows, modulate};
import package::media::classify_table::{PIECE_TEXELS, Piece, alphaOf, colourOf, extinctionOf, findPiece, pieceAt};
import package::media::classify_table::fractionOf;
import package::media::grid::sampleNearest;
import package::media::missing::{isMissing, sampleValid};

struct VolumeSample {
  colour: vec3f,
  opticalDepth: f32,
  // Along the ray, to where most of what is seen lies.
  distance: f32,
  volume: u32,
}

// What one step hands on to the next.
struct StepState {
  // Where it ended. That and the value there are kept only for pre-integration.
  end: f32,
  @if(PRE_INTEGRATED) value: f32,
  @if(PRE_INTEGRATED) piece: Piece,
  @if(ISOSURFACE) isInside: bool,
}

fn beforeFirstStep() -> StepState {
  var state: StepState;
  state.end = -FAR;
  return state;
}

// 1 − exp(−depth), which rounding would spoil for a thin step.
fn opacityOf(depth: f32) -> f32 {
  return select(1.0 - exp(-depth), depth - 0.5 * depth * depth, depth < 0.003);
}

// Call before a step that may not start where the last one ended.
fn seek(ray: VolumeRay, last: StepState, distance: f32) -> StepState {
  var state = last;
  @if(ISOSURFACE && !MISSING) { state.isInside = ray.startsInside; }
  @if(ISOSURFACE && MISSING) { state.isInside = classifyAt(ray, distance).a > 0.0; }
  @if(PRE_INTEGRATED) {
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
@if(PRE_INTEGRATED && !CLASSIFY_GRADIENT && !LABELS)
fn skipStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> bool {
  work++;
  let piece = (*state).piece;
  let value = valueOnRay(ray, end);
  if (piece.alpha.x + piece.alpha.y > 0.0 || value < piece.start || value >= piece.end) { return false; }
  (*state).end = end;
  (*state).value = value;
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

@if(PRE_INTEGRATED)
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

const GAUSS_POINTS = vec2f(0.2113249, 0.7886751);

// Takes the value to be linear along the step (Engel et al. 2001). In place of their table, which would blur narrow
// features, this composites the pieces of the transfer function that the step crosses, in the order met.
fn integrateStep(ray: VolumeRay, state: ptr<function, StepState>, start: f32, end: f32) -> VolumeSample {
  let volume = ray.volume;
  let endValue = valueOnRay(ray, end);
  let values = vec2f((*state).value, endValue);
  var piece = (*state).piece;
  var depth = 0.0;
  var opacity = 0.0;
  // Colour, and place in the step, each times the opacity that it adds.
  var weighted = vec4f(0.0);
  loop {
    work += 2;
    if (piece.alpha.x + piece.alpha.y > 0.0) {
      let inPiece = clamp(values, vec2f(piece.start), vec2f(piece.end));
      let part = select((inPiece - values.x) / (values.y - values.x), vec2f(0.0, 1.0), values.x == values.y);
      let fractions = vec2f(fractionOf(piece, inPiece.x), fractionOf(piece, inPiece.y));
      let alphas = mix(vec2f(alphaOf(piece, fractions.x)), vec2f(alphaOf(piece, fractions.y)), GAUSS_POINTS);
      let sigmaT = vec2f(extinctionOf(volume, alphas.x), extinctionOf(volume, alphas.y));
      let sum = sigmaT.x + sigmaT.y;
      let partDepth = 0.5 * sum * abs(part.y - part.x) * (end - start);
      // The front of a thick part hides its back.
      let centre = dot(sigmaT, GAUSS_POINTS) / (max(sum, 1e-30) * (1.0 + partDepth / 6.0));
      let weight = (1.0 - opacity) * opacityOf(partDepth);
      weighted += weight * vec4f(colourOf(piece, mix(fractions.x, fractions.y, centre)), mix(part.x, part.y, centre));
      opacity += weight;
      depth += partDepth;
    }
    let onward = i32(endValue >= piece.end) - i32(endValue < piece.start);
    if (onward == 0) { break; }
    piece = pieceAt(piece.place + PIECE_TEXELS * onward);
  }
  (*state).end = end;
  (*state).value = endValue;
  (*state).piece = piece;

  weighted = select(vec4f(0.0, 0.0, 0.0, 0.5), weighted / opacity, opacity > 1e-30);
  var sample = VolumeSample(weighted.rgb, depth, mix(start, end, weighted.w), volume);
  @if(CLASSIFY_GRADIENT || LABELS || COLOUR_GRIDS) {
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
