// What the volumes hold at a point. Medium i belongs to the scene's volume i, whose grid is in slot i.
import constants::{GROUP_COUNT, MEDIUM_COUNT};
import package::core::geometry::{Ray, boxSpan, sphereSpan, transformRay};
import package::core::math::{FAR, average, maxOf};
import package::core::random::{hash, toUnit};
import package::core::scene::scene;
import package::core::spectrum::{Spectrum, isBlack};
import package::media::channel_groups::{bitsOf, channelValues, firstOf, floatAt, integerAt, mayBeVisible};
import package::media::classify::{classify, classifyByRows};
import package::media::detail::{detailAt, displace, erode};
import package::media::grid::{isInsideGrid, toIndex, toUnwrappedIndex, worldGradient, wrapIndex};
import package::media::instances::{InstancePoint, instanceEntries, toInstance};
import package::media::interpolation::{sampleInterpolated, sampleJittered};
import package::media::missing::isMissing;
import package::media::motion::restPosition;
import package::media::ramp::{Ramp, hasRows, rampAt};
import package::media::tint::tintAt;
import package::surfaces::solids::solidAt;

// Forms of a medium. 1 is a box.
const GRID = 0u;
const SPHERE = 2u;

// Ways to fill that form. A solid is uniform inside, and displaces all other media there.
const DENSITY_FIELD = 0u;
// Rays meet it through surfaces/solids.wgsl.
const REFRACTING_SOLID = 1u;
// Its index is the air's, so it has no surface and is tracked as any other medium is.
const MATCHED_SOLID = 2u;

// In place of a refracting solid's index.
const OPEN_AIR = -1;

struct Medium {
  // To the cube or the ball that reaches from −1 to 1.
  worldToShape: mat3x4f,
  // These three are at density 1.
  sigmaT: Spectrum,
  form: u32,
  sigmaS: Spectrum,
  filling: u32,
  emission: Spectrum,
  // If not 0, the transfer function gives the albedo, and sigmaT after scaling by this.
  classifiedDensity: f32,
  // An offset and a factor for the grid's value.
  densityMap: vec2f,
  // Denser places would take too long to track, and count as this. For a transfer function it bounds sigmaT.
  maxDensity: f32,
  voxelSize: f32,
  // The gradient at which a classified medium acts most like a surface, how probable that then is, and its polish.
  surfaceGradient: f32,
  surfaceProbability: f32,
  gloss: f32,
  // The phase function's mean cosine, as far as a similar medium may make use of it.
  similarCosine: f32,
  // In place of `densityMap`.
  @if(DENSITY_RAMPS) densityRamp: Ramp,
}

struct MediumPoint {
  sigmaT: Spectrum,
  // Where media overlap, one is picked at random to scatter; this is its coefficient divided by that probability.
  sigmaS: Spectrum,
  // Radiance per unit of distance, without that of fires.
  emission: Spectrum,
  medium: u32,
  // The picked medium's colour from its transfer function, never quite 0.
  albedo: Spectrum,
}

fn shapeSpan(i: u32, ray: Ray) -> vec2f {
  let local = transformRay(ray, scene.media[i].worldToShape);
  let isSphere = scene.media[i].form == SPHERE;
  return select(boxSpan(local, vec3f(-1.0), vec3f(1.0)), sphereSpan(local, vec3f(0.0), 1.0), isSphere);
}

fn isInsideShape(i: u32, world: vec3f) -> bool {
  let local = vec4f(world, 1.0) * scene.media[i].worldToShape;
  return select(maxOf(abs(local)), dot(local, local), scene.media[i].form == SPHERE) <= 1.0;
}

fn atDensity(i: u32, density: f32) -> MediumPoint {
  let own = scene.media[i];
  return MediumPoint(density * own.sigmaT, density * own.sigmaS, density * own.emission, i, Spectrum(1.0));
}

// `found` is a transfer function's colour and extinction.
fn ofClass(i: u32, found: vec4f) -> MediumPoint {
  let sigmaT = min(scene.media[i].classifiedDensity * found.a, scene.media[i].maxDensity);
  let albedo = clamp(found.rgb, Spectrum(1e-4), Spectrum(1.0));
  return MediumPoint(Spectrum(sigmaT), sigmaT * albedo, sigmaT * found.rgb * scene.media[i].emission, i, albedo);
}

fn classifiedAt(i: u32, given: vec3f, index: vec3f) -> MediumPoint {
  var world = given;
  @if(REPEAT && LABELS) { world = vec4f(index, 1.0) * scene.lattices[i].indexToWorld; }
  var gradient = 0.0;
  @if(CLASSIFY_GRADIENT) { gradient = length(worldGradient(i, index)); }
  return ofClass(i, classify(i, sampleInterpolated(i, index), world, gradient));
}

fn holdsMatter(i: u32, index: vec3f) -> bool {
  // A lone grid is all that rays are tracked through, so they cannot be outside it.
  @if(OVERLAP) if (!isInsideGrid(i, index)) { return false; }
  @if(MISSING) if (isMissing(i, index)) { return false; }
  return true;
}

fn hasDensityRamp(i: u32) -> bool {
  @if(DENSITY_RAMPS) { return hasRows(scene.media[i].densityRamp); }
  @else { return false; }
}

fn densityAt(i: u32, unwrapped: vec3f, bits: u32, isSmooth: bool) -> f32 {
  if (!holdsMatter(i, wrapIndex(i, unwrapped))) { return 0.0; }
  var value: f32;
  @if(DETAIL) let noise = detailAt(i, unwrapped);
  // Erosion and ramps are not linear in the value, so one random voxel will not do.
  @if(DETAIL) { value = sampleInterpolated(i, displace(i, unwrapped, noise)); }
  @if(!DETAIL) if (isSmooth || hasDensityRamp(i)) {
    value = sampleInterpolated(i, unwrapped);
  } else {
    value = sampleJittered(i, unwrapped, bits);
  }
  let map = scene.media[i].densityMap;
  var density = map.x + map.y * value;
  @if(DENSITY_RAMPS) if (hasDensityRamp(i)) { density = rampAt(scene.media[i].densityRamp, value).x; }
  density = clamp(density, 0.0, scene.media[i].maxDensity);
  @if(DETAIL) { density = erode(i, density, noise); }
  return density;
}

@if(!INSTANCES)
fn totalDensityAt(i: u32, world: vec3f, bits: u32, isSmooth: bool) -> f32 {
  return densityAt(i, toUnwrappedIndex(i, world), bits, isSmooth);
}

// A medium with no instances takes one turn of the loop, so that the look-up is compiled only once.
@if(INSTANCES)
fn totalDensityAt(i: u32, world: vec3f, bits: u32, isSmooth: bool) -> f32 {
  let isInstanced = scene.instanceBins[i].first >= 0;
  let entries = select(vec2i(0, 1), instanceEntries(i, world), isInstanced);
  var sum = 0.0;
  for (var entry = entries.x; entry < entries.y; entry++) {
    var point = InstancePoint(toUnwrappedIndex(i, world), 1.0);
    if (isInstanced) { point = toInstance(entry, world); }
    sum += point.density * densityAt(i, point.index, bits, isSmooth);
    if (entry + 1 == entries.y) { break; }
  }
  return sum;
}

fn oneMediumAt(i: u32, world: vec3f, bits: u32, isSmooth: bool) -> MediumPoint {
  @if(SOLIDS || MATCHED_SOLIDS) if (scene.media[i].filling != DENSITY_FIELD) { return atDensity(i, 0.0); }
  @if(SHAPES) if (scene.media[i].form != GRID) { return atDensity(i, f32(isInsideShape(i, world))); }
  let rest = restPosition(i, world);
  @if(CLASSIFIED) if (scene.media[i].classifiedDensity > 0.0) {
    let index = toIndex(i, rest);
    if (!holdsMatter(i, index)) { return atDensity(i, 0.0); }
    return classifiedAt(i, rest, index);
  }
  @if(DENSITIES) { return atDensity(i, totalDensityAt(i, rest, bits, isSmooth)); }
  @else { return atDensity(i, 0.0); }
}

// Media that are being added up, of which `u` picks the one that scatters.
struct MediumSum {
  total: MediumPoint,
  weightSum: f32,
  u: f32,
}

fn beginSum(first: MediumPoint, bits: u32, isSmooth: bool) -> MediumSum {
  return MediumSum(first, average(first.sigmaS), select(toUnit(hash(bits)), 0.5, isSmooth && bits == 0u));
}

fn addMedium(sum: ptr<function, MediumSum>, one: MediumPoint) {
  (*sum).total.sigmaT += one.sigmaT;
  (*sum).total.emission += one.emission;
  (*sum).weightSum += average(one.sigmaS);
  let pReplace = average(one.sigmaS) / max((*sum).weightSum, 1e-30);
  if ((*sum).u < pReplace) {
    (*sum).total.sigmaS = one.sigmaS;
    (*sum).total.medium = one.medium;
    (*sum).total.albedo = one.albedo;
    (*sum).u /= pReplace;
  } else {
    (*sum).u = ((*sum).u - pReplace) / (1.0 - pReplace);
  }
}

fn endSum(sum: MediumSum) -> MediumPoint {
  var total = sum.total;
  total.sigmaS *= sum.weightSum / max(average(total.sigmaS), 1e-30);
  return total;
}

@if(!CHANNELS)
fn sumOfMedia(world: vec3f, solid: i32, bits: u32, isSmooth: bool) -> MediumPoint {
  @if(SOLIDS) if (solid != OPEN_AIR) { return atDensity(u32(solid), 1.0); }
  @if(MATCHED_SOLIDS) {
    let matched = solidAt(world, MATCHED_SOLID);
    if (matched != OPEN_AIR) { return atDensity(u32(matched), 1.0); }
  }
  let first = oneMediumAt(0u, world, bits, isSmooth);
  @if(!SEVERAL_MEDIA) { return first; }
  @if(SEVERAL_MEDIA) {
    var sum = beginSum(first, bits, isSmooth);
    for (var i = 1u; i < MEDIUM_COUNT; i++) { addMedium(&sum, oneMediumAt(i, world, bits, isSmooth)); }
    return endSum(sum);
  }
}

// Only the channels that may be visible here are classified.
@if(CHANNELS)
fn sumOfMedia(world: vec3f, solid: i32, bits: u32, isSmooth: bool) -> MediumPoint {
  var sum = beginSum(atDensity(0u, 0.0), bits, isSmooth);
  for (var group = 0u; group < GROUP_COUNT; group++) {
    let volumes = scene.channelGroups[group].volumes;
    let index = toIndex(volumes.x, world);
    let values = channelValues(group, index);
    var left = select(0u, bitsOf(mayBeVisible(group, values, values)), isInsideGrid(volumes.x, index));
    for (; left != 0u; left &= left - 1u) {
      let i = integerAt(volumes, firstOf(left));
      addMedium(&sum, ofClass(i, classifyByRows(i, floatAt(values, firstOf(left)))));
    }
  }
  return endSum(sum);
}

fn tinted(untinted: MediumPoint, world: vec3f) -> MediumPoint {
  var point = untinted;
  @if(ALBEDO_GRIDS || COLOUR_RAMPS) if (!isBlack(point.sigmaS)) { point.sigmaS *= tintAt(point.medium, world); }
  return point;
}

// As `mediumAt`, before `tintAt` scales sigmaS. Only a real collision needs that.
fn untintedMediumAt(world: vec3f, solid: i32, bits: u32) -> MediumPoint {
  @if(REFERENCE) { return sumOfMedia(world, solid, bits, true); }
  @else { return sumOfMedia(world, solid, bits, false); }
}

// The sum of the media at a point, which is inside the refracting `solid` or in OPEN_AIR. It is random, but right on
// average over `bits`.
fn mediumAt(world: vec3f, solid: i32, bits: u32) -> MediumPoint {
  return tinted(untintedMediumAt(world, solid, bits), world);
}

// For marching, with nothing random in it.
fn smoothMediumAt(world: vec3f) -> MediumPoint {
  return tinted(sumOfMedia(world, OPEN_AIR, 0u, true), world);
}

fn finestVoxel() -> f32 {
  var size = FAR;
  for (var i = 0u; i < MEDIUM_COUNT; i++) {
    size = min(size, select(FAR, scene.media[i].voxelSize, scene.media[i].form == GRID));
  }
  return size;
}

// For marching a camera ray of this length through a field that may reach the horizon. Steps lengthen with the distance
// from the camera, and as the few hundred that a ray may take run out.
fn stepInField(distance: f32, steps: i32, length: f32) -> f32 {
  let spent = f32(steps) / 128.0;
  return min(max(0.7 * finestVoxel(), 0.002 * distance) * (1.0 + spent * spent * spent), length / 24.0);
}
