// What the volumes hold at a point. Medium i belongs to the scene's volume i, whose grid is in slot i.
import constants::MEDIUM_COUNT;
import package::core::geometry::{Ray, boxSpan, sphereSpan, transformRay};
import package::core::math::{average, maxOf};
import package::core::random::{hash, toUnit};
import package::core::scene::scene;
import package::media::blackbody::blackbody;
import package::media::classify::classify;
import package::media::grid::{isInsideGrid, sampleJittered, sampleLinear, toIndex, worldGradient};
import package::media::missing::isMissing;

// Forms of a medium. 1 is a box.
const GRID = 0u;
const SPHERE = 2u;

struct Medium {
  // To the cube or the ball that reaches from −1 to 1.
  worldToShape: mat3x4f,
  extinction: vec3f,
  form: u32,
  scattering: vec3f,
  // A solid is uniform within its boundary, and is met through solids.wgsl.
  isSolid: u32,
  emission: vec3f,
  // If not 0, the transfer function gives the albedo, and the extinction after scaling by this.
  classifiedDensity: f32,
  // Each map is an offset and a factor for a grid's value.
  densityMap: vec2f,
  heatMap: vec2f,
  kelvin: vec2f,
  // −1 for none.
  temperatureSlot: i32,
  flameSlot: i32,
  glow: f32,
  voxelSize: f32,
  // The gradient at which a classified medium acts most like a surface, the chance that it then does, and its polish.
  surfaceGradient: f32,
  surfaceChance: f32,
  gloss: f32,
}

struct Coefficients {
  extinction: vec3f,
  // Where media overlap, one is picked at random; this is its scattering divided by that chance.
  scattering: vec3f,
  emission: vec3f,
  medium: u32,
  // The picked medium's colour from its transfer function, never quite 0.
  albedo: vec3f,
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

fn atDensity(i: u32, density: f32) -> Coefficients {
  let own = scene.media[i];
  return Coefficients(density * own.extinction, density * own.scattering, density * own.emission, i, vec3f(1.0));
}

// The trilinear value of a grid that need not cover the point.
fn valueAt(slot: u32, world: vec3f, outside: f32) -> f32 {
  let index = toIndex(slot, world);
  @if(MISSING) if (isMissing(slot, index)) { return outside; }
  if (!isInsideGrid(slot, index)) { return outside; }
  return sampleLinear(slot, index);
}

fn fireAt(i: u32, world: vec3f) -> vec3f {
  if (scene.media[i].temperatureSlot < 0) { return vec3f(0.0); }
  let map = scene.media[i].heatMap;
  let heat = map.x + map.y * valueAt(u32(scene.media[i].temperatureSlot), world, -map.x / map.y);
  // The low end of the range is empty space, which stays dark whatever its temperature.
  var glow = scene.media[i].glow * saturate(20.0 * heat);
  @if(FLAMES) if (scene.media[i].flameSlot >= 0) {
    glow *= max(0.0, valueAt(u32(scene.media[i].flameSlot), world, 0.0));
  }
  let kelvin = scene.media[i].kelvin;
  return glow * blackbody(clamp(mix(kelvin.x, kelvin.y, heat), 0.0, 40000.0), kelvin.y);
}

// The black-body emission of all fires, which is kept apart because light samples can find it too.
fn glowAt(world: vec3f) -> vec3f {
  var total = vec3f(0.0);
  @if(FIRE) for (var i = 0u; i < MEDIUM_COUNT; i++) { total += fireAt(i, world); }
  return total;
}

fn classifiedAt(i: u32, world: vec3f, index: vec3f) -> Coefficients {
  var gradient = 0.0;
  @if(CLASSIFY_GRADIENT) { gradient = length(worldGradient(i, index)); }
  let found = classify(i, sampleLinear(i, index), world, gradient);
  let extinction = scene.media[i].classifiedDensity * found.a;
  let albedo = clamp(found.rgb, vec3f(1e-4), vec3f(1.0));
  let emission = extinction * found.rgb * scene.media[i].emission;
  return Coefficients(vec3f(extinction), extinction * albedo, emission, i, albedo);
}

fn oneMediumAt(i: u32, world: vec3f, bits: u32) -> Coefficients {
  @if(SOLIDS) if (scene.media[i].isSolid != 0u) { return atDensity(i, 0.0); }
  @if(SHAPES) if (scene.media[i].form != GRID) { return atDensity(i, f32(isInsideShape(i, world))); }
  @if(GRIDS) {
    let index = toIndex(i, world);
    // A lone grid is all that flights cross, so they cannot be outside it.
    @if(OVERLAP) if (!isInsideGrid(i, index)) { return atDensity(i, 0.0); }
    @if(MISSING) if (isMissing(i, index)) { return atDensity(i, 0.0); }
    @if(CLASSIFIED) if (scene.media[i].classifiedDensity > 0.0) { return classifiedAt(i, world, index); }
    @if(DENSITIES) {
      var value: f32;
      @if(SMOOTH_DENSITY) { value = sampleLinear(i, index); }
      @else { value = sampleJittered(i, index, bits); }
      return atDensity(i, max(0.0, scene.media[i].densityMap.x + scene.media[i].densityMap.y * value));
    }
  }
  @if(!DENSITIES) return atDensity(i, 0.0);
}

// Without the glow of fires. Random, but right on average over `bits`.
fn matterAt(world: vec3f, bits: u32) -> Coefficients {
  var total = oneMediumAt(0u, world, bits);
  @if(SEVERAL_MEDIA) {
    var choice = toUnit(hash(bits));
    var scattering = average(total.scattering);
    for (var i = 1u; i < MEDIUM_COUNT; i++) {
      let one = oneMediumAt(i, world, bits);
      total.extinction += one.extinction;
      total.emission += one.emission;
      scattering += average(one.scattering);
      let chance = average(one.scattering) / max(scattering, 1e-30);
      if (choice < chance) {
        total.scattering = one.scattering;
        total.medium = i;
        total.albedo = one.albedo;
        choice /= chance;
      } else {
        choice = (choice - chance) / (1.0 - chance);
      }
    }
    total.scattering *= scattering / max(average(total.scattering), 1e-30);
  }
  return total;
}

fn mediumAt(world: vec3f, bits: u32) -> Coefficients {
  var total = matterAt(world, bits);
  total.emission += glowAt(world);
  return total;
}
